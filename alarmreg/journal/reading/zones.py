"""From the wall clock to UTC, through the hour that repeats in autumn and the one that is skipped in spring."""

import polars as pl

from alarmreg.journal.reading.stamps import DAY_US, MINUTE_US
from alarmreg.journal.reading.tally import Tally

LEAST_CLOCK_CHANGE_US = MINUTE_US  # a smaller step back is rows slightly out of order


def runs_backwards(times: pl.Series) -> bool:
    """Whether the rows stand newest first. Most steps decide, since a few rows may be out of order."""
    if times.is_sorted():
        return False
    steps = times.diff()
    forward, backward = (steps > 0).sum(), (steps < 0).sum()
    return bool(backward > forward or (backward == forward and times[0] > times[-1]))


def to_utc(rows: pl.DataFrame, zone: str, tally: Tally) -> pl.Series:
    """`rows` stand oldest first, and have `line`, `console`, and `time` in microseconds that are `utc` or not."""
    if zone == "UTC" or rows["utc"].all():
        return rows["time"]
    rows = rows.with_columns(early=_instant(zone, "earliest"), late=_instant(zone, "latest"))
    skipped = rows.filter(pl.col("early").is_null())["line"]
    tally.doubt(f"the time does not exist in {zone}, where the clocks went forward; check --timezone", skipped)
    times = rows.select(pl.coalesce("early", _before_the_change(zone))).to_series() if len(skipped) else rows["early"]
    repeated = rows.with_row_index("row").filter(pl.col("early") != pl.col("late"))
    for _, hour in repeated.group_by("console", pl.col("time") // DAY_US, maintain_order=True):
        second_pass = hour.slice(_clock_change(hour, rows.height, tally))
        times = times.scatter(second_pass["row"], second_pass["late"])
    return times


def to_utc_after(rows: pl.DataFrame, starts: pl.Series, zone: str) -> pl.Series:
    """The same for times that cannot come before their row's start, such as an alarm's return."""
    if zone == "UTC":
        return rows["time"]
    early = _instant(zone, "earliest")
    instant = pl.when(early < starts).then(_instant(zone, "latest")).otherwise(early)
    return rows.select(pl.coalesce(instant, _before_the_change(zone))).to_series()


def _clock_change(hour: pl.DataFrame, file_rows: int, tally: Tally) -> int:
    """How many of these rows of the repeated hour come before the clock goes back."""
    steps = hour["time"].diff().fill_null(0)
    furthest_back = steps.arg_min() or 0
    if steps[furthest_back] <= -LEAST_CLOCK_CHANGE_US:
        return furthest_back
    # A file that begins in that hour and runs on without a step back began in the second pass.
    second = hour["row"][0] == 0 and hour["row"][-1] < file_rows - 1
    cause = "the time is in the hour that repeats in autumn, and the order of rows does not show which pass"
    tally.doubt(f"{cause}; taken as the {'second' if second else 'first'}", hour["line"])
    return 0 if second else hour.height


def _instant(zone: str, ambiguous: str, shift_us: int = 0) -> pl.Expr:
    wall = (pl.col("time") - shift_us).cast(pl.Datetime("us"))
    local = wall.dt.replace_time_zone(zone, ambiguous=pl.lit(ambiguous), non_existent="null")
    return pl.when("utc").then("time").otherwise(local.dt.epoch("us") + shift_us)


def _before_the_change(zone: str) -> pl.Expr:
    """A time in the skipped hour comes from a clock that had not yet been put forward."""
    return _instant(zone, "earliest", shift_us=DAY_US)
