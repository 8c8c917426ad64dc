"""The alarms' designs at the time of a DCS snapshot, for the audit. A claimed alarm is read as its verdict reads it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone

from alarmreg.core.models import Console, Site
from alarmreg.dcs.comparison import Setting
from alarmreg.dcs.designs import USUAL, DesignedAlarms, DesignInForce, UnitMode, settings_in_mode
from alarmreg.dcs.models import DcsSnapshot
from alarmreg.modes.names import modes_among
from alarmreg.register.models import Alarm, AlarmRevision
from assessments.kpis.modes.designs import DesignSchedules, SuppressionDesign
from assessments.kpis.modes.timeline import UNKNOWN_BECAUSE, ModeTimeline
from assessments.kpis.windows import MeasurementRules
from assessments.verdicts.judge.observations import Fact
from assessments.verdicts.judge.snapshot import AlarmFacts
from assessments.verdicts.observations.observed_alarm import ObservedAlarm
from assessments.verdicts.revision_history import RevisionHistory
from assessments.verdicts.site_data import SiteData, SiteRecord


def read_designs(snapshot: DcsSnapshot, alarms: DesignedAlarms) -> dict[Alarm, DesignInForce]:
    """The function that the setting `DCS_DESIGN_READER` names. It reads under today's philosophy and rulings."""
    return SnapshotDesigns(snapshot, MeasurementRules.of(snapshot.console.site)).read(alarms)


def scenario_modes_by_alarm(site: Site) -> dict[int, list[list[str]]]:
    """For the id of each claimed alarm, the approved modes of each of its scenarios. An empty list means every mode."""
    claims = site.claims.filter(retired=False).order_by()
    found = defaultdict(list)
    for alarm_id, modes in claims.values_list("alarm", "scenario__approved__scenario_modes"):
        found[alarm_id].append(modes or [])
    return dict(found)


def doubted_modes(
    unit_modes: Sequence[str], suppressed: Sequence[str], scenarios: Sequence[Sequence[str]]
) -> list[str]:
    """The modes that count as unknown after the unit's longest stay: those that excuse an alarm, or spare it a scenario."""
    doubted = set(modes_among(unit_modes, suppressed))
    for scenario_modes in scenarios:
        if exposed := modes_among(unit_modes, scenario_modes):
            doubted |= set(unit_modes) - set(exposed)
    return [mode for mode in unit_modes if mode in doubted]


def site_data_for(console: Console, rules: MeasurementRules, units: Mapping[int, Any] | None = None) -> SiteData:
    return SiteData(SiteRecord(console.site, rules.as_of, {}, units), rules.policy, rules.rulings)


class SnapshotDesigns:
    """Reads the designs for one snapshot. `units` has, by id, any revisions to take in place of the approved ones."""

    def __init__(self, snapshot: DcsSnapshot, rules: MeasurementRules, units: Mapping[int, Any] | None = None) -> None:
        self.console = snapshot.console
        self.taken_at = snapshot.taken_at or timezone.now()  # one that is not saved may have no time
        self.policy = rules.policy
        self.site_data = site_data_for(self.console, rules, units)
        self.scenarios = scenario_modes_by_alarm(self.console.site)
        self._timelines: dict[tuple[ModeTimeline, tuple[str, ...]], ModeTimeline] = {}

    def read(self, alarms: DesignedAlarms) -> dict[Alarm, DesignInForce]:
        designs = [SuppressionDesign.of(revision) for revision, _ in alarms.values()]
        schedules = DesignSchedules(self.site_data.unit_modes, self.policy, self.console.pk, designs)
        found = {}
        for alarm, (revision, setting) in alarms.items():
            in_force = self._by_mode(alarm, revision, setting)
            if alarm.pk not in self.scenarios and setting.is_unavailable and self._without_a_mode(revision, schedules):
                in_force = in_force._replace(may_be_disabled=True, may_be_suppressed=True)
            found[alarm] = in_force
        return found

    def _without_a_mode(self, revision: AlarmRevision, schedules: DesignSchedules) -> bool:
        """Whether a trigger or logic allowed suppression. A snapshot cannot tell how long the logic has acted."""
        design = SuppressionDesign.of(revision)._replace(mode_unit="", suppressed_in_modes=())
        return schedules.of(design).release_of(self.taken_at) is not None

    def _by_mode(self, alarm: Alarm, revision: AlarmRevision, setting: Setting) -> DesignInForce:
        scenarios = self.scenarios.get(alarm.pk, [])
        timeline = self._timeline(revision, scenarios)
        if timeline is None:
            return DesignInForce()
        period = timeline.at(self.taken_at)
        unit_mode = UnitMode(revision.mode_unit, period.mode, UNKNOWN_BECAUSE.get(period.why_unknown, ""))
        suppressed_modes = modes_among(timeline.modes, revision.suppressed_in_modes)

        def is_allowed(fact: Fact, is_unavailable: bool) -> bool:
            if not is_unavailable or timeline.allowed_until(self.taken_at, suppressed_modes) is None:
                return False
            start = self._unavailable_since(alarm, fact) if scenarios else self.taken_at
            due = timeline.allowed_until(start, suppressed_modes)
            return due is not None and self.taken_at < due

        if period.mode is None:
            exposed = []
            for modes in scenarios:
                exposed.append(modes_among(timeline.modes, modes) or timeline.modes)
            return DesignInForce(unit_mode, exposed or [[USUAL]])
        is_log_only = self.policy.is_log_only(settings_in_mode(revision, period.mode).priority)
        return DesignInForce(
            unit_mode,
            [[period.mode]],
            may_be_disabled=is_allowed("enabled", setting.enabled is False),
            may_be_suppressed=is_allowed("suppressed", bool(setting.suppressed)),
            may_be_lowered=is_log_only or period.mode in suppressed_modes,
        )

    def _timeline(self, revision: AlarmRevision, scenarios: Sequence[Sequence[str]]) -> ModeTimeline | None:
        unit = self.site_data.record.approved_unit(revision.mode_unit)
        if unit is None:
            return None
        timeline = self.site_data.unit_modes.timeline(*unit, self.console.pk)
        doubted = tuple(doubted_modes(timeline.modes, revision.suppressed_in_modes, scenarios))
        if (timeline, doubted) not in self._timelines:
            self._timelines[timeline, doubted] = timeline.doubting(doubted)
        return self._timelines[timeline, doubted]

    def _unavailable_since(self, alarm: Alarm, fact: Fact) -> datetime:
        """When the outage began that the snapshot found. One that began outside the design is not excused by it."""
        history = RevisionHistory()
        history.load_alarms([alarm.pk])
        self.site_data.record.names.load([alarm])
        facts = AlarmFacts(tag=alarm.tag, condition=alarm.condition)
        outages = ObservedAlarm(self.site_data, history, alarm, facts, self.console.pk).timeline.outages_of(fact)
        starts = [start for start, end, _ in outages if start <= self.taken_at < end]
        return min(starts, default=self.taken_at)
