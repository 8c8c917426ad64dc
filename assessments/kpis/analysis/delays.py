"""What a delay would have saved, found by replaying an alarm's episodes under it."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import polars as pl

from assessments.kpis.analysis.alarm_history import LENGTH
from assessments.kpis.analysis.measures import Measures

DELAYS_S = (5, 15, 30, 60, 120)


class StartingPoint(NamedTuple):
    """The usual deadband and delay for one kind of signal."""

    signal: str
    deadband_pct: float
    delay_s: float


STARTING_POINTS = {
    "F": StartingPoint("flow", 5, 15),
    "L": StartingPoint("level", 5, 60),
    "P": StartingPoint("pressure", 2, 15),
    "T": StartingPoint("temperature", 1, 60),
}


class DelayEffect(NamedTuple):
    """The annunciations that a delay of one length would have saved on one alarm."""

    delay_s: float  # as an on-delay, this also comes off the time that the operator has
    annunciations: int
    saved_by_on_delay: int
    saved_by_off_delay: int


def starting_point(tag: str) -> StartingPoint | None:
    """The usual settings, guessed from the tag's first letter, by which ISA-5.1 names the measured variable."""
    return STARTING_POINTS.get(next(filter(str.isalpha, tag.upper()), ""))


def delay_effects(measures: Measures, alarm: int | None, delays_s: Iterable[float]) -> list[DelayEffect]:
    """What each delay would have saved on one alarm.

    An episode of unknown length saves nothing, and a journal without returns cannot be replayed at all.
    """
    if not measures.history.has_returns:
        return []
    own = measures.history.episodes.filter(pl.col("alarm").eq_missing(alarm))
    lengths = measures.starting(
        own.select("time", on=pl.when("returned").then(LENGTH), off=pl.col("time") - pl.col("end").shift())
    )

    def shorter(column: str, delay_s: float) -> int:
        return int((lengths[column] < timedelta(seconds=delay_s)).sum())

    effects = []
    for delay_s in delays_s:
        effects.append(DelayEffect(delay_s, lengths.height, shorter("on", delay_s), shorter("off", delay_s)))
    return effects
