"""Scenarios from the risk study: a workbook or an Open-PHA file in, a workbook out."""
