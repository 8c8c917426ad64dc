"""Covered time as something to measure events and intervals against."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import accumulate, chain

import polars as pl

from alarmreg.common.spans import Span, union
from alarmreg.journal.coverage import gaps
from alarmreg.journal.events import PERIOD, SCHEMA

TIME = SCHEMA["time"]
# Stand-ins for the unlogged ends of an interval, which Polars holds as nulls.
EARLIEST = datetime(1, 1, 2, tzinfo=UTC)
LATEST = datetime(9999, 1, 1, tzinfo=UTC)
# Polars runs a query to make a literal of a time, so those that are needed often are made once.
_EARLIEST = pl.lit(EARLIEST)
_LATEST = pl.lit(LATEST)
_NO_TIME = pl.lit(timedelta())


def period_start(time: datetime) -> datetime:
    """The start of the 10-minute period of the UTC clock that holds this time."""
    time = time.astimezone(UTC)
    return time - (time - EARLIEST) % PERIOD


class CoveredTime:
    """The time that a journal covers, as spans in order, none overlapping."""

    def __init__(self, spans: Iterable[Span]) -> None:
        in_utc = []
        self.length = timedelta()
        for span in spans:
            start, end = span
            if start < end:
                is_in_utc = type(span) is Span and start.tzinfo is UTC and end.tzinfo is UTC
                if not is_in_utc:
                    span = Span(start.astimezone(UTC), end.astimezone(UTC))
                in_utc.append(span)
                self.length += span.end - span.start
        self.spans = tuple(in_utc)

    @property
    def extent(self) -> Span | None:
        """From the first covered moment to the last, gaps included."""
        return Span(self.spans[0].start, self.spans[-1].end) if self.spans else None

    def inside(self, limits: Span) -> "CoveredTime":
        clipped = []
        for start, end in self.spans:
            clipped.append(Span(max(start, limits.start), min(end, limits.end)))
        return CoveredTime(clipped)

    def without(self, holes: Iterable[Span]) -> "CoveredTime":
        holes = union(hole for hole in holes if hole.start < hole.end)
        if not holes:
            return self
        between_holes = [Span(EARLIEST, holes[0].start), *gaps(holes), Span(holes[-1].end, LATEST)]
        return self.within(between_holes)

    def within(self, spans: Sequence[Span]) -> "CoveredTime":
        """The part that also lies in these spans, which are in order and do not overlap."""
        shared = []
        theirs = iter(spans)
        other = next(theirs, None)
        for start, end in self.spans:
            while other and other.start < end:
                if other.end > start:
                    shared.append(Span(max(start, other.start), min(end, other.end)))
                if other.end > end:
                    break
                other = next(theirs, None)
        return CoveredTime(shared)

    def last(self, length: timedelta) -> "CoveredTime":
        """The most recent `length` of covered time, or all that there is."""
        kept = []
        for start, end in reversed(self.spans):
            taken = min(end - start, length)
            kept.append(Span(end - taken, end))
            length -= taken
        return CoveredTime(reversed(kept))

    def periods(self) -> pl.Series:
        """The start of each covered period."""
        return self._periods

    @cached_property
    def _periods(self) -> pl.Series:
        spans = pl.DataFrame(self.spans, schema={"start": TIME, "end": TIME}, orient="row")
        starts = spans.select(time=pl.datetime_ranges("start", "end", PERIOD, closed="left"))
        return starts["time"].explode(empty_as_null=False)

    def holds(self, time: pl.Expr) -> pl.Expr:
        """Whether a time is covered."""
        if len(self.spans) == 1:  # the usual case, and several times quicker than a search
            return time.is_between(self._first_start, self._first_end, closed="left")
        return pl.lit(self._edges).search_sorted(time, side="right") % 2 == 1

    @cached_property
    def _first_start(self) -> pl.Expr:
        return pl.lit(self.spans[0].start)

    @cached_property
    def _first_end(self) -> pl.Expr:
        return pl.lit(self.spans[0].end)

    def slice(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The rows whose `time` is covered, from a frame in order of time. This is far quicker than a filter."""
        positions = frame["time"].search_sorted(self._edges).to_list()
        parts = [frame.clear()]
        for first, past_last in zip(positions[::2], positions[1::2], strict=True):
            parts.append(frame[first:past_last])
        return pl.concat(parts, rechunk=len(self.spans) > 1)

    @cached_property
    def _edges(self) -> pl.Series:
        return pl.Series(list(chain.from_iterable(self.spans)), dtype=TIME)

    def clock(self, time: pl.Expr) -> pl.Expr:
        """How much covered time has passed by `time`: a clock that stands still in the gaps."""
        if len(self.spans) == 1:
            return (time - self._first_start).clip(_NO_TIME, self.length)
        starts = pl.lit(pl.Series([EARLIEST, *(span.start for span in self.spans)], dtype=TIME))
        lengths = [timedelta(), *(end - start for start, end in self.spans)]
        passed = list(accumulate(lengths[:-1], initial=timedelta()))
        span = starts.search_sorted(time, side="right") - 1
        into_span = pl.min_horizontal(time - starts.gather(span), pl.lit(pl.Series(lengths)).gather(span))
        return pl.lit(pl.Series(passed)).gather(span) + into_span

    def overlap(self, start: pl.Expr, end: pl.Expr) -> pl.Expr:
        """How much of an interval is covered. A null end lies beyond the journal."""
        return self.clock(end.fill_null(_LATEST)) - self.clock(start.fill_null(_EARLIEST))

    def reaches(self, start: pl.Expr, end: pl.Expr) -> pl.Expr:
        """Whether any of an interval is covered. One without length is taken where it stands."""
        return (self.overlap(start, end) > _NO_TIME) | self.holds(start.fill_null(_EARLIEST))

    def shares(self, intervals: pl.DataFrame) -> pl.DataFrame:
        """Each `alarm`'s `share` of the covered time in any of its intervals (`start`, `end`). Overlaps count once."""
        clocked = intervals.select(
            "alarm",
            start=self.clock(pl.col("start").fill_null(_EARLIEST)).dt.total_microseconds(),
            end=self.clock(pl.col("end").fill_null(_LATEST)).dt.total_microseconds(),
        ).sort("alarm", "start")
        reached = pl.max_horizontal("start", pl.col("end").cum_max().shift().over("alarm"))
        sums = clocked.select("alarm", share=(pl.col("end") - reached).clip(0)).group_by("alarm").sum()
        return sums.with_columns(pl.col("share") / max(self.length // timedelta(microseconds=1), 1))
