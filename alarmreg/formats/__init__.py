"""Dates are written year first on every page, so that nobody has to wonder which is the month."""
