"""A journal in a table of a database. It needs the extra `sql`."""
