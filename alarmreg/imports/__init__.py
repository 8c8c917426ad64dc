"""The register and the scenarios as tables: importing them, and exporting what imports again."""
