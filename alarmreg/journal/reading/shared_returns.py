"""Returns that end other conditions of their tag: one whose condition is `OK`, and InTouch's one for HI and HIHI."""

from itertools import chain

import polars as pl

from alarmreg.journal.events import STATE, columns_in
from alarmreg.names import canonical_condition

ENDS_BOTH_LEVELS = 4096  # a bit of STATE
NORMAL = "OK"
SIDES = [("HI", "HIHI"), ("LO", "LOLO")]
LEVELS = list(chain.from_iterable(SIDES))

_IS_RETURN = pl.col("kind") == "return"


def has_a_normal_row(events: pl.DataFrame) -> bool:
    return bool((events["condition"] == NORMAL).any())


def with_shared_returns(events: pl.DataFrame) -> pl.DataFrame:
    """The events with a return added for each alarm that such a row ends. This depends on rows in other files."""
    if has_a_normal_row(events):
        is_normal = _IS_RETURN & (pl.col("condition") == NORMAL)
        events = events.with_columns(kind=pl.when(~is_normal).then("kind").fill_null("other"), _ends=is_normal)
        events = _with_returns(events, pl.lit(True))
    if STATE in events.columns and (events[STATE] & ENDS_BOTH_LEVELS > 0).any():
        is_shared = _IS_RETURN & (pl.col(STATE).fill_null(0) & ENDS_BOTH_LEVELS > 0)
        for side in SIDES:
            conditions = events["condition"].unique()
            spellings = [name for name in conditions if canonical_condition(name) in side]
            is_of_the_side = pl.col("condition").is_in(spellings)
            events = _with_returns(events.with_columns(_ends=is_shared & is_of_the_side), is_of_the_side)
    return events


def _with_returns(events: pl.DataFrame, is_ended: pl.Expr) -> pl.DataFrame:
    """The events with a return for each activation whose tag has an `_ends` row before its own next alarm or return."""
    rows = events.with_row_index("_row")
    tag = columns_in(events, ["console", "tag"])
    is_own = pl.col("kind").is_in(["alarm", "return"])
    relevant = rows.select("_row", "_ends", *tag, "condition", "kind").filter(is_own | pl.col("_ends"))
    relevant = relevant.with_columns(
        end=pl.when("_ends").then("_row").backward_fill().over(tag),
        own_next=pl.when(is_own).then("_row").shift(-1).backward_fill().over(*tag, "condition"),
    )
    is_open = pl.col("end") < pl.col("own_next").fill_null(rows.height)
    ended = relevant.filter(pl.col("kind") == "alarm", is_ended, is_open)
    returns = rows[ended["end"]].with_columns(ended["condition"], kind=pl.lit("return", events.schema["kind"]))
    if STATE in events.columns:
        returns = returns.with_columns(pl.lit(None, events.schema[STATE]).alias(STATE))
    return pl.concat([returns, rows]).sort("_row", maintain_order=True).drop("_row", "_ends")
