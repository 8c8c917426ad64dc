"""A site's consoles, under one philosophy and one set of rulings."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from alarmreg.common.spans import Span
from alarmreg.core.models import Console, Site
from alarmreg.journal import store
from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.modes.models import Unit, UnitRevision
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, SeenTag
from alarmreg.register.policy import Policy
from alarmreg.register.tag_matching import Match
from alarmreg.safety.models import Ruling
from assessments.kpis.cache import KpiCache
from assessments.kpis.modes.unit_modes import SignalRows, UnitModes
from assessments.kpis.results import Closure, Exclusion
from assessments.kpis.windows import FAST_CLOCK, ConsoleJournal, MeasurementRules, exclusions_among
from assessments.verdicts.console_data import ConsoleData, ConsoleRegister
from assessments.verdicts.observations.entries import ReportedName
from assessments.verdicts.observations.names import AlarmNames


class ApprovedUnit(NamedTuple):
    record: Unit
    revision: UnitRevision


class SiteRecord:
    """What is read once of a site's consoles and names, whatever they are then measured under."""

    def __init__(
        self,
        site: Site,
        as_of: date,
        proposed_alarms: Mapping[int, Any],
        proposed_units: Mapping[int, Any] | None = None,
    ) -> None:
        self.site = site
        self.as_of = as_of
        self.is_past_day = as_of < site.today()
        self.names = AlarmNames(site)
        self.signal_rows = SignalRows(site, site.end_of(as_of) + (timedelta() if self.is_past_day else FAST_CLOCK))
        self._proposed_alarms = proposed_alarms
        self._proposed_units = proposed_units or {}
        self._registers: dict[int, ConsoleRegister] = {}

    def register(self, console_id: int) -> ConsoleRegister:
        if console_id not in self._registers:
            until = self.site.end_of(self.as_of)
            self._registers[console_id] = ConsoleRegister(self.console(console_id), until, self._proposed_alarms)
        return self._registers[console_id]

    def console(self, pk: int) -> Console:
        return self._consoles.get(pk) or self.site.consoles.get(pk=pk)

    def kpi_cache(self, console_id: int) -> KpiCache:
        console = self.console(console_id)
        return KpiCache(console, self._fingerprints.get(console_id) or store.fingerprint(console))

    def approved_unit(self, name: str) -> ApprovedUnit | None:
        """The unit of this name, with its approved revision or the one that is taken as approved."""
        unit = self.signal_rows.unit_named(name)
        revision = self._proposed_units.get(unit.pk, unit.approved) if unit else None
        if unit is None or revision is None or revision.retires:
            return None
        return ApprovedUnit(unit, revision)

    def tags_read_in_full(self, console_id: int) -> frozenset[str]:
        """The tags whose repeated rows are read together: those of claimed alarms with a unit, and any added."""
        return frozenset(self._tags_read_in_full[console_id])

    def read_in_full(self, console_id: int, tags: Collection[str]) -> None:
        if tags:
            self._tags_read_in_full[console_id].update(tags)

    @cached_property
    def _tags_read_in_full(self) -> dict[int, set[str]]:
        claims = self.site.claims.filter(retired=False, alarm__approved__mode_unit__gt="").order_by()
        by_console = defaultdict(set)
        for console_id, tag in claims.values_list("alarm__approved__console", "alarm__tag_key"):
            by_console[console_id].add(tag)
        return by_console

    @cached_property
    def _consoles(self) -> dict[int, Console]:
        return {console.pk: console for console in self.site.consoles.all()}

    @cached_property
    def _fingerprints(self) -> dict[int, store.Fingerprint]:
        return store.fingerprints([*self._consoles.values()])


class SiteData:
    """A site's consoles, measured under one philosophy and one set of rulings.

    A ruling on an alarm holds on every console that reports the alarm, and under each of its names.
    """

    def __init__(
        self, record: SiteRecord, policy: Policy, rulings: Sequence[Ruling], ignored_rejections: Collection[Match] = ()
    ) -> None:
        self.record = record
        self.policy = policy
        self.ignored_rejections = ignored_rejections
        self._consoles: dict[int, ConsoleData] = {}
        self._by_console: dict[int, list[Ruling]] = defaultdict(list)
        self._by_alarm: dict[int, list[Ruling]] = defaultdict(list)
        self.unit_modes = UnitModes(record.signal_rows, rulings, lambda pk: self.console(pk).journal)
        for ruling in rulings:
            if ruling.kind == Ruling.Kind.MODE:
                continue  # it is on a unit, whichever console it was entered at
            self._by_console[ruling.console_id].append(ruling)
            if ruling.alarm_id:
                self._by_alarm[ruling.alarm_id].append(ruling)

    def console(self, pk: int) -> ConsoleData:
        if pk not in self._consoles:
            terms = MeasurementRules(self.policy, self.record.as_of, self._by_console[pk])
            journal = ConsoleJournal(self.record.kpi_cache(pk), terms)
            exclusions = exclusions_among(self.rulings_for(pk), self.policy)
            closures = []
            for ruling, name in self._ruled_names.get(pk, ()):
                for key in self.keys_in(journal, ruling.alarm, name):
                    if ruling.kind == Ruling.Kind.EXCLUSION:
                        exclusions.append(Exclusion(Span(ruling.start, ruling.end), key))
                    elif ruling.kind == Ruling.Kind.CLOSURE:
                        closures.append(Closure(ruling.start, key))
            self._consoles[pk] = ConsoleData(self.record.register(pk), journal, self.record.names, exclusions, closures)
        return self._consoles[pk]

    def rulings_for(self, console_id: int) -> list[Ruling]:
        """The rulings for the whole console."""
        rulings = self._by_console[console_id]
        return [ruling for ruling in rulings if ruling.alarm_id is None]

    def rulings_on(self, alarm: Alarm) -> list[Ruling]:
        return self._by_alarm.get(alarm.pk, [])

    def names_of(self, alarm: Alarm, source: str) -> list[ReportedName]:
        """Where journals, or DCS snapshots, have reported the alarm or a near match of it."""
        names = []
        for match, seen_in, console_id in self.record.names.sources_of(alarm, self.ignored_rejections):
            if seen_in == source and console_id:
                names.append(
                    ReportedName(console_id, self.record.console(console_id).name, match.tag, match.is_certain)
                )
        return names

    def keys_in(self, journal: ConsoleJournal, alarm: Alarm, name: ReportedName) -> Iterator[AlarmKey]:
        """The tags and conditions under which a journal has activations or returns that may be this alarm's."""
        identity = self.record.names.identity(alarm, self.policy)
        rows = journal.state_rows.of(name.tag)
        spellings = {row.condition for row in rows if row.kind in ("alarm", "return")}
        for key in sorted({self.policy.key(name.tag, spelling) for spelling in spellings}):
            if key.condition != EVERY_CONDITION and identity.may_be(key.condition):
                yield key

    @cached_property
    def _ruled_names(self) -> dict[int, list[tuple[Any, ReportedName]]]:
        """By console: each ruling on an alarm, with each name under which that console's journal has the alarm."""
        rulings: list[Any] = list(chain.from_iterable(self._by_alarm.values()))
        self.record.names.load(ruling.alarm for ruling in rulings)
        found = defaultdict(list)
        for ruling in rulings:
            for name in self.names_of(ruling.alarm, SeenTag.Source.JOURNAL):
                found[name.console_id].append((ruling, name))
        return found
