"""The KPIs of each of a site's shifts."""

from collections.abc import Sequence
from datetime import timedelta
from zoneinfo import ZoneInfo

import polars as pl

from alarmreg.core.shifts import Shift
from alarmreg.journal.events import PERIOD
from alarmreg.journal.timezones import local_times
from assessments.kpis.analysis.measures import BUSY_PERIOD, Measures
from assessments.kpis.analysis.rates import PERIODS_AN_HOUR

MAX_CLOCK_CHANGE = timedelta(hours=3)


def kpis_by_shift(measures: Measures, shifts: Sequence[Shift], zone: ZoneInfo) -> pl.DataFrame:
    """A row for each shift. One with no covered time has null KPIs, and not zeros.

    Floods are found over the whole range, so one goes on across a handover, and counts for the shift in which it began.
    """
    shift_of_period = _shift_of_each_period(measures, shifts, zone)

    def by_shift(frame: pl.DataFrame, **aggregates: pl.Expr) -> pl.DataFrame:
        in_periods = frame.with_columns(pl.col("time").dt.truncate(PERIOD))
        return in_periods.join(shift_of_period, on="time").group_by("number").agg(**aggregates)

    count = pl.col("annunciations")
    begins_a_flood = pl.col("flood").is_not_null() & pl.col("flood").is_first_distinct()
    load = by_shift(
        measures.periods.with_columns(begins_a_flood=begins_a_flood),
        covered_hours=pl.len() / PERIODS_AN_HOUR,
        annunciations=count.sum(),
        per_hour=count.mean() * PERIODS_AN_HOUR,
        peak_10min=count.max(),
        periods_over_10_pct=100 * (count > BUSY_PERIOD).mean(),
        floods=pl.col("begins_a_flood").sum(),
        flood_time_pct=100 * pl.col("flood").is_not_null().mean(),
    )
    chatter = by_shift(measures.starting(measures.history.chatter), chattering_alarms=pl.col("alarm").n_unique())
    waits = by_shift(measures.acknowledged, ack_median_s=pl.col("ack_s").median())
    measured = (
        load.join(chatter, on="number", how="left")
        .join(waits, on="number", how="left")
        .with_columns(pl.col("chattering_alarms").fill_null(0), share_pct=(100 * count / count.sum()).fill_nan(None))
    )
    rows = _named(shifts).join(measured, on="number", how="left", maintain_order="left")
    return rows.with_columns(pl.col("covered_hours").fill_null(0)).drop("number")


def _named(shifts: Sequence[Shift]) -> pl.DataFrame:
    rows = []
    for shift in shifts:
        rows.append({"shift": shift.name, "start": f"{shift.start:%H:%M}", "end": f"{shift.end:%H:%M}"})
    return pl.DataFrame(rows).with_row_index("number")


def _shift_of_each_period(measures: Measures, shifts: Sequence[Shift], zone: ZoneInfo) -> pl.DataFrame:
    """The `number` of the shift that is on duty at the `time` when each period begins."""
    extent = measures.covered.extent
    assert extent
    times = pl.datetime_range(extent.start - MAX_CLOCK_CHANGE, extent.end, PERIOD, eager=True)
    # A clock that is put back does not bring back the shift before.
    clock = local_times(times, zone).cum_max()
    minutes = (clock - clock.dt.truncate("1d")).dt.total_minutes()
    shifts_started = pl.Series([shift.start_min for shift in shifts]).search_sorted(minutes, side="right")
    # Until the day's first shift starts, the last of the day before is on duty.
    numbers = (shifts_started + len(shifts) - 1) % len(shifts)
    return pl.DataFrame({"time": times, "number": numbers})
