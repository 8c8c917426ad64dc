"""Reports that are made and mailed on a schedule."""
