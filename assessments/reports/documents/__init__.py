"""The three reports. Each says which sections it has, and `publishing` makes the files."""
