"""Each flood, and the order in which its alarms came."""

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD
from assessments.kpis.analysis.alarm_history import seconds
from assessments.kpis.analysis.definitions import eemua_upset
from assessments.kpis.analysis.measures import Measures


def table(measures: Measures) -> pl.DataFrame:
    """One row for each flood, as `Analysis.floods` describes it."""
    floods = (
        measures.periods.drop_nulls("flood")
        .group_by("flood", maintain_order=True)
        .agg(
            start=pl.col("time").min(),
            end=pl.col("time").max() + PERIOD,
            annunciations=pl.col("annunciations").sum(),
            peak_10min=pl.col("annunciations").max(),
        )
    )
    annunciations = measures.episodes.select("alarm", "row", "time").sort("row")
    first = annunciations["time"].search_sorted(floods["start"])
    first_out = annunciations[first]
    first_10min = annunciations["time"].search_sorted(first_out["time"] + PERIOD) - first
    return floods.with_columns(
        alarm=first_out["alarm"],
        first_out=first_out["time"],
        first_10min=first_10min,
        eemua=pl.Series(map(eemua_upset, first_10min), dtype=pl.String),
    )


def sequence(measures: Measures, flood: Span) -> pl.DataFrame:
    """A flood's alarms in order. Each has one row, so that a chattering one cannot bury the story."""
    annunciations = measures.episodes.filter(pl.col("time").is_between(*flood, closed="left"))
    firsts = annunciations.group_by("alarm").agg(pl.col("row", "time").min(), annunciations=pl.len()).sort("row")
    after_s = seconds(pl.col("time") - pl.col("time").min())
    return firsts.select("alarm", "time", measures.history.priority_of(firsts), "annunciations", after_s=after_s)
