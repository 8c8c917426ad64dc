"""Rows of the hour that repeats in autumn. Sorted by time, its two passes are mixed, and only the order column tells them apart.

The hour is kept together: all its rows have one KEY, and are held back until both passes are over.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import cast

import polars as pl

from alarmreg.collector.sources.clock_changes import RepeatedHour, repeated_hours
from alarmreg.collector.sources.sql.table import ORDER, TIME
from alarmreg.common.spans import Span

KEY = "key"  # the row's time, or the start of the repeated hour. Rows with one key always go in one piece.
UTC_TIME = "utc_time"  # null unless the row is in a repeated hour
MIN_STEP_BACK = timedelta(minutes=1)  # a smaller one is rows slightly out of order


def with_keys(rows: pl.DataFrame, zone: str) -> pl.DataFrame:
    key = pl.col(TIME)
    for hour in _hours_among(rows, zone):
        key = pl.when(_is_in(hour)).then(pl.lit(hour.wall_start)).otherwise(key)
    return rows.with_columns(key.alias(KEY))


def unfinished_hour(zone: str, now: datetime) -> RepeatedHour | None:
    for hour in repeated_hours(zone, now, now):
        if hour.both_passes.start - hour.length <= now < hour.both_passes.end:
            return hour
    return None


def with_passes(rows: pl.DataFrame, zone: str) -> tuple[pl.DataFrame, list[Span]]:
    """The rows in their true order, with UTC_TIME; and the time in which their order does not show the pass."""
    rows = rows.with_columns(pl.lit(None, pl.Datetime("us")).alias(UTC_TIME))
    unsure = []
    for hour in _hours_among(rows, zone):
        repeated = rows.filter(_is_in(hour)).sort(ORDER, maintain_order=True)
        if repeated.is_empty():
            continue
        first_pass_rows = _rows_before_the_change(repeated[TIME])
        if first_pass_rows is None:
            unsure.append(hour.both_passes)
            first_pass_rows = repeated.height
        second_pass = pl.col(TIME) - hour.wall_start + hour.change.replace(tzinfo=None)
        is_first_pass = pl.int_range(pl.len()) < first_pass_rows
        in_utc = pl.when(is_first_pass).then(second_pass - hour.length).otherwise(second_pass)
        repeated = repeated.with_columns(in_utc.alias(UTC_TIME))
        rows = pl.concat([rows.filter(~_is_in(hour)), repeated]).sort(KEY, maintain_order=True)
    return rows, unsure


def _rows_before_the_change(times: pl.Series) -> int | None:
    """Up to the first large step back. A row that is committed late adds a step at the end, and must not move the change."""
    steps_back = -times.diff()
    largest = cast(timedelta | None, steps_back.max())
    if largest is None or largest < MIN_STEP_BACK:
        return None
    return int((steps_back >= max(largest / 4, MIN_STEP_BACK)).arg_true()[0])


def _is_in(hour: RepeatedHour) -> pl.Expr:
    return pl.col(TIME).is_between(hour.wall_start, hour.wall_end, closed="left")


def _hours_among(rows: pl.DataFrame, zone: str) -> Iterator[RepeatedHour]:
    if rows.is_empty():
        return
    first = cast(datetime, rows[TIME].min())
    last = cast(datetime, rows[TIME].max())
    for hour in repeated_hours(zone, first, last):
        if hour.wall_start <= last and first < hour.wall_end:
            yield hour
