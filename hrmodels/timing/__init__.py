"""How much time there is, and how reliable a response it supports."""
