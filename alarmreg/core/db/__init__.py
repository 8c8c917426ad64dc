"""Helpers for the database: bulk reads and writes, lookups and planner settings."""
