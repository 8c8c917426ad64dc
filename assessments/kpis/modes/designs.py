"""Suppression designs, and until when one allows an alarm to stay suppressed."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple, Self

from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.common.spans import Span, union
from alarmreg.modes.names import modes_among
from alarmreg.names import AlarmKey
from alarmreg.register.policy import Policy
from assessments.kpis.analysis.covered_time import LATEST
from assessments.kpis.modes.signal import SignalRow
from assessments.kpis.modes.timeline import LOGGING_SLACK, ModeTimeline
from assessments.kpis.modes.unit_modes import UnitModes

LONGEST_LIMIT = timedelta(days=36_500)  # a longer one could not be added to a date


class SuppressionDesign(NamedTuple):
    """The fields of an alarm's revision that say when it is suppressed on purpose."""

    mode_unit: str = ""
    suppressed_in_modes: tuple[str, ...] = ()
    trigger_tag: str = ""
    trigger_condition: str = ""
    suppress_for_min: float | None = None
    suppressed_by_logic_h: float | None = None

    @classmethod
    def of(cls, revision: Any) -> Self:
        design = cls(*(getattr(revision, name) for name in cls._fields))
        return design._replace(suppressed_in_modes=tuple(design.suppressed_in_modes))

    def __str__(self) -> str:
        """The design in words, or nothing if it never suppresses the alarm."""
        parts = []
        if self.suppressed_in_modes:
            parts.append(f"while {self.mode_unit or 'its unit'} is in {join_with_and(self.suppressed_in_modes, 'or')}")
        if self.trigger_tag:
            limit = f", for at most {as_text(self.suppress_for_min)} min" if self.suppress_for_min else ""
            parts.append(f"while {AlarmKey(self.trigger_tag, self.trigger_condition)} is active{limit}")
        if self.suppressed_by_logic_h:
            parts.append(f"by logic, for at most {as_text(self.suppressed_by_logic_h)} h")
        return " or ".join(parts)

    @property
    def suppresses(self) -> bool:
        return bool(self.suppressed_in_modes or self.trigger_tag or self.suppressed_by_logic_h)

    def for_a_claimed_alarm(self) -> Self:
        """Logic that the journal does not show excuses nothing on an alarm with an IPL claim."""
        return self._replace(suppressed_by_logic_h=None)


class Release(NamedTuple):
    """When a suppression by design has to end."""

    due: datetime
    is_mode_unknown: bool = False  # it is due only because the unit's mode is no longer known


class DesignSchedule:
    """One design, laid over what the journal shows of its unit or its trigger."""

    def __init__(
        self, design: SuppressionDesign, timeline: ModeTimeline | None = None, trigger_spans: Sequence[Span] = ()
    ) -> None:
        self.design = design
        self._modes = modes_among(timeline.modes, design.suppressed_in_modes) if timeline else []
        self._timeline = timeline.doubting(self._modes) if timeline and self._modes else None
        self._trigger_spans = trigger_spans
        self._trigger_ends = [span.end for span in trigger_spans]

    def release_of(self, start: datetime) -> Release | None:
        """When a suppression that began at `start` has to end, or None if the design does not allow it at all."""
        releases = [self._by_mode(start), self._by_trigger(start), self._by_logic(start)]
        return max(filter(None, releases), default=None)

    def _by_mode(self, start: datetime) -> Release | None:
        if self._timeline is None:
            return None
        due = self._timeline.allowed_until(start, self._modes)
        return Release(due, self._timeline.at(due).mode is None) if due else None

    def _by_trigger(self, start: datetime) -> Release | None:
        index = bisect_right(self._trigger_ends, start)
        if index == len(self._trigger_spans):
            return None
        span = self._trigger_spans[index]
        return Release(span.end) if span.start - start <= LOGGING_SLACK else None

    def _by_logic(self, start: datetime) -> Release | None:
        limit_h = self.design.suppressed_by_logic_h
        return Release(_after(start, limit_h * 60)) if limit_h else None


class DesignSchedules:
    """The schedule of each design on one console. The many alarms that share a design share its schedule."""

    def __init__(
        self, unit_modes: UnitModes, policy: Policy, console_id: int, designs: Iterable[SuppressionDesign]
    ) -> None:
        self.unit_modes = unit_modes
        self.policy = policy
        self.console_id = console_id
        self._trigger_tags = {self._trigger_of(design).tag for design in designs if design.trigger_tag}
        self._schedules: dict[SuppressionDesign, DesignSchedule] = {}

    def of(self, design: SuppressionDesign) -> DesignSchedule:
        if design not in self._schedules:
            timeline = self.unit_modes.approved_timeline(design.mode_unit, self.console_id)
            self._schedules[design] = DesignSchedule(design, timeline, self._trigger_spans(design))
        return self._schedules[design]

    def _trigger_of(self, design: SuppressionDesign) -> AlarmKey:
        return self.policy.key(design.trigger_tag, design.trigger_condition)

    def _trigger_spans(self, design: SuppressionDesign) -> Sequence[Span]:
        """The trigger may be logged on any console."""
        if not design.trigger_tag:
            return ()
        trigger = self._trigger_of(design)
        spans: list[Span] = []
        for rows in self.unit_modes.rows.of_tag(trigger.tag, read_with=self._trigger_tags).values():
            own = [row for row in rows if self.policy.key(row.tag, row.condition) == trigger]
            spans += trigger_spans(own, design.suppress_for_min)
        return union(spans)


def trigger_spans(rows: Iterable[SignalRow], limit_min: float | None) -> list[Span]:
    """The time that one alarm's episodes suppress: each until its return or the limit, whichever is first.

    An episode whose return was lost suppresses nothing. Nor does an open one without a limit, if the alarm has
    never logged a return.
    """
    episodes = []
    active_since = None
    has_returned = False
    for row in rows:
        if row.kind == "alarm":
            active_since = row.time
        elif row.kind == "return":
            if active_since:
                episodes.append(Span(active_since, row.time))
            active_since = None
            has_returned = True
    if active_since and (has_returned or limit_min):
        episodes.append(Span(active_since, LATEST))
    if limit_min is None:
        return episodes
    limited = []
    for start, end in episodes:
        limited.append(Span(start, min(end, _after(start, limit_min))))
    return limited


def _after(start: datetime, minutes: float) -> datetime:
    return start + timedelta(minutes=min(minutes, LONGEST_LIMIT / timedelta(minutes=1)))
