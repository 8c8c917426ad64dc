"""Drills after Bridges: a year's plan for a group of alarms and operators, drawn at random."""
