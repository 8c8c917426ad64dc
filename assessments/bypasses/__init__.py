"""Bypass permits, shown together with what they mean for the scenarios and with what the DCS shows."""
