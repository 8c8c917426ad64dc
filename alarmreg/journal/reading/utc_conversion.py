"""From the wall clock to UTC, through the hour that repeats in autumn and the one that is skipped in spring."""

from datetime import tzinfo
from zoneinfo import ZoneInfo

import polars as pl

from alarmreg.journal import timezones
from alarmreg.journal.reading.skipped_rows import SkippedRows
from alarmreg.journal.reading.timestamps import DAY_US, MINUTE_US

MIN_CLOCK_CHANGE_US = MINUTE_US  # a smaller step back is rows slightly out of order


def runs_backwards(times: pl.Series) -> bool:
    """Whether the rows stand newest first. Most steps decide, since a few rows may be out of order."""
    if times.is_sorted():
        return False
    steps = times.diff()
    forward = (steps > 0).sum()
    backward = (steps < 0).sum()
    return bool(backward > forward or (backward == forward and times[0] > times[-1]))


def to_utc(rows: pl.DataFrame, zone: str | tzinfo, tally: SkippedRows) -> pl.Series:
    """The rows' times in UTC.

    `rows` stand oldest first, and have `line`, `console`, and `time` in microseconds that are `utc` or not.
    """
    if str(zone) == "UTC" or rows["utc"].all():
        return rows["time"]
    times, late = _instants(rows, zone)
    differs = times != late
    if not differs.any():
        return times
    changing = rows.with_row_index("row").with_columns(early=times, late=late).filter(differs)
    # A time in the skipped hour comes from a clock that had not yet been put forward.
    skipped = changing.filter(pl.col("early") > pl.col("late"))["line"]
    tally.doubt(f"the time does not exist in {zone}, where the clocks went forward; check --timezone", skipped)
    repeated = changing.filter(pl.col("early") < pl.col("late"))
    for _, hour in repeated.group_by("console", pl.col("time") // DAY_US, maintain_order=True):
        second_pass = hour.slice(_clock_change(hour, rows.height, tally))
        times = times.scatter(second_pass["row"], second_pass["late"])
    return times


def to_utc_after(rows: pl.DataFrame, starts: pl.Series, zone: str | tzinfo) -> pl.Series:
    """`to_utc` for times that cannot come before their row's start, such as an alarm's return."""
    if str(zone) == "UTC":
        return rows["time"]
    early, late = _instants(rows, zone)
    return late.zip_with(((early < starts) & (early < late)).fill_null(False), early)


def _clock_change(hour: pl.DataFrame, file_rows: int, tally: SkippedRows) -> int:
    """How many of these rows of the repeated hour come before the clock goes back."""
    steps = hour["time"].diff().fill_null(0)
    furthest_back = steps.arg_min() or 0
    if steps[furthest_back] <= -MIN_CLOCK_CHANGE_US:
        return furthest_back
    # A file that begins in that hour and runs on without a step back began in the second pass.
    second = hour["row"][0] == 0 and hour["row"][-1] < file_rows - 1
    cause = "the time is in the hour that repeats in autumn, and the order of rows does not show which pass"
    which = "second" if second else "first"
    tally.doubt(f"{cause}; taken as the {which}", hour["line"])
    return 0 if second else hour.height


def _instants(rows: pl.DataFrame, zone: str | tzinfo) -> list[pl.Series]:
    """The two instants that each wall-clock time may be.

    By the offset before a clock change, and by the one after it. They differ only in the hour of the change.
    """
    rules = ZoneInfo(zone) if isinstance(zone, str) else zone
    found = [timezones.instants_us(rows["time"], rules, fold=fold) for fold in (0, 1)]
    if not rows["utc"].any():
        return found
    is_utc = rows["utc"].fill_null(False)
    return [rows["time"].zip_with(is_utc, times) for times in found]
