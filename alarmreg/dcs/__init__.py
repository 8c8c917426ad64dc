"""Snapshots of what the DCS is really set to, and how they differ from the register. Nothing here writes to a DCS."""
