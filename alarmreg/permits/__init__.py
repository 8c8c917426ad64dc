"""Bypass permits, which take an alarm out of service on purpose."""
