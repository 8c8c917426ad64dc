"""Likely suppression designs, found in what a console's journal shows."""
