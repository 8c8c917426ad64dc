"""Shelved, suppressed and out-of-service states, read in two ways, since a journal may have lost events.

For the operator's load, an alarm is unavailable only where the journal proves it. For the alarm's availability,
it is unavailable wherever the journal leaves room for it.
"""

from datetime import timedelta

import polars as pl

from alarmreg.journal.carried_state import FLAGGED, IS_CHANGE, IS_START
from alarmreg.journal.events import EVERY_CONDITION, FLAGS, STATE_BITS, STATE_OF, UNAVAILABLE_STATES, UPPER
from assessments.kpis.analysis.alarm_ids import AlarmIds

STATE = pl.Enum([*UNAVAILABLE_STATES, "flagged"])
# Rows that are flagged as unavailable do not say in which way. Where that is needed, they count as suppressed.
NAMED_STATE = pl.col("state").cast(pl.String).replace("flagged", "suppressed")
# A tag and one of its conditions are disabled by different switches, so the end of one never ends the other.
STREAM = ("alarm", "state", "whole_tag")


def _in_stream(column: str, rows_back: int) -> pl.Expr:
    """The column so many rows back (ahead, if negative), or null if that row is of another `STREAM`."""
    same = pl.all_horizontal(pl.col(STREAM) == pl.col(STREAM).shift(rows_back))
    return pl.when(same).then(pl.col(column).shift(rows_back))


def state_changes(events: pl.DataFrame, numbering: AlarmIds) -> pl.DataFrame:
    """The logged starts and ends, ordered by `STREAM`."""
    state = pl.col("kind").cast(pl.String).replace_strict(STATE_OF, return_dtype=STATE)
    changes = numbering.by_alarm(IS_CHANGE)
    whole_tag = events["condition"].gather(changes["row"]) == EVERY_CONDITION
    return changes.with_columns(state=state, whole_tag=whole_tag, starts=IS_START).sort(*STREAM, "row")


def proven_unavailable(timeline: pl.DataFrame, changes: pl.DataFrame, shelve_limit: timedelta) -> pl.Series:
    """The numbers of the timeline's rows that lie between a state's start and its logged end."""
    believable = (pl.col("state") != "shelved") | (_in_stream("time", -1) - pl.col("time") <= shelve_limit)
    states = changes.with_columns(end=_in_stream("order", -1)).filter("starts", ~_in_stream("starts", -1), believable)
    first = timeline["order"].search_sorted(states["order"])
    last = timeline["order"].search_sorted(states["end"])
    return timeline["row"].gather(pl.int_ranges(first, last, eager=True).explode(empty_as_null=False))


def possibly_unavailable(events: pl.DataFrame, numbering: AlarmIds, changes: pl.DataFrame) -> pl.DataFrame:
    """The intervals in which an alarm may have been unavailable.

    They have `alarm`, `state`, `start`, `end`, `start_logged`, `end_logged`, and the time of the row that shows each
    (`seen`). A start makes the alarm unavailable until the state's next event, and an end shows that it may have been
    so since the one before. A null `start` or `end` lies beyond the journal.
    """
    logged = changes.select(*STREAM, "row", "time", onward="starts", backward=~pl.col("starts"))
    marks = pl.concat([logged, _flag_marks(events, numbering)])
    onward = pl.col("onward")
    backward = pl.col("backward")
    intervals = marks.select(
        "alarm",
        "state",
        "whole_tag",
        "row",
        start=pl.when(backward).then(_in_stream("time", 1)).otherwise("time"),
        end=pl.when(onward).then(_in_stream("time", -1)).otherwise("time"),
        start_logged=~backward,
        end_logged=~onward | _in_stream("backward", -1).fill_null(False),
        seen="time",
        shown=onward | (backward & ~_in_stream("onward", 1).fill_null(False)),
    )
    repeated_end = ~pl.col("start_logged") & pl.col("start").eq_missing(pl.col("end")) & pl.col("start").is_not_null()
    return intervals.filter("shown", ~repeated_end).drop("shown")


def _flag_marks(events: pl.DataFrame, numbering: AlarmIds) -> pl.DataFrame:
    """The marks that flagged rows make: each reaches both ways, to the nearest start, or unflagged activation or end."""
    tags = events.lazy().filter(FLAGGED).select(pl.col("tag").unique()).collect()["tag"]
    rows = numbering.by_alarm(pl.col("tag").is_in(tags.implode()) & (FLAGGED | IS_CHANGE | (pl.col("kind") == "alarm")))
    flagged = events["hidden"].gather(rows["row"])
    rows = rows.with_columns(state=pl.lit("flagged", STATE), whole_tag=False, flagged=flagged & ~IS_START)
    if FLAGS in events.columns:
        rows = _without_blanks(rows, events[FLAGS].gather(rows["row"]).fill_null(0))
    last_of_each_run = rows.filter(~(pl.col("flagged") & _in_stream("flagged", -1).fill_null(False)))
    return last_of_each_run.select(*STREAM, "row", "time", onward="flagged", backward="flagged")


def _without_blanks(rows: pl.DataFrame, flags: pl.Series) -> pl.DataFrame:
    """The rows, less those that look unflagged only by leaving blank a flag that was set when last given."""
    blank_but_last_set = []
    for bit in STATE_BITS.values():
        is_given = pl.col(FLAGS) & bit * UPPER == 0
        is_set = pl.when(is_given).then(pl.col(FLAGS) & bit > 0)
        was_last_set = is_set.forward_fill().over("alarm").fill_null(False)
        blank_but_last_set.append(is_set.is_null() & was_last_set)
    still_set = pl.any_horizontal(blank_but_last_set)
    return rows.with_columns(flags).filter(pl.col("flagged") | ~still_set)


def close_lost_states(intervals: pl.DataFrame, closures: pl.DataFrame) -> pl.DataFrame:
    """End each state whose end was lost at the alarm's first closure (`alarm`, `time`) since the state was seen."""
    lost = intervals.filter(~pl.col("end_logged")).join(closures, on="alarm").filter(pl.col("time") > pl.col("seen"))
    first = lost.group_by("alarm", "state", "row").agg(closure=pl.col("time").min())
    ended = intervals.join(first, on=["alarm", "state", "row"], how="left")
    return ended.with_columns(end=pl.min_horizontal("end", "closure")).drop("closure")
