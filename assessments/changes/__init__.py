"""The change list: what has been approved, and has not yet been seen in the DCS."""
