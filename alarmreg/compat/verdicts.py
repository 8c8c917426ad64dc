"""Released names of the DCS audit, the KPIs and the verdicts that have moved or been replaced."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import polars as pl

from alarmreg.core.models import Console
from alarmreg.journal import store
from alarmreg.journal.events import EVERY_CONDITION, Journal
from alarmreg.names import NO_ALIASES, AlarmKey
from alarmreg.register.models import Alarm
from alarmreg.register.policy import Policy
from alarmreg.register.thresholds import Thresholds
from alarmreg.safety.models import Ruling
from assessments.kpis.analysis.covered_time import EARLIEST, LATEST
from assessments.kpis.analysis.state_rows import StateRows
from assessments.kpis.analysis.window import DEFAULT_THRESHOLDS, WindowSpans, choose_window, measure_window
from assessments.kpis.results import AlarmStats, Closure, ConsoleMeasurement, Exclusion
from assessments.kpis.windows import ConsoleJournal, MeasurementRules, closures_among, exclusions_among
from assessments.verdicts.credit_basis import describe_ruling
from assessments.verdicts.judge.observations import AVAILABLE, Observation
from assessments.verdicts.judge.snapshot import AlarmFacts, DcsFacts
from assessments.verdicts.observations import entries
from assessments.verdicts.observations.availability import unavailable_share
from assessments.verdicts.observations.from_journals import JournalReader
from assessments.verdicts.observations.observed_alarm import ObservedAlarm, availability_of
from assessments.verdicts.observations.timeline import ObservationTimeline
from assessments.verdicts.revision_history import RevisionHistory
from assessments.verdicts.site_data import SiteData, SiteRecord


def is_enabled(states: Mapping[str, bool | None]) -> bool | None:
    if False in states.values():
        return False
    is_blank = any(states.get(name, True) is None for name in ("enabled", "in_service"))
    return None if is_blank or states == {"status": None} else True


class Mark(NamedTuple):
    row: int
    time: datetime
    condition: str
    state: str
    starts: bool


def console_evidence(
    journal: Journal,
    *,
    until: datetime,
    thresholds: Thresholds = DEFAULT_THRESHOLDS,
    aliases: Mapping[str, str] = NO_ALIASES,
    window_days: float = 30,
    reach_days: float = 90,
    exclusions: Sequence[Exclusion] = (),
    closures: Sequence[Closure] = (),
) -> ConsoleMeasurement:
    """What one journal alone showed just before `until`, with each alarm's availability."""
    spans = choose_window(journal.coverage, until, window_days, reach_days, exclusions).spans
    window = WindowSpans(spans, spans)
    rulings: dict[str, Any] = {"exclusions": exclusions, "closures": closures}
    evidence = measure_window(journal, window, until=until, thresholds=thresholds, aliases=aliases, **rulings)
    events = journal.events.filter(pl.col("time") < until)
    past_closures = [closure for closure in closures if closure.time < until]
    return _with_availability(evidence, StateRows(events, LATEST), window, aliases, exclusions, past_closures)


def evidence_of(
    console: Console,
    policy: Policy,
    as_of: date,
    rulings: Sequence[Ruling],
    fingerprint: store.Fingerprint | None = None,
) -> ConsoleMeasurement:
    journal = ConsoleJournal.of(console, MeasurementRules(policy, as_of, rulings))
    exclusions = exclusions_among(rulings, policy)
    closures = closures_among(rulings, policy)
    aliases = policy.condition_aliases
    return _with_availability(journal.own_evidence, journal.state_rows, journal.chosen, aliases, exclusions, closures)


def with_doubts(
    conducts: Mapping[AlarmKey, AlarmStats],
    events: pl.DataFrame,
    aliases: Mapping[str, str],
    closures: Sequence[Closure],
) -> dict[AlarmKey, AlarmStats]:
    known = ConsoleMeasurement(alarms=dict(conducts))
    observed = _with_availability(known, StateRows(events, LATEST), WindowSpans(), aliases, (), closures)
    found = dict(conducts)
    for key in {*conducts, *observed.alarms}:
        if (seen := observed.conduct(key)).hidden_is_doubtful:
            doubt = AlarmStats(hidden_state=seen.hidden_state, hidden_since=seen.hidden_since, hidden_is_doubtful=True)
            found[key] = known.conduct(key).plus(doubt)
    return found


def _with_availability(
    evidence: ConsoleMeasurement,
    rows: StateRows,
    window: WindowSpans,
    aliases: Mapping[str, str],
    exclusions: Sequence[Exclusion],
    closures: Sequence[Closure],
) -> ConsoleMeasurement:
    policy = Policy().model_copy(update={"condition_aliases": aliases})
    keys: set[AlarmKey] = set()
    for tag in rows.tags:
        keys.update(policy.key(tag, row.condition) for row in rows.of(tag))
        keys.add(AlarmKey(tag, EVERY_CONDITION))
    keys |= {*evidence.alarms, *(alarm for _, alarm in (*exclusions, *closures) if alarm)}

    conducts = {}
    for key in keys:
        others = {"", *(other.condition for other in keys if other.tag == key.tag)}
        named_rows = [(entries.ReportedName(0, "", key.tag), row) for row in rows.of(key.tag)]
        found = JournalReader(entries.Identity(key, others), policy).entries(named_rows)
        for time in (time for time, alarm in closures if alarm == key):
            for fact, good in AVAILABLE.items():
                found.append(entries.TimelineEntry(Observation(fact=fact, value=good, at=time, source="ruling")))
        timeline = ObservationTimeline(found, AlarmFacts(tag=key.tag), policy, LATEST)
        excluded = [span for span, alarm in exclusions if alarm in (None, key)]
        share = unavailable_share(timeline.outages, window, excluded)
        conducts[key] = evidence.conduct(key).model_copy(update=availability_of(timeline.observations, share))

    tags = {}
    for key, stats in conducts.items():
        if key.condition == EVERY_CONDITION and stats != AlarmStats():
            tags[key.tag] = stats
    alarms = {}
    for key, stats in conducts.items():
        if stats != tags.get(key.tag, AlarmStats()):
            alarms[key] = stats
    return ConsoleMeasurement(window=evidence.window, alarms=alarms, hidden_tags=tags)


class ConsoleRecord:
    def __init__(
        self,
        console: Console,
        fingerprint: store.Fingerprint | None,
        policy: Policy,
        as_of: date,
        rulings: Sequence[Ruling],
        proposed: Mapping[int, Any],
    ) -> None:
        self.console = console
        self.policy = policy
        self.rulings = rulings
        self._plant = SiteData(SiteRecord(console.site, as_of, proposed), policy, rulings)
        self._data = self._plant.console(console.pk)
        self.evidence = evidence_of(console, policy, as_of, rulings)
        self.facts = self._data.facts
        self.other_conditions = self._data.other_conditions

    def conduct(self, alarm: Alarm) -> AlarmStats:
        return self._observe(alarm).stats

    def hidden_conditions(self, alarm: Alarm) -> tuple[str, ...]:
        return self._observe(alarm).unavailable_conditions

    def dcs(self, alarm: Alarm) -> DcsFacts | None:
        return self._data.latest_snapshot(self.policy.key(alarm.tag, alarm.condition))

    def rulings_on(self, alarm: Alarm) -> Iterator[str]:
        window_start = self.evidence.window.start if self.evidence.window else EARLIEST
        for ruling in self.rulings:
            if ruling.alarm_id in (None, alarm.pk) and (ruling.end or LATEST) > window_start:
                yield describe_ruling(ruling, self.console.site.zone)

    def _observe(self, alarm: Alarm) -> ObservedAlarm:
        history = RevisionHistory()
        history.load_alarms([alarm.pk])
        self._plant.record.names.load([alarm])
        facts = AlarmFacts.model_validate({**vars(alarm.of_record), "tag": alarm.tag, "condition": alarm.condition})
        return ObservedAlarm(self._plant, history, alarm, facts, self.console.pk)
