"""SPAR-H: nominal error rates shaped by eight factors."""
