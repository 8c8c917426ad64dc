"""The hour that repeats in autumn, in which a time without an offset does not say when it was."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from alarmreg.common.spans import Span

DAY = timedelta(days=1)
STEP = timedelta(minutes=15)  # every change of the clocks falls on one of these


class RepeatedHour(NamedTuple):
    """It is not an hour long in every zone."""

    wall_start: datetime  # by the wall clock, without a zone
    length: timedelta
    change: datetime  # in UTC: the end of the first pass, and the start of the second

    @property
    def wall_end(self) -> datetime:
        return self.wall_start + self.length

    @property
    def both_passes(self) -> Span:
        return Span(self.change - self.length, self.change + self.length)


def repeated_hours(zone: str, first: datetime, last: datetime) -> list[RepeatedHour]:
    """Those of the years that these times touch."""
    hours: list[RepeatedHour] = []
    for year in range(first.year, last.year + 1):
        hours += _of_year(zone, year)
    return hours


def is_in_repeated_hour(zone: str, time: datetime) -> bool:
    passes = [hour.both_passes for hour in repeated_hours(zone, time, time)]
    return any(span.start <= time < span.end for span in passes)


@lru_cache(maxsize=256)
def _of_year(zone: str, year: int) -> tuple[RepeatedHour, ...]:
    rules = ZoneInfo(zone)

    def offset(time: datetime) -> timedelta:
        return time.astimezone(rules).utcoffset() or timedelta()

    hours = []
    day = datetime(year, 1, 1, tzinfo=UTC)
    while day.year == year:
        if offset(day + DAY) < offset(day):
            change = day
            while offset(change) == offset(day):
                change += STEP
            wall_start = (change + offset(change)).replace(tzinfo=None)
            hours.append(RepeatedHour(wall_start, offset(day) - offset(change), change))
        day += DAY
    return tuple(hours)
