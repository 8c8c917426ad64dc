"""A state of a whole tag counts against each of the tag's alarms, but a list tells of it once."""

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION

NAME = ["tag", "condition"]


def merge_states(states: pl.DataFrame) -> pl.DataFrame:
    """One line for each time that a whole tag was unavailable. Where closures end it differently, the longest."""
    rows = states.with_row_index("place")
    shared = rows.filter("whole_tag").sort("duration_h", descending=True, maintain_order=True)
    once = _merged(shared, ["tag", "state", "start"])
    return pl.concat([rows.filter(~pl.col("whole_tag")), once]).sort("place").drop("place")


def merge_alarms(alarms: pl.DataFrame, states: pl.DataFrame) -> pl.DataFrame:
    """The alarms. Those listed only because their tag was unavailable make one line, or none if it has another."""
    rows = alarms.with_row_index("place")
    was_active = (pl.col("activations") > 0) | (pl.col("active_pct").fill_null(0) > 0)
    through_the_tag = rows.filter(~was_active).join(states.filter(~pl.col("whole_tag")), on=NAME, how="anti")
    through_the_tag = through_the_tag.join(states.filter("whole_tag"), on=NAME, how="semi")
    in_their_own_right = rows.join(through_the_tag, on="place", how="anti")
    once = _merged(through_the_tag.join(in_their_own_right, on="tag", how="anti").sort("place"), ["tag"])
    return pl.concat([in_their_own_right, once]).sort("place").drop("place")


def _merged(rows: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
    """The first of each group, which stands for the whole tag unless it is alone."""
    condition = pl.when(pl.len().over(columns) > 1).then(pl.lit(EVERY_CONDITION)).otherwise("condition")
    return rows.with_columns(condition=condition).unique(columns, keep="first")
