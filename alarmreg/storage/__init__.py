"""Where uploads, events and reports are kept. Whatever the place, a failure is an OSError."""
