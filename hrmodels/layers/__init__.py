"""Hardware, the layer as a whole, and the scenario that it protects."""
