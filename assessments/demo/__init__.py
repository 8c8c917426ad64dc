"""An invented solvent works, loaded through the ordinary services."""
