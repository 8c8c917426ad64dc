"""A unit's operating mode over time, with the times in which it is unknown. No Django."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from alarmreg.common.spans import Span
from assessments.kpis.analysis.covered_time import EARLIEST, LATEST

# The logic that changes a mode also changes the alarms, and the journal may log those first.
LOGGING_SLACK = timedelta(minutes=1)

WhyUnknown = Literal["", "no_row", "gap", "unlisted", "signal_unavailable", "conflict", "stuck"]
UNKNOWN_BECAUSE: dict[WhyUnknown, str] = {
    "no_row": "the journal has not shown it yet",
    "gap": "the journal has a gap of over 24 hours",
    "unlisted": "the journal's last row gives none of the unit's modes",
    "signal_unavailable": "the alarm that tells it was made unavailable",
    "conflict": "two consoles' journals give different modes for the same moment",
    "stuck": "one mode has lasted longer than the unit's longest stay",
}


class ModeChange(NamedTuple):
    """That a unit entered a mode, or that its mode became unknown."""

    at: datetime
    mode: str | None
    why_unknown: WhyUnknown = ""
    console_id: int | None = None  # whose journal told it; None for an approver's ruling


class ModePeriod(NamedTuple):
    """The time from one change to the next."""

    start: datetime
    end: datetime
    mode: str | None
    why_unknown: WhyUnknown = ""


class ModeTimeline:
    """All time, divided into periods. Each row starts a period, even if it repeats the mode."""

    def __init__(self, changes: Iterable[ModeChange], longest_stay: timedelta, modes: Sequence[str] = ()) -> None:
        self.modes = modes  # the unit's list
        self.changes = sorted(changes, key=lambda change: change.at)
        self.longest_stay = longest_stay
        self.periods = _periods_between(self.changes)
        self._starts = [period.start for period in self.periods]

    @property
    def shown_modes(self) -> set[str]:
        """The modes that the journal has shown."""
        from_journals = [change for change in self.changes if change.console_id is not None]
        return {change.mode for change in from_journals if change.mode}

    def doubting(self, modes: Collection[str]) -> "ModeTimeline":
        """A copy in which each of these modes becomes unknown after the longest stay, since a signal can stick."""
        changes = list(self.changes)
        for period in self.periods:
            if period.mode in modes and period.end - period.start > self.longest_stay:
                changes.append(ModeChange(period.start + self.longest_stay, None, "stuck"))
        return ModeTimeline(changes, self.longest_stay, self.modes)

    def at(self, time: datetime) -> ModePeriod:
        return self.periods[self._index_at(time)]

    def during(self, span: Span) -> Sequence[ModePeriod]:
        """The periods that reach into a span."""
        periods = self.periods[self._index_at(span.start) : self._index_at(span.end) + 1]
        return [period for period in periods if period.start < span.end]

    def spans_in(self, modes: Collection[str]) -> list[Span]:
        """The time in any of these modes, in order."""
        return [Span(period.start, period.end) for period in self.periods if period.mode in modes]

    def allowed_until(self, start: datetime, modes: Collection[str]) -> datetime | None:
        """Until when the design allows a suppression that began at `start`, or None if it does not allow it at all.

        `modes` are those in which the design suppresses the alarm. The suppression must begin in one of them, or in the
        minute before, and is allowed for as long as the unit stays in them.
        """
        index = self._index_at(start)
        while self.periods[index].mode not in modes:
            if self.periods[index].end - start > LOGGING_SLACK or index == len(self.periods) - 1:
                return None
            index += 1
        while index < len(self.periods) and self.periods[index].mode in modes:
            index += 1
        return self.periods[index - 1].end

    def _index_at(self, time: datetime) -> int:
        return max(bisect_right(self._starts, time) - 1, 0)


def _periods_between(changes: Sequence[ModeChange]) -> list[ModePeriod]:
    """Of changes at one instant, the last counts."""
    periods = []
    before = ModeChange(EARLIEST, None, "no_row")
    for change in [*changes, ModeChange(LATEST, None)]:
        if change.at > before.at:
            periods.append(ModePeriod(before.at, change.at, before.mode, before.why_unknown))
        before = change
    return periods


def joined(periods: Iterable[ModePeriod]) -> list[ModePeriod]:
    """The periods, with neighbours of one mode as one."""
    result: list[ModePeriod] = []
    for period in periods:
        if result and result[-1].mode == period.mode:
            result[-1] = result[-1]._replace(end=period.end)
        else:
            result.append(period)
    return result
