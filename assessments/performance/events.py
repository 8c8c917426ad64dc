"""The journal's own rows, for people to read."""

import polars as pl

from alarmreg.journal.events import DETAILS, EVERY_CONDITION, SCHEMA
from alarmreg.names import canonical_condition, fold
from assessments.performance.console_range import ConsoleRange


def events_of(
    study: ConsoleRange, *, tag: str = "", condition: str | None = None, kind: str = "", oldest_first: bool = False
) -> pl.DataFrame:
    """The events of the range, under canonical conditions. Those of a whole tag stand under each of its conditions."""
    span = study.span
    aliases = study.policy.condition_aliases
    assert span
    events = study.load(span, details=True).events
    events = events.filter(pl.col("time").is_between(*span, closed="left"))
    if tag:
        events = events.filter(pl.col("tag") == fold(tag))
    if kind:
        events = events.filter(pl.col("kind") == kind)
    conditions = events["condition"].unique()
    canonical = {text: canonical_condition(text, aliases) for text in conditions}
    logged = pl.col("condition").cast(pl.String)
    is_a_mode = pl.col("kind") == "operating_mode"  # a mode that is called High is not the condition HI
    events = events.with_columns(condition=pl.when(is_a_mode).then(logged).otherwise(logged.replace(canonical)))
    if condition is not None:
        events = events.filter(pl.col("condition").is_in([canonical_condition(condition, aliases), EVERY_CONDITION]))
    events = events.select(*SCHEMA, *DETAILS)
    return events if oldest_first else events.reverse()
