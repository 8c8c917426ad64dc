"""Time zones for columns of times, by the rules of the installed `tzdata` package.

Polars and the operating system each carry rules of their own, which may be a clock change out of date. So no zone's
name is given to Polars, and importing this module makes `zoneinfo`, and with it Django, look only in `tzdata`.
"""

import zoneinfo
from bisect import bisect_left
from datetime import UTC, datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import polars as pl

zoneinfo.reset_tzpath([])
zoneinfo.ZoneInfo.clear_cache()

DAY_S = 86_400
SECOND_US = 1_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class ClockChange(NamedTuple):
    at_us: int  # from 1970, in UTC
    offset_before_us: int
    offset_after_us: int


def local_times(times: pl.Series, zone: tzinfo) -> pl.Series:
    """What the zone's clocks show at these instants, as times without a zone."""
    instants = times.dt.epoch("us")
    offsets, changes = _offsets_and_changes(instants, zone)
    starts = [change.at_us for change in changes]
    local_us = instants + _offset_in_force(offsets, starts, instants)
    return local_us.cast(pl.Datetime("us"))


def instants_us(clock_us: pl.Series, zone: tzinfo, *, fold: int = 0) -> pl.Series:
    """When the zone's clocks show these times. `fold` is as for `datetime`.

    With 0, a time that a clock change repeats or skips takes the offset from before the change; with 1, from after it.
    """
    offsets, changes = _offsets_and_changes(clock_us, zone)
    pick = min if fold else max
    starts = []
    for change in changes:
        starts.append(change.at_us + pick(change.offset_before_us, change.offset_after_us))
    return clock_us - _offset_in_force(offsets, starts, clock_us)


def _offset_in_force(offsets: list[int], starts: list[int], times_us: pl.Series) -> pl.Series | int:
    if not starts:
        return offsets[0]
    return pl.Series(offsets, dtype=pl.Int64).gather(pl.Series(starts).search_sorted(times_us, side="right"))


def _offsets_and_changes(times_us: pl.Series, zone: tzinfo) -> tuple[list[int], list[ClockChange]]:
    """The offsets that are in force around these times, in order, and the changes between them."""
    first = times_us.min()
    last = times_us.max()
    if not isinstance(first, int) or not isinstance(last, int):
        return [0], []
    first_s = first // SECOND_US - DAY_S
    last_s = last // SECOND_US + DAY_S
    changes = []
    for year in range(_moment(first_s).year, _moment(last_s).year + 1):
        for change in _changes_in(year, zone):
            if first_s < change.at_us // SECOND_US <= last_s:
                changes.append(change)
    later_offsets = [change.offset_after_us for change in changes]
    return [_offset_us(zone, first_s), *later_offsets], changes


@lru_cache(maxsize=1024)
def _changes_in(year: int, zone: tzinfo) -> list[ClockChange]:
    """The zone's clock changes in a year.

    `zoneinfo` does not list them, so each day is tried, and a day whose offset changes is searched.
    """
    start_s = int(datetime(year, 1, 1, tzinfo=UTC).timestamp())
    end_s = int(datetime(year + 1, 1, 1, tzinfo=UTC).timestamp())
    midnights = range(start_s, end_s + 1, DAY_S)
    days = [(day_s, _offset_us(zone, day_s)) for day_s in midnights]
    changes = []
    for (day_s, before), (_, after) in pairwise(days):
        if before != after:
            changes.append(ClockChange(_first_change_s(zone, day_s) * SECOND_US, before, after))
    return changes


def _first_change_s(zone: tzinfo, day_s: int) -> int:
    before = _offset_us(zone, day_s)
    return day_s + bisect_left(range(day_s, day_s + DAY_S), True, key=lambda at_s: _offset_us(zone, at_s) != before)


def _moment(epoch_s: int) -> datetime:
    return _EPOCH + timedelta(seconds=epoch_s)


def _offset_us(zone: tzinfo, epoch_s: int) -> int:
    offset = _moment(epoch_s).astimezone(zone).utcoffset() or timedelta()
    return offset // timedelta(microseconds=1)
