"""Methods whose numbers are a site's or a team's own."""
