"""Rationalization workshops as they go on record, and the response manual that comes of them."""
