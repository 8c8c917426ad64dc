"""The KPIs of each alarm, and the lists of those that are a nuisance."""

import polars as pl

from assessments.kpis.analysis import unavailable_states
from assessments.kpis.analysis.alarm_history import IS_ALARM, LENGTH, hours, seconds
from assessments.kpis.analysis.alarm_ids import neighbour
from assessments.kpis.analysis.covered_time import TIME
from assessments.kpis.analysis.measures import Measures, p95

START = pl.col("time").alias("start")
_NEED_RETURNS = ("times_fleeting", "times_stale", "active_pct")


def table(measures: Measures, hidden_states: pl.DataFrame) -> pl.DataFrame:
    """One row for each alarm, as `Analysis.alarms` describes it."""
    history = measures.history
    active = measures.reaching(history.episodes.drop_nulls("end")).rename({"time": "start"})
    counts = [
        measures.episodes.group_by("alarm").len("annunciations"),
        measures.starting(history.timeline.filter(IS_ALARM)).group_by("alarm").len("activations"),
        measures.starting(history.chatter).group_by("alarm").len("times_chattering"),
        measures.starting(history.fleeting).group_by("alarm").len("times_fleeting"),
        measures.stale.group_by("alarm").len("times_stale"),
        _percent_of_time(active, measures, "active"),
    ]
    for state in ("shelved", "suppressed", "out_of_service"):
        intervals = hidden_states.filter(state == unavailable_states.NAMED_STATE)
        counts.append(intervals.group_by("alarm").len(f"times_{state}"))
        counts.append(_percent_of_time(intervals, measures, state))
    alarms = pl.concat(counts, how="align_full").fill_null(0)
    if not history.has_returns:
        for name in _NEED_RETURNS:
            alarms = alarms.with_columns(pl.lit(None, alarms.schema[name]).alias(name))
    share = (100 * pl.col("annunciations") / pl.col("annunciations").sum()).fill_nan(None)
    ranked = alarms.sort("annunciations", "alarm", descending=[True, False])
    ranked = ranked.with_columns(share_pct=share, cumulative_pct=share.cum_sum())
    return ranked.join(_priority_ack_and_chatter(measures), on="alarm", how="left", maintain_order="left")


def _percent_of_time(intervals: pl.DataFrame, measures: Measures, name: str) -> pl.DataFrame:
    shares = measures.covered.shares(intervals)
    return shares.select("alarm", (100 * pl.col("share")).alias(f"{name}_pct"))


def _priority_ack_and_chatter(measures: Measures) -> pl.DataFrame:
    run_length_s = seconds(pl.col("time") - neighbour("time", 1)).clip(1)
    return (
        measures.acknowledged.with_columns(frequency=1 / run_length_s)
        .group_by("alarm")
        .agg(
            pl.col("priority").last(),
            ack_median_s=pl.col("ack_s").median(),
            ack_p95_s=p95("ack_s"),
            chatter_index=pl.col("frequency").mean(),
        )
    )


def count_occurrences(moments: pl.DataFrame) -> pl.DataFrame:
    """How many `times` each alarm stands among the moments, and the `first` and `last`. The worst comes first."""
    counted = moments.group_by("alarm").agg(times=pl.len(), first=pl.col("time").min(), last=pl.col("time").max())
    return counted.sort("times", "alarm", descending=[True, False])


def stale(measures: Measures) -> pl.DataFrame:
    episodes = measures.stale.select(
        "alarm", START, "end", "returned", measures.history.uncertain(), duration_h=hours(LENGTH)
    )
    return episodes.sort("duration_h", "alarm", descending=[True, False])


def possibly_stale(measures: Measures) -> pl.DataFrame:
    intervals = measures.reaching(measures.history.possibly_stale)
    return intervals.group_by("alarm", "reason").agg(start=pl.col("time").min()).sort("start", "alarm", "reason")


def standing(measures: Measures) -> pl.DataFrame:
    """The alarms that are active as the covered time ends."""
    extent = measures.covered.extent
    end = pl.lit(extent.end if extent else None, TIME)
    episodes = measures.history.episodes.filter(pl.col("time") < end, pl.col("end") >= end).with_columns(end=end)
    return episodes.select("alarm", START, measures.history.uncertain(), duration_h=hours(LENGTH)).sort(
        "start", "alarm"
    )


def episodes(measures: Measures, alarm: int | None) -> pl.DataFrame:
    """One alarm's episodes that reach into the covered time."""
    history = measures.history
    own = history.episodes.filter(pl.col("alarm").eq_missing(alarm))
    own = own.filter(measures.covered.reaches(pl.col("time"), pl.coalesce("end", "time")))
    waits = measures.acknowledged.select("row", "ack_s")
    return (
        own.with_columns(history.priority_of(own))
        .join(waits, on="row", how="left", maintain_order="left")
        .select("time", "end", "returned", history.uncertain(), "priority", "ack_s", length_s=seconds(LENGTH))
    )
