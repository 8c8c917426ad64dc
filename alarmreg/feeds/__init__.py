"""What delivers to a site without anyone watching: the collectors' feeds, and other export jobs."""
