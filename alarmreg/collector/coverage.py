"""Which time may be declared as covered.

The site counts time in whole 10-minute periods, and would widen any range to those. So only whole periods are declared:

- Rows cover the periods from the first of them to the last, as in a file, less any silence that is too long to believe.
- A subscription covers the periods through which it listened without a break.
- No period is declared that a refused piece may have rows in.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta

from pydantic import BaseModel

from alarmreg.collector.outbox import Piece
from alarmreg.common.spans import Span, union
from alarmreg.journal.coverage import whole_periods

INSTANT = timedelta(microseconds=1)
END_OF_TIME = datetime(9000, 1, 1, tzinfo=UTC)
MAX_CHAINS = 200
FRAGMENTS_KEPT_FOR = timedelta(days=1)

Stretches = Mapping[str, Sequence[Span]]  # by console: from row to row, as the site has read them


class Hole(BaseModel):
    """Where a refused piece's rows may lie: between the newest row before it and the first after it."""

    start: datetime | None
    end: datetime | None = None

    def periods(self) -> Span | None:
        start = self.start or self.end
        if start is None:
            return None
        return whole_periods(start, (self.end or END_OF_TIME) + INSTANT)


class Coverage(BaseModel):
    undeclared: dict[str, list[Span]] = {}  # by console: read and imported, and not yet declared
    holes: dict[str, Hole] = {}  # by the id of the refused piece
    unsure: list[Span] = []
    last_rows: dict[str, dict[str, datetime]] = {}  # by the id of a piece that another may follow, and by console
    newest: datetime | None = None  # up to when the site has this feed's rows

    def note_imported(self, piece: Piece, console: str, stretches: Stretches, max_silence: timedelta) -> None:
        self.holes.pop(piece.id, None)
        self.unsure = list(union([*self.unsure, *piece.unsure]))
        extents = [piece.listened] if piece.listened else []
        if piece.listened:
            self._add(console, [piece.listened])
        if piece.covers_between_rows:
            self._add_rows(piece, stretches, timedelta() if piece.after_outage else max_silence)
            for own in stretches.values():
                extents += own
        if extents:
            first = min(span.start for span in extents)
            last = max(span.end for span in extents)
            self._close_holes(piece, first, last)
            self.newest = max(last, self.newest or last)

    def note_refused(self, piece: Piece) -> None:
        self.holes.setdefault(piece.id, Hole(start=self.newest))

    def due(self, until: datetime) -> list[tuple[str, Span]]:
        """Each console's whole periods that may be declared now."""
        barred = [*self.unsure, Span(until, END_OF_TIME)]
        barred += filter(None, map(Hole.periods, self.holes.values()))
        due = []
        for console, spans in self.undeclared.items():
            for span in without(spans, barred):
                if periods := periods_within(span):
                    due.append((console, periods))
        return due

    def note_declared(self, console: str, periods: Span) -> None:
        left = without(self.undeclared[console], [periods])
        if not self.holes:  # an old part of a period can be made whole only by a refused piece
            left = [span for span in left if not _is_old_fragment(span, periods.end)]
        self.undeclared[console] = left

    def _add(self, console: str, spans: Iterable[Span]) -> None:
        self.undeclared[console] = list(union([*self.undeclared.get(console, []), *spans]))

    def _add_rows(self, piece: Piece, stretches: Stretches, max_silence: timedelta) -> None:
        last_rows = self.last_rows.pop(piece.follows or "", {})
        for console, own in stretches.items():
            spans = list(own)
            if before := last_rows.get(console):
                spans.append(Span(before, before))
            joined = bridged(spans, max_silence)
            if not own:
                continue
            self._add(console, [whole_periods(first, last + INSTANT) for first, last in joined])
            last_rows[console] = joined[-1].end
        self.last_rows[piece.id] = last_rows
        for oldest in list(self.last_rows)[:-MAX_CHAINS]:
            del self.last_rows[oldest]

    def _close_holes(self, piece: Piece, first: datetime, last: datetime) -> None:
        for refused, hole in self.holes.items():
            start = hole.start or first
            is_next = hole.end is None and last >= start
            if is_next or piece.follows == refused:
                hole.end = max(start, first)


def bridged(spans: Iterable[Span], max_silence: timedelta) -> list[Span]:
    """In order, and joined across every silence that is short enough."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start - joined[-1].end <= max_silence:
            joined[-1] = Span(joined[-1].start, max(joined[-1].end, span.end))
        else:
            joined.append(span)
    return joined


def without(spans: Iterable[Span], barred: Iterable[Span]) -> list[Span]:
    left = []
    cuts = union(barred)
    for start, end in spans:
        for cut in cuts:
            if cut.start < end and start < cut.end:
                left.append(Span(start, cut.start))
                start = cut.end
        left.append(Span(start, end))
    return [span for span in left if span.start < span.end]


def periods_within(span: Span) -> Span | None:
    """The periods that lie wholly inside it."""
    start = whole_periods(span.start, span.start).end
    end = whole_periods(span.end, span.end).start
    return Span(start, end) if start < end else None


def _is_old_fragment(span: Span, now: datetime) -> bool:
    return span.end < now - FRAGMENTS_KEPT_FOR and periods_within(span) is None
