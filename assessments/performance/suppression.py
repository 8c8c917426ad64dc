"""The lists of unauthorised and designed suppression: a row for each interval, or for each tag."""

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import fold
from assessments.kpis.modes.authorisation import designed_among
from assessments.performance import whole_tags
from assessments.performance.console_range import ConsoleRange

CONDITIONS = pl.col("condition").unique().sort().replace(EVERY_CONDITION, "whole tag").str.join(", ")


def unauthorised_intervals(console_range: ConsoleRange, *, tag: str = "") -> pl.DataFrame:
    return whole_tags.merge_states(_of_tag(console_range.unauthorised(), tag))


def designed_intervals(console_range: ConsoleRange, *, tag: str = "") -> pl.DataFrame:
    designs = [(*key, str(design)) for key, design in console_range.designs.items()]
    schema = dict.fromkeys([*whole_tags.NAME, "design"], pl.String)
    states = _of_tag(designed_among(console_range.authorised_states), tag)
    with_designs = states.join(pl.DataFrame(designs, schema, orient="row"), on=whole_tags.NAME, maintain_order="left")
    return whole_tags.merge_states(with_designs)


def unauthorised_by_tag(console_range: ConsoleRange) -> pl.DataFrame:
    """The tags that were unavailable for longest come first."""
    intervals = unauthorised_intervals(console_range)
    by_reason = intervals.group_by("tag", "reason").len().sort("len", "reason", descending=[True, False])
    counted = pl.format("{} ({})", "reason", "len")
    in_words = pl.when(pl.len() > 1).then(counted.str.join(", ")).otherwise(pl.col("reason").first())
    reasons = by_reason.group_by("tag").agg(reasons=in_words)
    tags = intervals.group_by("tag").agg(
        conditions=CONDITIONS,
        times=pl.len(),
        unauthorised_h=pl.coalesce("unexcused_h", "duration_h").sum(),
        last=pl.col("start").max(),
        late_min=pl.col("late_min").max(),
    )
    return tags.join(reasons, on="tag").sort(pl.col("unauthorised_h").round(1), "tag", descending=[True, False])


def designed_by_tag(console_range: ConsoleRange) -> pl.DataFrame:
    """The tags that were released late most often come first."""
    tags = designed_intervals(console_range).group_by("tag")
    summed = tags.agg(
        conditions=CONDITIONS,
        design=pl.col("design").unique().sort().str.join("; "),
        times=pl.len(),
        designed_h=pl.col("designed_h").sum(),
        times_late=pl.col("late_min").count(),
        late_min=pl.col("late_min").max(),
    )
    return summed.sort("times_late", pl.col("designed_h").round(1), "tag", descending=[True, True, False])


def _of_tag(states: pl.DataFrame, tag: str) -> pl.DataFrame:
    return states.filter(tag=fold(tag)) if tag else states
