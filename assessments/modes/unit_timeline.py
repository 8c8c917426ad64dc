"""What one revision of a unit makes of the journal's latest days, with the suppression of the unit's alarms beside it."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import polars as pl

from alarmreg.common.spans import Span, union
from alarmreg.core.models import Console
from alarmreg.journal import store
from alarmreg.modes.models import Unit, UnitRevision
from alarmreg.names import AlarmKey, fold
from alarmreg.register.models import Alarm
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.kpis.modes.authorisation import Authorisation, Authority, authorise
from assessments.kpis.modes.designs import DesignSchedule, SuppressionDesign
from assessments.kpis.modes.signal import TELLING_KINDS, new_value
from assessments.kpis.modes.timeline import UNKNOWN_BECAUSE, ModePeriod, ModeTimeline, WhyUnknown
from assessments.kpis.modes.unit_modes import UnitModes, signal_of
from assessments.kpis.windows import MeasurementRules
from assessments.performance.console_range import ConsoleRange
from assessments.verdicts.observations.snapshot_designs import doubted_modes, scenario_modes_by_alarm

HOUR = timedelta(hours=1)
DEFAULT_DAYS = 30
MAX_DAYS = 366
MAX_UNFITTED = 20


class TimeInMode(NamedTuple):
    mode: str | None
    why_unknown: str
    stays: int
    hours: float
    share_pct: float


class UnfittedRows(NamedTuple):
    """Like rows of a signal's tag that no rule fits."""

    tag: str
    kind: str
    condition: str
    value: str
    text: str
    makes_unknown: bool  # otherwise they are passed over
    rows: int


class Suppression(NamedTuple):
    span: Span
    authorisation: Authorisation | None  # None if it began outside the design

    @property
    def is_by_design(self) -> bool:
        return self.authorisation is not None and not self.authorisation.unexcused_h

    @property
    def is_late(self) -> bool:
        return self.authorisation is not None and self.authorisation.late_min is not None

    @property
    def designed_until(self) -> datetime:
        if self.authorisation is None:
            return self.span.start
        if self.is_by_design:
            return self.span.end
        return self.span.start + self.authorisation.designed_h * HOUR


class AlarmSuppression(NamedTuple):
    """Each time that one of the unit's alarms was suppressed, disabled or out of service."""

    alarm: Alarm
    suppressions: list[Suppression]

    @property
    def times(self) -> int:
        return len(self.suppressions)

    @property
    def by_design(self) -> int:
        return sum(one.is_by_design for one in self.suppressions)

    @property
    def released_late(self) -> int:
        return sum(one.is_late for one in self.suppressions)

    @property
    def outside_design(self) -> int:
        return self.times - self.by_design - self.released_late


class UnitTimeline:
    """A unit's modes over the journal's last `days`. The revision need not be saved, and alarms are taken as drafted."""

    def __init__(self, unit: Unit, revision: UnitRevision, days: int = DEFAULT_DAYS) -> None:
        self.unit = unit
        self.revision = revision
        self.days = days
        self.site = unit.site
        self._rules = MeasurementRules.of(self.site)
        self._unit_modes = UnitModes.of(self.site, self._rules)
        self._signal = signal_of(unit, revision)
        self._signal_rows = self._unit_modes.rows.of(self._signal)

    @cached_property
    def span(self) -> Span | None:
        """None if neither the signal's consoles nor the alarms' have a journal."""
        console_ids = {*self._signal_rows, *self._alarms_by_console}
        spans: list[Span] = []
        for console in self.site.consoles.filter(pk__in=console_ids):
            spans += store.coverage(console)
        extent = CoveredTime(union(spans)).extent
        return extent and Span(max(extent.start, extent.end - timedelta(days=self.days)), extent.end)

    @cached_property
    def periods(self) -> list[ModePeriod]:
        """The periods within the span. Neighbours that say the same are one."""
        if self.span is None:
            return []
        periods: list[ModePeriod] = []
        for period in self._doubting_timeline().during(self.span):
            end = min(period.end, self.span.end)
            if periods and (periods[-1].mode, periods[-1].why_unknown) == (period.mode, period.why_unknown):
                periods[-1] = periods[-1]._replace(end=end)
            else:
                periods.append(period._replace(start=max(period.start, self.span.start), end=end))
        return periods

    @property
    def modes(self) -> list[TimeInMode]:
        return [self._time_in(mode, "") for mode in self.revision.modes]

    @property
    def unknown(self) -> list[TimeInMode]:
        """The time in an unknown mode, for each cause that has any."""
        times = [self._time_in(None, cause) for cause in UNKNOWN_BECAUSE]
        return [time for time in times if time.stays]

    @property
    def unknown_pct(self) -> float:
        return sum(time.share_pct for time in self.unknown) if self.span else 100

    @property
    def unseen_tags(self) -> list[str]:
        """The rules' tags of which no journal has a row."""
        seen: set[str] = set()
        for rows in self._signal_rows.values():
            seen.update(row.tag for row in rows)
        tags = {rule.tag for rule in self.revision.mode_rules}
        return sorted(tag for tag in tags if fold(tag) not in seen)

    @cached_property
    def unfitted(self) -> list[UnfittedRows]:
        """The commonest, with those first that make the mode unknown."""
        counts = Counter[tuple[str, str, str, str, str, bool]]()
        for rows in self._signal_rows.values():
            for row in rows:
                if self.span is None or row.time < self.span.start or row.kind not in TELLING_KINDS:
                    continue
                reading = self._signal.read(row)
                if reading is None or reading.mode is None:
                    value = new_value(row.value or "")
                    counts[row.tag, row.kind, row.condition, value, row.description or "", reading is not None] += 1
        unfitted = [UnfittedRows(*cells, rows=count) for cells, count in counts.most_common()]
        return sorted(unfitted, key=lambda rows: not rows.makes_unknown)[:MAX_UNFITTED]

    @cached_property
    def alarms(self) -> list[AlarmSuppression]:
        """The unit's alarms, with those first that most often departed from their design."""
        found = []
        for console_id, alarms in self._alarms_by_console.items():
            timeline = self._unit_modes.timeline(self.unit, self.revision, console_id)
            spans = self._suppressed_spans(self.site.consoles.get(pk=console_id), alarms)
            authorities: dict[SuppressionDesign, Authority] = {}
            for alarm in alarms:
                design = SuppressionDesign(self.unit.name, tuple(alarm.latest.suppressed_in_modes))
                if design not in authorities:
                    authorities[design] = Authority(DesignSchedule(design, timeline))
                own = spans[self._rules.policy.key(alarm.tag, alarm.condition)]
                suppressions = [Suppression(span, authorise(span, authorities[design])) for span in own]
                found.append(AlarmSuppression(alarm, suppressions))
        return sorted(found, key=lambda one: (one.by_design - one.times, -one.times, str(one.alarm)))

    @cached_property
    def _alarms_by_console(self) -> dict[int, list[Alarm]]:
        with_a_unit = self.site.alarms.filter(retired=False, latest__mode_unit__gt="").select_related("latest")
        by_console = defaultdict(list)
        for alarm in with_a_unit:
            if fold(alarm.latest.mode_unit) == self.unit.key:
                by_console[alarm.latest.console_id].append(alarm)
        return dict(by_console)

    def _doubting_timeline(self) -> ModeTimeline:
        """The timeline as the strictest of the unit's verdicts reads it."""
        scenarios = scenario_modes_by_alarm(self.site)
        doubted = set()
        for alarms in self._alarms_by_console.values():
            for alarm in alarms:
                suppressed = alarm.latest.suppressed_in_modes
                doubted.update(doubted_modes(self.revision.modes, suppressed, scenarios.get(alarm.pk, [])))
        console_id = next(iter(self._alarms_by_console), None)
        return self._unit_modes.timeline(self.unit, self.revision, console_id).doubting(doubted)

    def _time_in(self, mode: str | None, cause: WhyUnknown) -> TimeInMode:
        periods = []
        for period in self.periods:
            if period.mode == mode and period.why_unknown == cause:
                periods.append(period)
        length = sum((period.end - period.start for period in periods), timedelta())
        share = length / (self.span.end - self.span.start) if self.span else 0
        why_unknown = UNKNOWN_BECAUSE.get(cause, "")
        return TimeInMode(mode, why_unknown, len(periods), length / HOUR, 100 * share)

    def _suppressed_spans(self, console: Console, alarms: list[Alarm]) -> dict[AlarmKey, list[Span]]:
        spans: dict[AlarmKey, list[Span]] = defaultdict(list)
        console_range = ConsoleRange(console, *self.span, terms=self._rules) if self.span else None
        extent = console_range.journal.extent if console_range and console_range.span else None
        if console_range is None or extent is None:
            return spans
        is_of_the_unit = pl.col("tag").is_in([alarm.tag_key for alarm in alarms])
        states = console_range.frame("hidden_states").filter(is_of_the_unit, pl.col("state") != "shelved")
        for tag, condition, start, end in states.select("tag", "condition", "start", "end").iter_rows():
            spans[AlarmKey(tag, condition)].append(Span(start or extent.start, end or extent.end))
        return spans
