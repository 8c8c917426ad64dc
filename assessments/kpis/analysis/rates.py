"""How many annunciations came when: periods, hours, days and floods."""

from bisect import bisect_left
from datetime import timedelta
from typing import Literal
from zoneinfo import ZoneInfo

import polars as pl

from alarmreg.journal.events import PERIOD
from alarmreg.journal.timezones import instants_us, local_times
from alarmreg.register.thresholds import Thresholds
from assessments.kpis.analysis.covered_time import CoveredTime

PERIODS_AN_HOUR = timedelta(hours=1) // PERIOD
PERIODS_A_DAY = timedelta(days=1) // PERIOD

Step = Literal["10m", "1h", "1d"]


def count_periods(times: pl.Series, covered: CoveredTime, thresholds: Thresholds) -> pl.DataFrame:
    """Each covered period: its `time`, its `annunciations`, and the number of its `flood` if it is in one."""
    starts = covered.periods()
    counts = times.search_sorted(starts + PERIOD) - times.search_sorted(starts)
    periods = pl.DataFrame({"time": starts, "annunciations": counts})
    starts_a_flood = pl.col("annunciations") > thresholds.flood_start
    keeps_a_flood_going = (pl.col("annunciations") >= thresholds.flood_end) & pl.col("time").diff().eq_missing(PERIOD)
    # A period that would only keep a flood going is in one if the period before it is.
    in_flood = pl.when(starts_a_flood).then(True).when(~keeps_a_flood_going).then(False).forward_fill()
    begins = in_flood & ~(keeps_a_flood_going & in_flood.shift(fill_value=False))
    return periods.with_columns(flood=pl.when(in_flood).then(begins.cum_sum()))


def count_hours(periods: pl.DataFrame) -> pl.Series:
    """The annunciations of each clock hour that is wholly or partly covered."""
    return periods.group_by(pl.col("time").dt.truncate("1h")).agg(pl.col("annunciations").sum())["annunciations"]


def sliding_peak(times: pl.Series, peak: int) -> int:
    """The most in any 10 minutes, which is between `peak`, the most in one period, and twice that."""

    def is_never_exceeded(count: int) -> bool:
        time_to_exceed = times[count:] - times[: max(len(times) - count, 0)]
        return not (time_to_exceed < PERIOD).any()

    return bisect_left(range(2 * peak), True, lo=peak, key=is_never_exceeded)


def series(periods: pl.DataFrame, step: Step, timezone: str) -> pl.DataFrame:
    """The alarm rate at each step.

    Every step from the first covered to the last. In a gap, `covered_periods` is 0 and the counts are null.
    """
    times = periods["time"]
    if len(times):
        times = pl.datetime_range(times[0], times[-1], PERIOD, eager=True)
    # Hours stay on the UTC clock, as in the KPIs. Days are the site's.
    starts = _day_starts(times, ZoneInfo(timezone)) if step == "1d" else times.dt.truncate(step)
    start = pl.lit(starts).alias("time")
    count = pl.col("annunciations")
    steps = (
        times.to_frame("time")
        .join(periods, on="time", how="left", maintain_order="left")
        .group_by(start)
        .agg(
            covered_periods=count.count(),
            annunciations=pl.when(count.count() > 0).then(count.sum()),
            per_hour=count.mean() * PERIODS_AN_HOUR,
            peak_10min=count.max(),
            flood_periods=pl.col("flood").count(),
        )
    )
    return steps.sort("time")


def _day_starts(times: pl.Series, zone: ZoneInfo) -> pl.Series:
    midnights_us = local_times(times, zone).dt.truncate("1d").dt.epoch("us")
    return instants_us(midnights_us, zone).cast(times.dtype)


def stale_by_day(stale: pl.DataFrame, periods: pl.DataFrame, covered: CoveredTime, timezone: str) -> pl.DataFrame:
    """For each `day` with covered time, the `stale_alarms`: those with a stale episode that reaches into it."""
    day = local_times(periods["time"], ZoneInfo(timezone)).dt.date()
    days = periods.group_by(day=day).agg(pl.col("time").min()).sort("time").with_row_index("number")
    starts = pl.lit(days.select(covered.clock(pl.col("time"))).to_series())
    first = starts.search_sorted(covered.clock(pl.col("time")), side="right") - 1
    past_last = starts.search_sorted(covered.clock(pl.col("end")), side="left")
    reached = stale.select("alarm", number=pl.int_ranges(first, past_last, dtype=pl.UInt32))
    counts = reached.explode("number").group_by("number").agg(stale_alarms=pl.col("alarm").n_unique())
    counted = days.join(counts, on="number", how="left", maintain_order="left")
    return counted.select("day", pl.col("stale_alarms").fill_null(0))
