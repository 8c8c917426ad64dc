"""What is worked out from the record: performance figures, verdicts and reports."""
