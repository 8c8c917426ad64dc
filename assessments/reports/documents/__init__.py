"""The three reports. Each says which sections it has, and `render` makes the files."""
