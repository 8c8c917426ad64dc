"""Process units and their operating modes, under management of change."""
