"""From typed text to checked values: field parsers, and pydantic models as Django forms."""
