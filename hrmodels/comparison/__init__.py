"""General methods, for a second opinion."""
