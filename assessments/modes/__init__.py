"""Operating modes as the journal shows them: a unit's timeline, help with its rules, and likely designs."""
