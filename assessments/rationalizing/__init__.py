"""The workshop screens, which draw on the figures, and the response manual as a PDF."""
