"""A console's change list. It reads the same observations as the verdicts do."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import F, Q

from alarmreg.core.models import Console, Status
from alarmreg.dcs.models import Tick
from alarmreg.register.models import Alarm, AlarmRevision, in_batches, policy_of
from assessments.changes.lines import AlarmChanges, ChangeLine, RevisionValues
from assessments.kpis.windows import rulings_in_force
from assessments.verdicts.judge.observations import FACT_LABELS, SETTINGS, Fact
from assessments.verdicts.judge.snapshot import AlarmFacts
from assessments.verdicts.observations.observed_alarm import ObservedAlarm
from assessments.verdicts.revision_history import RevisionHistory
from assessments.verdicts.site_data import SiteData, SiteRecord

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
    site = console.site
    policy = policy_of(site)
    today = site.today()
    site_data = SiteData(SiteRecord(site, today, {}), policy, rulings_in_force(site, today))

    alarms = list(site.alarms.filter(approved__console=console))
    site_data.record.names.load(alarms)
    history = RevisionHistory()
    for batch in in_batches(alarm.pk for alarm in alarms):
        history.load_alarms(batch)
    versions = _versions(alarms)
    ticks = _latest_ticks(console)
    split_off = set(site.splits.values_list("alarm", flat=True))

    found = ChangeList(console)
    for alarm in alarms:
        own_versions = versions[alarm.pk]
        facts = AlarmFacts(tag=alarm.tag, condition=alarm.condition, **_settings_of(own_versions[-1]))
        observed = ObservedAlarm(site_data, history, alarm, facts, console.pk)
        observations = {observation.fact: observation for observation in observed.observations}
        if alarm.pk in split_off and "present" in observations and observations["present"].value is False:
            del observations["present"]  # the DCS has it under the name that it shares
        changes = AlarmChanges(alarm, own_versions, observations, ticks[alarm.pk], policy)
        found.lines.extend(changes.lines())
        if not alarm.retired:
            found.unseen.update(changes.uncompared())
    return found


def _settings_of(version: RevisionValues) -> dict[str, Any]:
    facts = [fact for fact in SETTINGS if fact in AlarmFacts.model_fields]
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
