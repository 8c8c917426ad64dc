"""The time that a journal is known to cover. Rates divide by it, so that a dead export never looks like a calm plant."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import polars as pl

from alarmreg.common.formatting import pluralize_count
from alarmreg.common.spans import Span, union
from alarmreg.journal.events import IMPLAUSIBLE_TIME, PERIOD

MAX_SILENCE = timedelta(hours=24)
STRETCH_SILENCE = timedelta(hours=1)  # the shortest that a collector can be told to leave out

# A shorter silence is out of character if it lasts this long, and this many times the console's usual long pause.
ODD_SILENCE = timedelta(hours=2)
ODD_SILENCE_FACTOR = 6
MIN_PAUSES_FOR_BASELINE = 50
MAX_WARNINGS = 10
STRIDE = 128  # rows

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def whole_periods(start: datetime, end: datetime) -> Span:
    """Every period that the time from `start` up to `end` touches."""
    start = start.astimezone(UTC)
    end = end.astimezone(UTC)
    return Span(start - (start - _EPOCH) % PERIOD, end + (_EPOCH - end) % PERIOD)


def covering_times(events: pl.DataFrame) -> pl.Series:
    """The times of the events that count towards coverage, which is all but the implausible ones."""
    return events["time"].filter(~events[IMPLAUSIBLE_TIME]) if IMPLAUSIBLE_TIME in events.columns else events["time"]


def covered(times: pl.Series, start: datetime | None = None, end: datetime | None = None) -> tuple[Span, ...]:
    """The covered time: from the first of the sorted `times` to the last, less the gaps; or the declared range.

    One end declared alone stands for a first or last row: it vouches for no silence of more than 24 hours.
    """
    if start and end:
        return (whole_periods(start, end),)
    instant = timedelta(microseconds=1)
    if start:
        times = pl.Series([start.astimezone(UTC)], dtype=times.dtype).append(
            times.filter(times >= start.astimezone(UTC))
        )
    if end:
        times = times.filter(times < end.astimezone(UTC)).append(
            pl.Series([end.astimezone(UTC) - instant], dtype=times.dtype)
        )
    if times.is_empty():
        return ()
    spans = []
    first = times[0]
    for silence in silences(times, MAX_SILENCE):
        spans.append(whole_periods(first, silence.start + instant))
        first = silence.end
    spans.append(whole_periods(first, times[-1] + instant))
    return union(spans)


def gaps(spans: Sequence[Span]) -> tuple[Span, ...]:
    return tuple(Span(before.end, after.start) for before, after in pairwise(spans))


def silences(times: pl.Series, longer_than: timedelta) -> list[Span]:
    """The spans from one row to the next, wherever they are further apart than `longer_than`."""
    if len(times) > STRIDE**2:
        # A silence can lie only in a stride that is as long itself, and in a busy journal few are.
        marks = times.gather_every(STRIDE).append(times.tail(1))
        long_strides = (marks.diff().slice(1) > longer_than).arg_true()
        if len(long_strides) * STRIDE < len(times) // STRIDE:
            found = []
            for stride in long_strides:
                found += silences(times.slice(stride * STRIDE, STRIDE + 1), longer_than)
            return found
    before = times.head(-1)
    after = times.tail(-1)
    at = (after - before > longer_than).arg_true()
    return list(map(Span, before.gather(at), after.gather(at)))


def stretches(times: pl.Series) -> list[Span]:
    """From the first of the sorted `times` to the last, cut at each silence of over an hour. Each ends at its last row."""
    if times.is_empty():
        return []
    found = []
    first = times[0]
    for silence in silences(times, STRETCH_SILENCE):
        found.append(Span(first, silence.start))
        first = silence.end
    return [*found, Span(first, times[-1])]


def silence_warnings(times: pl.Series, spans: Sequence[Span]) -> list[str]:
    """A sentence for each gap in `spans`, and for each silence that they count as calm although it looks odd."""
    gap_warnings = []
    for gap in gaps(spans):
        gap_warnings.append(f"No rows {_describe_span(gap)}: this is a gap, and is left out of every rate.")
    odd_warnings = []
    for silence in _odd_silences(times, spans):
        odd_warnings.append(
            f"No rows {_describe_span(silence)}, which is out of character. It counts as calm: check that the export ran."
        )
    return [*_capped(gap_warnings), *_capped(odd_warnings)]


def _capped(warnings: list[str]) -> list[str]:
    if len(warnings) <= MAX_WARNINGS:
        return warnings
    *first, last = warnings[:MAX_WARNINGS]
    return [*first, f"{last} Likewise {pluralize_count(len(warnings) - MAX_WARNINGS, 'more time')}."]


def _odd_silences(times: pl.Series, spans: Sequence[Span]) -> list[Span]:
    if times.is_empty() or not spans:
        return []
    # A declared range may begin or end in silence.
    candidates = [Span(spans[0].start, times[0]), *silences(times, ODD_SILENCE), Span(times[-1], spans[-1].end)]
    found = []
    for silence in candidates:
        if silence.end - silence.start > ODD_SILENCE and _is_covered(silence, spans):
            found.append(silence)
    if not found:
        return []
    # Pauses are taken between periods with rows, so that one flood does not make every quiet hour look odd.
    pauses = times.dt.truncate(PERIOD).unique(maintain_order=True).diff().drop_nulls().sort()
    limit = MAX_SILENCE
    if len(pauses) >= MIN_PAUSES_FOR_BASELINE:
        limit = min(limit, pauses[len(pauses) * 95 // 100] * ODD_SILENCE_FACTOR)
    return [one for one in found if one.end - one.start > limit]


def _is_covered(silence: Span, spans: Sequence[Span]) -> bool:
    return any(span.start <= silence.start and silence.end <= span.end for span in spans)


def _describe_span(span: Span) -> str:
    return f"from {span.start:%Y-%m-%d %H:%M} to {span.end:%Y-%m-%d %H:%M} UTC"
