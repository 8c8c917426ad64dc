"""What requests and responses pass through: middleware, limits, error handlers and the conventions of pages and REST."""
