"""The pages of process units: their modes, and their alarms against those modes."""
