"""The numbers behind the performance charts, for pages and reports to draw each in their own way. No Django."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD
from alarmreg.names import AlarmKey
from assessments.kpis.analysis.rates import Step

STEPS: dict[Step, timedelta] = {"10m": PERIOD, "1h": timedelta(hours=1), "1d": timedelta(days=1)}
MAX_STEPS = 5000


class Level(NamedTuple):
    """A step of the rate, which holds until the next. A gap has no peak."""

    time: datetime
    peak_10min: int | None


class Day(NamedTuple):
    """One cell of the calendar."""

    day: date
    annunciations: int | None  # None in a gap
    per_hour: float | None
    flood_periods: int


class Bar(NamedTuple):
    """One bar of the Pareto chart."""

    alarm: AlarmKey
    annunciations: int
    share_pct: float
    cumulative_pct: float


def step_for(span: Span) -> Step:
    """The finest step that a chart of this range can hold."""
    for step, length in STEPS.items():
        if (span.end - span.start) / length <= MAX_STEPS:
            return step
    return "1d"


def levels(rate: pl.DataFrame, end: datetime) -> list[Level]:
    """`Analysis.rate` as a staircase. Each covered stretch is closed where it ends, so that no line crosses a gap."""
    stairs: list[Level] = []
    for time, peak in [*rate.select("time", "peak_10min").iter_rows(), (end, None)]:
        before = stairs[-1].peak_10min if stairs else None
        if peak is None and before is not None:
            stairs += [Level(time, before), Level(time, None)]
        elif peak is not None:
            stairs.append(Level(time, peak))
    return stairs


def weeks(days: pl.DataFrame) -> dict[date, list[Day | None]]:
    """`Analysis.days` as a calendar: seven places under each Monday, with None outside the range."""
    calendar: dict[date, list[Day | None]] = {}
    for day in map(Day._make, days.select(Day._fields).iter_rows()):
        weekday = day.day.weekday()
        calendar.setdefault(day.day - timedelta(days=weekday), [None] * 7)[weekday] = day
    return calendar


def pareto(alarms: pl.DataFrame, most: int = 20) -> Sequence[Bar]:
    """The head of `Analysis.alarms`."""
    most_frequent = alarms.filter(pl.col("annunciations") > 0).head(most)
    bars = []
    for row in most_frequent.iter_rows(named=True):
        key = AlarmKey(row["tag"], row["condition"])
        bars.append(Bar(key, row["annunciations"], row["share_pct"], row["cumulative_pct"]))
    return bars
