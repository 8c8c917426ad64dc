"""Timestamps that cannot be believed. They would make hours without a journal look calm, or a short alarm stale."""

import polars as pl

from alarmreg.journal.events import IMPLAUSIBLE_TIME, STATE_OF, WORD
from alarmreg.journal.reading.skipped_rows import SkippedRows
from alarmreg.journal.reading.timestamps import HOUR_US, MINUTE_US

FAR_US = 70 * MINUTE_US  # more than a clock change
NEIGHBOURS = 5  # on each side; their median is where the file stands
MAX_STRAY_SHARE = 0.05  # with more, the file is just not in order of time
MIN_ROWS_PER_STEP_BACK = 1000  # likewise
MIN_ACKS = 5
ACK_SPREAD_US = 30 * MINUTE_US


def with_out_of_order_rows_marked(rows: pl.DataFrame, skipped: SkippedRows) -> pl.DataFrame:
    """The rows, oldest first, with each that is far out of order marked STRAY and given the time of the row before.

    One that bears on an alarm's availability or settings keeps its time, so that no good news is dated too late.
    """
    is_stray = _far_out_of_order(rows["time"])
    if is_stray is None or ("off_time" in rows.columns and rows["off_time"].drop_nulls().is_sorted()):
        return rows
    cause = "the time is far out of the file's order, so it adds no covered time and starts no stale alarm"
    skipped.doubt(cause, rows["line"].filter(is_stray).sort())
    is_moved = pl.lit(is_stray) & pl.col("kind").is_in(["alarm", "return", "ack", "other"])
    bears_on_availability = pl.col("hidden") | pl.col("kind").is_in(list(STATE_OF))
    is_moved &= ~bears_on_availability.any().over("tag")
    if WORD in rows.columns:
        is_moved &= pl.col(WORD).is_null()
    place = pl.when(~is_stray).then("time").forward_fill().backward_fill()
    moved_us = pl.when(is_moved).then(place - pl.col("time")).otherwise(0)
    # An occurrence's end moves with its start if it was as far out.
    ends = []
    for role in ("ack_time", "off_time"):
        if role in rows.columns:
            end = pl.col(role)
            is_as_far_out = (end - place).abs() > (end - pl.col("time")).abs()
            ends.append(pl.when(is_as_far_out).then(end + moved_us).otherwise(role))
    return rows.with_columns(pl.col("time") + moved_us, *ends, is_stray.alias(IMPLAUSIBLE_TIME))


def _far_out_of_order(times: pl.Series) -> pl.Series | None:
    """Whether each row is far out of order. None if no row is, or if the file has no order to speak of."""
    if len(times) <= NEIGHBOURS or not (times.diff() < -FAR_US).any():
        return None
    time = pl.col("time")
    before = time.rolling_median(NEIGHBOURS, min_samples=1).shift()
    after = time.reverse().rolling_median(NEIGHBOURS, min_samples=1).shift().reverse()
    is_early = (time < before - FAR_US) & (time < after - FAR_US).fill_null(True)
    is_late = (time > after + FAR_US) & (time > before + FAR_US).fill_null(True)
    others_are_in_order = (before <= after + FAR_US).fill_null(True)
    is_stray = times.to_frame("time").select(((is_early | is_late) & others_are_in_order).fill_null(False)).to_series()
    steps_back = (times.filter(~is_stray).diff() < -FAR_US).sum()
    if (
        not 0 < is_stray.sum() <= max(2, MAX_STRAY_SHARE * len(times))
        or steps_back > len(times) // MIN_ROWS_PER_STEP_BACK
    ):
        return None
    return is_stray


def ack_delays_us(rows: pl.DataFrame) -> pl.Series:
    """The times from alarm to acknowledgement.

    Of each occurrence, or else of each alarm's first activation if the first acknowledgement is an hour late.
    """
    if "ack_time" in rows.columns:
        return (rows["ack_time"] - rows["time"]).drop_nulls()
    time = pl.col("time")
    delay = time.filter(pl.col("kind") == "ack").first() - time.filter(pl.col("kind") == "alarm").first()
    for part in (rows.head(1000), rows):
        first_delay = part.select(delay).item()
        if first_delay is not None and first_delay < HOUR_US:
            return rows["time"].clear()
    return rows.group_by("console", "tag", "condition").agg(delay=delay)["delay"].drop_nulls()


def with_late_acks_marked(events: pl.DataFrame, delays_us: pl.Series, skipped: SkippedRows) -> pl.DataFrame:
    """The events with acknowledgements marked STRAY if all come hours late, and most of them by the same hours."""
    if len(delays_us) < MIN_ACKS:
        return events
    delays_us = delays_us.sort()
    if delays_us[0] < HOUR_US or delays_us[len(delays_us) // 2] - delays_us[0] > ACK_SPREAD_US:
        return events
    hours = delays_us[0] // (HOUR_US // 2) / 2
    skipped.warnings.append(
        f"Every acknowledgement comes {hours:g} h or more after its alarm, as when they are in another time zone. "
        "They add no covered time, and the times to acknowledge are wrong."
    )
    is_stray = pl.col("kind") == "ack"
    return events.with_columns(
        (is_stray | pl.col(IMPLAUSIBLE_TIME) if IMPLAUSIBLE_TIME in events.columns else is_stray).alias(
            IMPLAUSIBLE_TIME
        )
    )
