"""Exposed time: the time in which a unit is in one of a scenario's modes, or in a mode that is unknown."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import cached_property

from alarmreg.common.spans import Span, union
from alarmreg.modes.names import modes_among
from assessments.kpis.analysis.covered_time import LATEST, CoveredTime
from assessments.kpis.analysis.window import WindowSpans
from assessments.kpis.modes.timeline import ModeTimeline
from assessments.kpis.windows import ConsoleJournal
from assessments.verdicts.judge.mode_facts import MeasuredOver


class Exposure:
    """One alarm's exposed time in one scenario, and the suppression that its design allows."""

    def __init__(
        self,
        timeline: ModeTimeline,
        journal: ConsoleJournal,
        *,
        unit_modes: Sequence[str],
        scenario_modes: Sequence[str],
        suppressed_modes: Sequence[str],
        excluded: Sequence[Span],
    ) -> None:
        self.journal = journal
        self.excluded = excluded
        self.scenario_modes = modes_among(unit_modes, scenario_modes) or list(unit_modes)
        self.suppressed_modes = modes_among(unit_modes, suppressed_modes)
        outside = [mode for mode in unit_modes if mode not in self.scenario_modes]
        self.timeline = timeline.doubting({*outside, *self.suppressed_modes})

        shown = timeline.shown_modes
        self.unshown_modes = [mode for mode in self.scenario_modes if mode not in shown]
        # A journal that never shows the unit at risk may be spelling that mode otherwise, or not logging it.
        self.safe_modes = [] if shown.isdisjoint(self.scenario_modes) else outside

    @property
    def measured_over(self) -> MeasuredOver:
        return self._measurement[0]

    @property
    def window(self) -> WindowSpans:
        """The covered time over which the alarm's availability is measured, before any is left out."""
        return self._measurement[1]

    @cached_property
    def left_out(self) -> Sequence[Span]:
        """The time that does not count: what rulings exclude, and what is known not to be exposed."""
        if self.measured_over in ("exposed_time", "look_back"):
            return union([*self.excluded, *self._safe_spans])
        return self.excluded

    @cached_property
    def exposed(self) -> CoveredTime:
        return CoveredTime(self.window.spans).without(self.left_out)

    def allowed_until(self, start: datetime) -> datetime | None:
        """Until when the design allows a suppression that began at `start`, if it allows it at all."""
        return self.timeline.allowed_until(start, self.suppressed_modes)

    def still_allows(self, start: datetime, now: datetime) -> bool:
        """Whether a suppression began by design, and the unit has stayed in such a mode ever since.

        A row that is dated ahead can end that at once, as any bad news does.
        """
        until = self.allowed_until(start)
        if until is None or until <= now:
            return False
        return until == LATEST or self.timeline.at(until).why_unknown == "stuck"

    def lapses_during(self, suppression: Span) -> list[Span]:
        """Where a gap or the longest stay made the mode unknown, while a suppression by design went on."""
        until = self.allowed_until(suppression.start)
        if until is None or until >= suppression.end:
            return []
        lapses = []
        for period in self.timeline.during(Span(until, suppression.end)):
            if period.why_unknown in ("gap", "stuck"):
                lapses.append(Span(period.start, min(period.end, suppression.end)))
            elif period.mode not in self.suppressed_modes:
                break
        return lapses

    @cached_property
    def _safe_spans(self) -> list[Span]:
        return self.timeline.spans_in(self.safe_modes)

    @cached_property
    def _measurement(self) -> tuple[MeasuredOver, WindowSpans]:
        window = self.journal.chosen
        enough = timedelta(hours=self.journal.policy.limits.min_exposed_h)
        if not self.safe_modes or not window.spans:
            return "all_time", window
        if self._exposed_in(window.spans).length >= enough:
            return "exposed_time", window

        year = self.journal.last_year
        latest_exposed = self._exposed_in(year.spans).last(enough)
        if latest_exposed.length < enough:
            return "whole_window", window
        start = latest_exposed.spans[0].start
        spans = CoveredTime(year.spans).inside(Span(start, LATEST)).spans
        silences = [silence for silence in year.silences if silence.end > start]
        return "look_back", WindowSpans(spans, union([*spans, *window.filled]), tuple(silences))

    def _exposed_in(self, spans: Iterable[Span]) -> CoveredTime:
        return CoveredTime(spans).without([*self.excluded, *self._safe_spans])
