"""Telling the time that a design or a bypass permit authorises from unauthorised suppression."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.names import AlarmKey
from assessments.kpis.analysis import Allowance, unauthorised
from assessments.kpis.analysis.alarm_ids import NAME
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.kpis.modes.designs import DesignSchedule
from assessments.kpis.modes.timeline import LOGGING_SLACK

HOUR = timedelta(hours=1)
MINUTE = timedelta(minutes=1)
RELEASED_LATE = "released late"
OVERRAN = "overran its permit"
MODE_UNKNOWN = "mode unknown"


class Authority(NamedTuple):
    """What may authorise one alarm to be unavailable, beyond the allowance of its classes."""

    schedule: DesignSchedule | None = None
    permits: tuple[Span, ...] = ()


class Authorisation(NamedTuple):
    """What an `Authority` makes of one state."""

    designed_h: float  # null in a frame, like the rest, where neither a design nor a permit has anything to say
    unexcused_h: float
    cause: str | None = None
    late_min: float | None = None


SCHEMA = {"designed_h": pl.Float64, "unexcused_h": pl.Float64, "cause": pl.String, "late_min": pl.Float64}


def authorise(state: Span, authority: Authority, *, may_be_designed: bool = True) -> Authorisation | None:
    """How much of a state a design or a permit covers, and what is wrong with the rest. None if neither covers any."""
    schedule = authority.schedule
    release = schedule.release_of(state.start) if schedule and may_be_designed else None
    permits = [permit for permit in authority.permits if _meets(permit, state)]
    if release is None and not permits:
        return None

    designed_until = min(release.due, state.end) if release else state.start
    designed_h = (designed_until - state.start) / HOUR
    if state.end - designed_until <= LOGGING_SLACK:
        return Authorisation(designed_h, 0)
    uncovered = CoveredTime([Span(designed_until, state.end)]).without(permits).spans
    unexcused = [span for span in uncovered if span.end - span.start > LOGGING_SLACK]
    unexcused_h = CoveredTime(unexcused).length / HOUR

    permit_ends = {permit.end for permit in permits}
    if overruns := [span for span in unexcused if span.start in permit_ends]:
        return Authorisation(designed_h, unexcused_h, OVERRAN, CoveredTime(overruns).length / MINUTE)
    if release is None or not unexcused:
        return Authorisation(designed_h, unexcused_h)
    if release.is_mode_unknown:
        return Authorisation(designed_h, unexcused_h, MODE_UNKNOWN)
    return Authorisation(designed_h, unexcused_h, RELEASED_LATE, unexcused_h * 60)


def _meets(permit: Span, state: Span) -> bool:
    return permit.start <= state.end and state.start < permit.end


def with_authorisation(
    states: pl.DataFrame, authorities: Mapping[AlarmKey, Authority], began: datetime
) -> pl.DataFrame:
    """`Analysis.hidden_states` with the columns of `Authorisation`. A state without a start is taken from `began`."""
    names = pl.DataFrame(list(authorities), schema=dict.fromkeys(NAME, pl.String), orient="row")
    numbered = states.with_row_index("place")
    concerned = numbered.join(names, on=NAME, how="semi")

    @cache  # alarms that go and return together are judged once
    def judge(authority: Authority, start: datetime, end: datetime, is_shelved: bool) -> Authorisation | None:
        return authorise(Span(start, end), authority, may_be_designed=not is_shelved)

    judged = []
    rows = concerned.select("place", *NAME, "start", "end", "duration_h", pl.col("state") == "shelved")
    for place, tag, condition, start, end, duration_h, is_shelved in rows.iter_rows():
        start = start or (end - duration_h * HOUR if end else began)
        end = end or start + duration_h * HOUR
        if authorisation := judge(authorities[AlarmKey(tag, condition)], start, end, is_shelved):
            judged.append((place, *authorisation))
    found = pl.DataFrame(judged, schema={"place": pl.UInt32, **SCHEMA}, orient="row")
    return numbered.join(found, on="place", how="left", maintain_order="left").drop("place")


def unauthorised_among(states: pl.DataFrame, allowed: Mapping[AlarmKey, Allowance]) -> pl.DataFrame:
    """Those of `with_authorisation`'s states that are unauthorised, with `limit_h` and the `reason`.

    A late release or an overrun always is. Other time that nothing covers is held to the allowance of the alarm's classes.
    """
    rows = states.with_row_index("place").filter(pl.col("unexcused_h").ne_missing(0))
    is_late = pl.col("late_min").is_not_null()
    late = rows.filter(is_late).with_columns(reason="cause")

    unexcused = rows.filter(~is_late).with_columns(
        whole_h="duration_h", duration_h=pl.coalesce("unexcused_h", "duration_h")
    )
    others = unauthorised(unexcused, allowed).with_columns(duration_h="whole_h", reason=pl.coalesce("cause", "reason"))
    return pl.concat([others.drop("whole_h"), late], how="diagonal").sort("place").drop("place")


def designed_among(states: pl.DataFrame) -> pl.DataFrame:
    """Those of `with_authorisation`'s states that began by design, whether or not they ended in time."""
    return states.filter(pl.col("designed_h") > 0)
