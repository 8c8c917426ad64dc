"""Where uploads, events and reports are kept, and the cache. Whatever the place, a file's failure is an OSError."""
