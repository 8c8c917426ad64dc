"""A site's first page, and the notices of what has gone wrong lately."""
