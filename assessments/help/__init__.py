"""The manual inside the product: the Markdown pages of `docs`, served at /help/."""
