"""Bridges's three ways to validate a human response: by judgement, by prediction and by drills."""
