"""A site's way back to target: replays and plans of its consoles, the work that follows, and what that work achieved."""
