"""The database and the stored files in one archive, which either kind of database can restore."""
