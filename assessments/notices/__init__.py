"""Telling people: on the overview, and in one e-mail digest."""
