"""A console's change list. It reads the same observations as the verdicts do."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from django.db.models import F, Q
from django.utils import timezone

from alarmreg.core.models import Console, Status
from alarmreg.dcs.models import Tick
from alarmreg.register.models import Alarm, AlarmRevision, in_batches
from assessments.changes.lines import AlarmChanges, ChangeLine, RevisionValues
from assessments.changes.mode_lines import ModeChanges, design_line, without_designed_suppression
from assessments.kpis.modes.designs import DesignSchedules
from assessments.kpis.windows import MeasurementRules
from assessments.verdicts.judge.observations import FACT_LABELS, SETTINGS, Fact
from assessments.verdicts.judge.snapshot import AlarmFacts
from assessments.verdicts.observations.observed_alarm import ObservedAlarm
from assessments.verdicts.observations.snapshot_designs import scenario_modes_by_alarm, site_data_for
from assessments.verdicts.revision_history import RevisionHistory

DECIDED = (Status.APPROVED, Status.RETIRED)


class Uncompared(NamedTuple):
    fact: Fact
    label: str
    alarms: int  # that have an approved value for it, which nothing in the DCS has shown


@dataclass
class ChangeList:
    console: Console
    lines: list[ChangeLine] = field(default_factory=list)
    unseen: Counter[Fact] = field(default_factory=Counter)

    def in_state(self, state: str) -> list[ChangeLine]:
        return [line for line in self.lines if line.state == state]

    @property
    def open(self) -> list[ChangeLine]:
        return self.in_state("open")

    @property
    def ticked(self) -> list[ChangeLine]:
        return self.in_state("ticked")

    @property
    def uncompared(self) -> list[Uncompared]:
        rows = []
        for fact in SETTINGS:
            if self.unseen[fact]:
                rows.append(Uncompared(fact, FACT_LABELS[fact], self.unseen[fact]))
        return rows


def change_list_of(console: Console) -> ChangeList:
    alarms = list(console.site.alarms.filter(approved__console=console))
    reader = ChangeReader(console, alarms)
    found = ChangeList(console)
    for alarm in alarms:
        reader.add_lines_of(alarm, found)
    return found


class ChangeReader:
    """Reads once what the lines of a console's alarms are made from."""

    def __init__(self, console: Console, alarms: list[Alarm]) -> None:
        site = console.site
        rules = MeasurementRules.of(site)
        self.console = console
        self.policy = rules.policy
        self.site_data = site_data_for(console, rules)
        self.site_data.record.names.load(alarms)
        self.history = RevisionHistory()
        for batch in in_batches(alarm.pk for alarm in alarms):
            self.history.load_alarms(batch)
        self.versions = _versions(alarms)
        self.ticks = _latest_ticks(console)
        self.split_off = set(site.splits.values_list("alarm", flat=True))
        self.scenarios = scenario_modes_by_alarm(site)

        designs = {alarm: self.versions[alarm.pk][-1].design for alarm in alarms}
        self.schedules = DesignSchedules(self.site_data.unit_modes, self.policy, console.pk, designs.values())
        self.site_data.record.read_in_full(console.pk, [alarm.tag_key for alarm in alarms if designs[alarm].mode_unit])

    def add_lines_of(self, alarm: Alarm, found: ChangeList) -> None:
        versions = self.versions[alarm.pk]
        current = versions[-1]
        ticks = self.ticks[alarm.pk]
        facts = AlarmFacts(tag=alarm.tag, condition=alarm.condition, **_settings_of(current))

        @cache
        def observe(modes: tuple[str, ...]) -> ObservedAlarm:
            return ObservedAlarm(self.site_data, self.history, alarm, facts, self.console.pk, modes)

        by_mode = ModeChanges(versions, observe, self.scenarios.get(alarm.pk, []))
        observations = by_mode.usual_observations()
        if alarm.pk in self.split_off and "present" in observations and observations["present"].value is False:
            del observations["present"]  # the DCS has it under the name that it shares
        if current.design.suppresses and alarm.pk not in self.scenarios and not alarm.retired:
            observations = without_designed_suppression(observations, self.schedules.of(current.design), timezone.now())

        changes = AlarmChanges(alarm, versions, observations, ticks, self.policy)
        found.lines.extend(changes.lines())
        if alarm.retired:
            return
        found.lines.extend(by_mode.lines(ticks))
        if line := design_line(changes):
            found.lines.append(line)
        found.unseen.update(changes.uncompared())


def _settings_of(version: RevisionValues) -> dict[str, Any]:
    facts = AlarmFacts.model_fields.keys() & {*SETTINGS, *AlarmRevision.MODE_FIELDS}
    return {fact: getattr(version, fact) for fact in facts}


def _versions(alarms: list[Alarm]) -> dict[int, list[RevisionValues]]:
    """Each alarm's first revision and its approved ones, oldest first, by the alarm's id."""
    columns = list(RevisionValues._fields)
    columns[columns.index("decided_by")] = "decided_by__username"
    revisions = AlarmRevision.objects.filter(Q(number=1) | Q(status__in=DECIDED)).order_by("number")
    found = defaultdict(list)
    for batch in in_batches(alarm.pk for alarm in alarms):
        for alarm_id, status, *values in revisions.filter(record__in=batch).values_list("record", "status", *columns):
            version = RevisionValues._make(values)
            found[alarm_id].append(version if status in DECIDED else version._replace(decided_at=None))
    return found


def _latest_ticks(console: Console) -> dict[int, dict[str, Tick]]:
    """The console's latest ticks, by the alarm's id and the fact."""
    ticks = console.site.ticks.filter(revision__record__approved__console=console).select_related("ticked_by")
    found: dict[int, dict[str, Tick]] = defaultdict(dict)
    for tick in ticks.annotate(alarm_id=F("revision__record")):
        found[tick.alarm_id][tick.fact] = tick
    return found
