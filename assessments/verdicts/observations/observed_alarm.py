"""All that is known of one alarm in the DCS, whichever console or file it came from."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property, partial

from django.utils import timezone

from alarmreg.common.spans import Span
from alarmreg.dcs.history import ActiveSnapshot
from alarmreg.journal.events import EVERY_CONDITION, STATE_OF
from alarmreg.names import CONDITION_SPELLINGS, AlarmKey, canonical_condition
from alarmreg.register.models import Alarm, SeenTag
from alarmreg.safety.models import Ruling
from assessments.kpis.analysis.covered_time import LATEST, CoveredTime
from assessments.kpis.analysis.state_rows import StateRow
from assessments.kpis.flood_demands import Demand
from assessments.kpis.results import AlarmStats, YearOfDemands
from assessments.verdicts.judge.mode_facts import ExposureFacts
from assessments.verdicts.judge.observations import UNAVAILABLE_STATES, Observation
from assessments.verdicts.judge.snapshot import AlarmFacts
from assessments.verdicts.observations.availability import time_unavailable, unavailable_share
from assessments.verdicts.observations.entries import Identity, ReportedName, TimelineEntry
from assessments.verdicts.observations.exposure import Exposure
from assessments.verdicts.observations.from_journals import JournalReader, NamedRow, in_order
from assessments.verdicts.observations.from_rulings import ruling_entries
from assessments.verdicts.observations.from_snapshots import snapshot_entries
from assessments.verdicts.observations.mode_summary import exposure_facts
from assessments.verdicts.observations.settings_by_mode import SettingsByMode
from assessments.verdicts.observations.timeline import ObservationTimeline, UnavailablePeriod
from assessments.verdicts.revision_history import RevisionHistory
from assessments.verdicts.site_data import SiteData

NAMELESS_CONDITIONS = ("TRIP", "ALARM", "ALM", "DSC")  # what systems call the one condition of a discrete alarm
ACTIVATIONS_LOOK_BACK = timedelta(days=365)


class ObservedAlarm:
    """One alarm's observations and statistics, for a scenario that can happen in `scenario_modes`, or in any mode."""

    def __init__(
        self,
        site_data: SiteData,
        history: RevisionHistory,
        alarm: Alarm,
        facts: AlarmFacts,
        console_id: int,
        scenario_modes: Sequence[str] = (),
    ) -> None:
        self.site_data = site_data
        self.history = history
        self.alarm = alarm
        self.facts = facts
        self.console = site_data.console(console_id)
        self.identity = site_data.record.names.identity(alarm, site_data.policy)
        self.rulings = site_data.rulings_on(alarm)

        self.until = self.console.journal.until if site_data.record.is_past_day else LATEST
        self.now = timezone.now()
        self.judged_at = min(self.now, self.until)

        self.unit = site_data.record.approved_unit(facts.mode_unit)
        self.exposure = self._exposure(scenario_modes)
        self.window = self.console.journal.chosen
        self.availability_window = self.exposure.window if self.exposure else self.window

    def _exposure(self, scenario_modes: Sequence[str]) -> Exposure | None:
        if self.unit is None:
            return None
        unit, revision = self.unit
        return Exposure(
            self.site_data.unit_modes.timeline(unit, revision, self.console.console.pk),
            self.console.journal,
            unit_modes=revision.modes,
            scenario_modes=scenario_modes,
            suppressed_modes=self.facts.suppressed_in_modes,
            excluded=self.excluded,
        )

    @cached_property
    def journal_names(self) -> list[ReportedName]:
        """The names under which journals report it.

        Its own console is always asked, since a row of a change may be all that it has of the tag.
        """
        own = self._name_on(self.console.console.pk)
        return list(dict.fromkeys([own, *self.site_data.names_of(self.alarm, SeenTag.Source.JOURNAL)]))

    @cached_property
    def rows(self) -> list[NamedRow]:
        found = []
        for name in self.journal_names:
            for row in self._rows_of(name):
                if row.time < self.until:
                    found.append((name, row))
        return in_order(found) if len(self.journal_names) > 1 else found

    @cached_property
    def timeline(self) -> ObservationTimeline:
        entries = JournalReader(self.identity, self.site_data.policy).entries(self.rows)
        turning_points = {entry.at for entry in entries if entry.switch}
        entries += self._snapshot_entries(turning_points)
        entries += ruling_entries(self.rulings)
        if self.exposure:
            by_mode = SettingsByMode(self.exposure, self.facts, self.site_data.policy, self.judged_at)
            entries = by_mode.deciding(entries)
        return ObservationTimeline(entries, self.facts, self.site_data.policy, self.now)

    @cached_property
    def observations(self) -> tuple[Observation, ...]:
        if self.exposure is None:
            return self.timeline.observations
        return self.timeline.observations_under(partial(self.exposure.still_allows, now=self.judged_at))

    @property
    def unavailable_since(self) -> datetime | None:
        """When the earliest outage began that still goes on, and that its design does not allow."""
        starts = []
        for observation in self.observations:
            if observation.is_unavailable:
                outages = self.timeline.outages_of(observation.fact)
                starts += [outage.start for outage in outages if outage.end == LATEST]
        return min(starts, default=None)

    @property
    def holds_until(self) -> datetime | None:
        """When the mere passing of time changes what is observed."""
        due = self.timeline.good_news_due or LATEST
        if self.exposure:
            due = min(due, self.exposure.timeline.at(self.now).end)
        return None if due == LATEST else due

    @cached_property
    def exposure_facts(self) -> ExposureFacts | None:
        return exposure_facts(self.exposure, self.timeline, self.judged_at) if self.exposure else None

    @cached_property
    def excluded(self) -> list[Span]:
        """The periods that rulings leave out, for the alarm or for its console."""
        rulings = [*self.rulings, *self.site_data.rulings_for(self.console.console.pk)]
        spans = []
        for ruling in rulings:
            if ruling.kind == Ruling.Kind.EXCLUSION and ruling.end:
                spans.append(Span(ruling.start, ruling.end))
        return spans

    @cached_property
    def rulings_in_effect(self) -> list[Ruling]:
        """The rulings on the alarm, or on a console that reports it, but for those that the window has left behind."""
        own_console = self.console.console.pk
        rulings = [*self.site_data.rulings_for(own_console), *self.rulings]
        reporting_consoles = {name.console_id for name, _ in self.rows}
        for console_id in sorted(reporting_consoles - {own_console}):
            for ruling in self.site_data.rulings_for(console_id):
                if ruling.kind != Ruling.Kind.ATTESTATION:
                    rulings.append(ruling)
        if self.unit:
            rulings += self.site_data.unit_modes.rulings_on(self.unit.record)
        return [ruling for ruling in rulings if not self._has_lapsed(ruling)]

    def _has_lapsed(self, ruling: Ruling) -> bool:
        if ruling.kind == Ruling.Kind.MODE and self.exposure:
            return self._is_left_behind(self.exposure.timeline.at(ruling.start).end)
        return ruling.end is not None and self._is_left_behind(ruling.end)

    def _is_left_behind(self, time: datetime) -> bool:
        """Whether a time is before a full window. A short one would have reached back, but for what was left out."""
        is_full = CoveredTime(self.window.filled).length >= timedelta(days=self.site_data.policy.limits.window_days)
        return is_full and time <= self.availability_window.filled[0].start

    def share_of(self, outages: Sequence[UnavailablePeriod]) -> float:
        left_out = self.exposure.left_out if self.exposure else self.excluded
        return unavailable_share(outages, self.availability_window, left_out, self.judged_at)

    @property
    def excluded_outage_h(self) -> float:
        spans = [span for span in self.excluded if not self._is_left_behind(span.end)]
        return time_unavailable(self.timeline.outages, spans) / timedelta(hours=1) if spans else 0

    @cached_property
    def stats(self) -> AlarmStats:
        """How much of a nuisance it was, and how available."""
        availability = availability_of(self.observations, self.share_of(self.timeline.outages))
        return self._nuisance().model_copy(update=availability)

    @cached_property
    def past_year(self) -> YearOfDemands:
        annunciations = 0
        in_floods = 0
        for console_id, key in self._activated_as:
            year = self.site_data.console(console_id).flood_demands.of(key)
            annunciations += year.annunciations
            in_floods += year.in_floods
        return YearOfDemands(annunciations=annunciations, in_floods=in_floods)

    def latest_demands(self) -> list[Demand]:
        """Its latest annunciations, the newest first, each with what else annunciated then."""
        demands = []
        for console_id, key in self._activated_as:
            demands += self.site_data.console(console_id).flood_demands.latest(key)
        return sorted(demands, key=lambda demand: demand.at, reverse=True)

    @cached_property
    def _activated_as(self) -> list[tuple[int, AlarmKey]]:
        """Each console and name under which it has been activated. Rows that were sent to two consoles count once."""
        found: dict[tuple[AlarmKey, datetime], tuple[int, AlarmKey]] = {}
        for (name, key), last in self.last_rows.items():
            if "alarm" in last:
                found.setdefault((key, last["alarm"]), (name.console_id, key))
        return list(found.values())

    @property
    def unavailable_as(self) -> tuple[str, ...]:
        """The states that make up its share of time unavailable, the longest first."""
        if not self.stats.hidden_share:
            return ()
        shares = {}
        for fact, state in UNAVAILABLE_STATES.items():
            if share := self.share_of(self.timeline.outages_of(fact)):
                shares[state] = share
        return tuple(sorted(shares, key=lambda state: shares[state], reverse=True))

    @property
    def unavailable_conditions(self) -> tuple[str, ...]:
        """The tag's other conditions that are left unavailable, and may be this alarm under another name.

        `HI` and `LO` are plainly two alarms, but `PAH` or `High Level` may be `HI` if the journal never has both.
        """
        own = self.identity.key.condition
        if not own:
            return ()
        logged = set()
        for name, row in self.rows:
            if row.kind in ("alarm", *STATE_OF) or row.hidden:
                logged.add(self._key(name, row).condition)
        if own in logged:
            return ()
        found = []
        for condition in sorted(logged - {"", EVERY_CONDITION, *self.identity.sibling_conditions}):
            if _may_be_another_name_for(own, condition) and self._is_left_unavailable(condition):
                found.append(condition)
        return tuple(found)

    def _is_left_unavailable(self, condition: str) -> bool:
        rows = []
        for name, row in self.rows:
            if self._key(name, row).condition == condition:
                rows.append((name, row))
        identity = Identity(AlarmKey(self.identity.key.tag, condition))
        entries = JournalReader(identity, self.site_data.policy).entries(rows)
        entries += ruling_entries(self.rulings)
        timeline = ObservationTimeline(entries, self.facts, self.site_data.policy, self.now)
        return any(observation.is_unavailable for observation in timeline.observations)

    @cached_property
    def last_rows(self) -> dict[tuple[ReportedName, AlarmKey], dict[str, datetime]]:
        """For each name and condition that may be this alarm's: when it last logged an `alarm`, and a `return`."""
        found: dict[tuple[ReportedName, AlarmKey], dict[str, datetime]] = defaultdict(dict)
        for name, row in self.rows:
            if row.kind in ("alarm", "return"):
                key = self._key(name, row)
                if self.identity.may_be(key.condition):
                    found[name, key][row.kind] = row.time
        return found

    def _snapshot_entries(self, near: set[datetime]) -> Iterator[TimelineEntry]:
        """Each console that has had the alarm is asked, since its snapshots may lack it."""
        homes = {self.console.console.pk, *self.history.consoles_of(self.alarm.pk)}
        names = [*map(self._name_on, sorted(homes)), *self.site_data.names_of(self.alarm, SeenTag.Source.SNAPSHOT)]
        by_console = defaultdict(list)
        for name in dict.fromkeys(names):
            by_console[name.console_id].append(name)
        for console_id, own_names in by_console.items():
            history = self.site_data.record.register(console_id).settings
            yield from snapshot_entries(
                history,
                own_names,
                self.identity,
                self.site_data.policy,
                near=near | self._last_in_each_mode(history.exports),
                was_its_console=partial(self._was_on, console_id) if console_id in homes else lambda export: False,
            )

    def _last_in_each_mode(self, snapshots: Sequence[ActiveSnapshot]) -> set[datetime]:
        """When the last snapshot of each operating mode was taken."""
        if self.exposure is None:
            return set()
        last = {}
        for snapshot in snapshots:
            last[self.exposure.timeline.at(snapshot.taken_at).mode] = snapshot.taken_at
        return set(last.values())

    def _was_on(self, console_id: int, export: ActiveSnapshot) -> bool:
        return self.history.was_on(self.alarm.pk, console_id, export.taken_at, export.imported_at)

    def _nuisance(self) -> AlarmStats:
        """Its statistics under all of its names.

        Another console's window may be old, so what lies before this one's is left out.
        """
        total = None
        counted = set()
        for (name, key), last in self.last_rows.items():
            activated_at = last.get("alarm")
            if (key, activated_at) in counted:
                continue  # the same rows, sent to two consoles
            counted.add((key, activated_at))
            conduct = self.site_data.console(name.console_id).evidence.conduct(key)
            if name.console_id != self.console.console.pk and self._is_before_the_window(activated_at):
                conduct = AlarmStats(times_stale=min(conduct.times_stale, int(self.is_still_active(activated_at))))
            total = total.plus(conduct) if total else conduct
        return total or AlarmStats()

    def _is_before_the_window(self, time: datetime | None) -> bool:
        return bool(self.window.filled) and (time is None or time < self.window.filled[0].start)

    def is_still_active(self, activated_at: datetime | None) -> bool:
        """Whether no console has logged a later activation or return."""
        if activated_at is None:
            return False
        last_times = [max(last.values()) for last in self.last_rows.values()]
        return max(last_times) == activated_at

    def _rows_of(self, name: ReportedName) -> Sequence[StateRow]:
        journal = self.site_data.console(name.console_id).journal
        if not self.availability_window.filled:
            return journal.state_rows.of(name.tag)
        start = self.availability_window.filled[0].start
        if self.exposure is None:
            return journal.state_rows_since(start).of(name.tag)
        in_full = self.site_data.record.tags_read_in_full(name.console_id) | {name.tag}
        rows = journal.state_rows_since(start, in_full).of(name.tag)
        # Of earlier months only the last activation is carried. One in another mode must not hide one in the scenario's.
        if any(row.time < start and self._has_another_priority(name, row) for row in rows):
            return journal.state_rows_since(start - ACTIVATIONS_LOOK_BACK, in_full).of(name.tag)
        return rows

    def _has_another_priority(self, name: ReportedName, row: StateRow) -> bool:
        """Whether the row activates the alarm at a priority that some mode of the scenario does not have."""
        if self.exposure is None or row.kind != "alarm" or not self.identity.may_be(self._key(name, row).condition):
            return False
        policy = self.site_data.policy
        rank = policy.rank(row.priority) if row.priority else None
        if rank is None:
            return row.log_only
        return any(rank != policy.rank(self.facts.in_mode(mode).priority) for mode in self.exposure.scenario_modes)

    def _name_on(self, console_id: int) -> ReportedName:
        return ReportedName(console_id, self.site_data.record.console(console_id).name, self.alarm.tag_key)

    def _key(self, name: ReportedName, row: StateRow) -> AlarmKey:
        return self.site_data.policy.key(name.tag, row.condition)


def _may_be_another_name_for(own: str, logged: str) -> bool:
    if own not in CONDITION_SPELLINGS:
        return True
    words = {canonical_condition(word) for word in re.findall(r"[^\W_]+", logged)}
    return logged not in CONDITION_SPELLINGS and bool(words & {own, *NAMELESS_CONDITIONS})


def availability_of(observations: Sequence[Observation], share: float) -> dict[str, object]:
    """The fields of `AlarmStats` that sum up the observations."""
    states = []
    for observation in observations:
        is_bad_news = observation.is_unavailable or observation.is_unknown
        if observation.fact in UNAVAILABLE_STATES and is_bad_news:
            states.append(observation)
    worst = max(states, key=lambda one: (one.is_unavailable, one.at), default=None)
    return {
        "hidden_share": share,
        "hidden_state": UNAVAILABLE_STATES[worst.fact] if worst else None,
        "hidden_since": worst.at if worst else None,
        "hidden_is_doubtful": worst is not None and worst.is_unknown,
        "last_activation_log_only": any(one.is_log_only for one in observations),
    }
