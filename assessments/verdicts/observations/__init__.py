"""From journals, DCS snapshots and rulings to each alarm's observations.

Each source turns what it holds of an alarm into `TimelineEntry` values. `timeline` puts those in order and applies the one
rule: bad news stands until good news about the same fact is dated later.
"""
