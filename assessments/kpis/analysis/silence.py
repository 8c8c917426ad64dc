"""Stretches without a row that are out of character for the console. A feed that has died must not pass for calm."""

import statistics
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from zoneinfo import ZoneInfo

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.coverage import MAX_SILENCE
from assessments.kpis.results import Silence

LONG_SILENCE = timedelta(hours=6)
BUSY_ROWS = 50  # the same hours of other weeks must hold more than this
WEEK = timedelta(weeks=1)


def unusual_silences(row_counts: pl.DataFrame, extent: Span, zone: ZoneInfo) -> list[Silence]:
    """The long silences in hours that are busy in other weeks.

    `row_counts` is as `store.row_counts` gives it, and `extent` encloses the console's covered time.
    """
    stretches = list(_long_silences(row_counts, extent))
    if not stretches:
        return []
    pattern = WeeklyPattern(row_counts, zone)
    found: list[Silence] = []
    for stretch in stretches:
        usual_rows = pattern.usual_rows(stretch)
        if usual_rows <= BUSY_ROWS and stretch.end - stretch.start > MAX_SILENCE:
            # A dead feed that lets a stray row through each week must not come to be the console's character.
            usual_rows = pattern.usual_rows(stretch, only_before=True, silences=found)
        if usual_rows > BUSY_ROWS:
            found.append(Silence(start=stretch.start, end=stretch.end, usual_rows=round(usual_rows)))
    return found


def _long_silences(row_counts: pl.DataFrame, extent: Span) -> Iterator[Span]:
    """The long stretches from one row to the next. A declared range may also begin or end in silence."""
    if row_counts.is_empty():
        return
    between_rows = row_counts.select(start=pl.col("last").shift(), end="first")
    is_long = pl.col("end") - pl.col("start") > LONG_SILENCE
    stretches = [
        Span(extent.start, row_counts["first"][0]),
        *map(Span._make, between_rows.filter(is_long).iter_rows()),
        Span(row_counts["last"][-1], extent.end),
    ]
    for start, end in stretches:
        if end - start > LONG_SILENCE:
            yield Span(start.astimezone(UTC), end.astimezone(UTC))


class WeeklyPattern:
    """How many rows a console logs at each time of the week."""

    def __init__(self, row_counts: pl.DataFrame, zone: ZoneInfo) -> None:
        self.zone = zone
        self.times: list[datetime] = row_counts["first"].to_list()
        self.rows_before: list[int] = list(accumulate(row_counts["rows"], initial=0))

    def usual_rows(self, stretch: Span, *, only_before: bool = False, silences: Sequence[Silence] = ()) -> float:
        """The median, over the other weeks that have rows, of the rows in the stretch's hours.

        A week does not count if those hours were quiet in one of the `silences`.
        """
        # By the site's clock, since shifts keep to it when summer time begins.
        start = stretch.start.astimezone(self.zone)
        end = min(stretch.end.astimezone(self.zone), start + WEEK)
        earliest_week = (self.times[0] - start) // WEEK
        latest_week = -1 if only_before else (self.times[-1] - start) // WEEK

        counts = []
        for week in range(earliest_week, latest_week + 1):
            same_hours = Span(start + week * WEEK, end + week * WEEK)
            whole_week = Span(same_hours.start, same_hours.start + WEEK)
            journal_had_begun = same_hours.end > self.times[0]
            rows = self._rows_in(same_hours)
            was_silent = any(_overlaps(silence, same_hours) for silence in silences)
            if was_silent and rows <= BUSY_ROWS:
                continue
            if week != 0 and journal_had_begun and self._rows_in(whole_week):
                counts.append(rows)
        return statistics.median(counts) if counts else 0

    def _rows_in(self, span: Span) -> int:
        before_start = self.rows_before[bisect_left(self.times, span.start)]
        before_end = self.rows_before[bisect_left(self.times, span.end)]
        return before_end - before_start


def _overlaps(silence: Silence, span: Span) -> bool:
    return silence.start < span.end and span.start < silence.end
