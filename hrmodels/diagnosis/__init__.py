"""THERP's diagnosis curves, and the choice of the cue that starts their clock."""
