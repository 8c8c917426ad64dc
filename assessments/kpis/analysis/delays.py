"""Episodes replayed under an on-delay and an off-delay, and what each usual delay would have saved."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import polars as pl

from assessments.kpis.analysis.alarm_history import LENGTH
from assessments.kpis.analysis.alarm_ids import same_alarm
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


def starts_a_run(off_delay: pl.Expr) -> pl.Expr:
    """Whether an episode begins a run: it does unless it starts within the off-delay of the one before.

    An episode of unknown length leaves the alarm clear for the next.
    """
    last_clears_at = (pl.col("end") + off_delay).shift()
    return ~(same_alarm(1) & (pl.col("time") < last_clears_at)).fill_null(False)


def outlasts(on_delay: pl.Expr) -> pl.Expr:
    """Whether an episode is long enough to annunciate. One that has not returned is never too short."""
    return ~pl.col("returned") | LENGTH.ge(on_delay)


def with_delays(episodes: pl.DataFrame, on_delay: pl.Expr, off_delay: pl.Expr) -> pl.DataFrame:
    """The episodes that the operator would have had, in the form and order of `AlarmHistory.episodes`.

    In each run, the first episode that outlasts the on-delay annunciates, and those after it only prolong the alarm.
    """
    rows = episodes.select(
        "alarm",
        "row",
        "returned",
        time=pl.col("time") + on_delay,
        end=pl.when("returned").then(pl.col("end") + off_delay).otherwise("end"),
        run=starts_a_run(off_delay).cum_sum(),
        can_annunciate=outlasts(on_delay),
    )
    last_of_each_run = rows.select("end", "returned").filter(rows["run"].ne_missing(rows["run"].shift(-1)))
    first_to_annunciate = rows.filter("can_annunciate").filter(pl.col("run").ne_missing(pl.col("run").shift()))
    endings = last_of_each_run[first_to_annunciate["run"] - 1]
    return first_to_annunciate.select("alarm", "row", "time").hstack(endings)


def duration(seconds: float) -> pl.Expr:
    return pl.lit(timedelta(seconds=seconds), pl.Duration("us"))


def delay_effects(measures: Measures, alarm: int | None, delays_s: Iterable[float]) -> list[DelayEffect]:
    """What each delay would have saved on one alarm. A journal without returns cannot tell."""
    if not measures.history.has_returns:
        return []
    own = measures.history.episodes.filter(pl.col("alarm").eq_missing(alarm))
    in_range = measures.starting(own)

    def saved(on_delay_s: float, off_delay_s: float) -> int:
        left = with_delays(own, duration(on_delay_s), duration(off_delay_s))
        return in_range.join(left, on="row", how="anti").height

    effects = []
    for delay_s in delays_s:
        effects.append(DelayEffect(delay_s, in_range.height, saved(delay_s, 0), saved(0, delay_s)))
    return effects
