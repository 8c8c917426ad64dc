"""Proof tests, training and audits, as dated records."""
