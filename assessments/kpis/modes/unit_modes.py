"""The mode timelines of a site's units, from the event store and the approvers' rulings."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise
from typing import Self

from alarmreg.common.spans import Span, union
from alarmreg.core.models import Console, Site
from alarmreg.journal import store
from alarmreg.journal.coverage import MAX_SILENCE, gaps
from alarmreg.journal.events import PERIOD
from alarmreg.journal.models import Heard
from alarmreg.journal.store.tag_rows import rows_of_tags
from alarmreg.modes.models import Unit, UnitRevision
from alarmreg.modes.names import mode_named
from alarmreg.names import fold
from alarmreg.register.models import in_batches
from alarmreg.safety.models import Ruling
from assessments.kpis.analysis.covered_time import EARLIEST, LATEST, CoveredTime
from assessments.kpis.modes.signal import ModeSignal, SignalRow
from assessments.kpis.modes.timeline import ModeChange, ModeTimeline
from assessments.kpis.windows import ConsoleJournal, MeasurementRules


def signal_of(unit: Unit, revision: UnitRevision) -> ModeSignal:
    return ModeSignal(unit.name, revision.modes, revision.mode_rules)


def signal_tags(unit: Unit, revision: UnitRevision) -> set[str]:
    """The folded tags whose rows can tell the unit's mode."""
    return {unit.key, *(fold(rule["tag"]) for rule in revision.rules)}


def consoles_with(site: Site, tags: set[str]) -> dict[Console, frozenset[str]]:
    """Which of these folded tags each console's journal has, or may have.

    Earlier releases did not note a tag that has only changes and messages, so one that is noted nowhere is looked for
    everywhere. A unit's own rows have always been noted.
    """
    if not tags:
        return {}
    by_console = defaultdict(set)
    unheard = tags - set(site.units.values_list("key", flat=True))
    for batch in in_batches(tags):
        for console_id, tag in Heard.objects.filter(console__site=site, tag__in=batch).values_list("console", "tag"):
            by_console[console_id].add(tag)
            unheard.discard(tag)
    found = {}
    for console in site.consoles.order_by("pk"):
        if own := by_console[console.pk] | unheard:
            found[console] = frozenset(own)
    return found


def conflicts_among(changes: Sequence[ModeChange]) -> list[ModeChange]:
    """A change to unknown wherever two consoles' journals leave the unit in different modes at one instant."""
    if len({change.console_id for change in changes}) < 2:
        return []
    told: dict[datetime, dict[int | None, str | None]] = defaultdict(dict)
    for change in changes:
        told[change.at][change.console_id] = change.mode
    conflicts = []
    for time, by_console in told.items():
        if len(set(by_console.values())) > 1:
            conflicts.append(ModeChange(time, None, "conflict", next(iter(by_console))))
    return conflicts


class SignalRows:
    """The rows that tell of a site's units, whichever console logged them. Each console is read once, for all units."""

    def __init__(self, site: Site, until: datetime) -> None:
        self.site = site
        self.until = until
        self._consoles: dict[frozenset[str], dict[Console, frozenset[str]]] = {}
        self._rows: dict[tuple[int, frozenset[str]], dict[str, list[SignalRow]]] = {}

    @cached_property
    def units(self) -> dict[str, Unit]:
        """The units in use, by their folded names."""
        units = self.site.units.filter(retired=False).select_related("approved__decided_by")
        return {unit.key: unit for unit in units}

    def unit_named(self, name: str) -> Unit | None:
        return self.units.get(fold(name)) if name else None

    def of(self, signal: ModeSignal) -> dict[int, list[SignalRow]]:
        """The rows of the signal's tags, oldest first, by the id of the console that logged them."""
        is_approved = signal.tags <= self._approved_tags
        heard = self._heard_of_approved if is_approved else consoles_with(self.site, signal.tags)
        found = {}
        for console, tags in heard.items():
            rows = []
            for tag in sorted(tags & signal.tags):
                rows += self._by_tag(console, tags).get(tag, [])
            if rows:
                found[console.pk] = sorted(rows, key=lambda row: row.time)
        return found

    def of_tag(self, tag: str, read_with: Iterable[str] = ()) -> dict[int, list[SignalRow]]:
        """One folded tag's rows, by console. The tags to `read_with` it will be asked for next."""
        together = frozenset({tag, *read_with})
        if together not in self._consoles:
            self._consoles[together] = consoles_with(self.site, set(together))
        found = {}
        for console, tags in self._consoles[together].items():
            if rows := self._by_tag(console, tags).get(tag):
                found[console.pk] = rows
        return found

    @cached_property
    def _approved_tags(self) -> set[str]:
        tags: set[str] = set()
        for unit in self.units.values():
            if unit.approved:
                tags |= signal_tags(unit, unit.approved)
        return tags

    @cached_property
    def _heard_of_approved(self) -> dict[Console, frozenset[str]]:
        return consoles_with(self.site, self._approved_tags)

    def _by_tag(self, console: Console, tags: frozenset[str]) -> dict[str, list[SignalRow]]:
        if (console.pk, tags) not in self._rows:
            by_tag = defaultdict(list)
            for cells in rows_of_tags(console, tags, self.until).select(SignalRow._fields).iter_rows():
                row = SignalRow(*cells)
                by_tag[row.tag].append(row)
            self._rows[console.pk, tags] = by_tag
        return self._rows[console.pk, tags]


class UnitModes:
    """The timelines of a site's units under one set of rulings."""

    def __init__(
        self, rows: SignalRows, rulings: Sequence[Ruling], journal_of: Callable[[int], ConsoleJournal]
    ) -> None:
        self.rows = rows
        self.rulings = [ruling for ruling in rulings if ruling.kind == Ruling.Kind.MODE]
        self._journal_of = journal_of
        self._timelines: dict[tuple[int, int | None, int | None], ModeTimeline] = {}
        self._covered: dict[int, CoveredTime] = {}

    @classmethod
    def of(cls, site: Site, rules: MeasurementRules | None = None) -> Self:
        """Under the site's own philosophy and rulings."""
        rules = rules or MeasurementRules.of(site)

        def journal_of(console_id: int) -> ConsoleJournal:
            return ConsoleJournal.of(site.consoles.get(pk=console_id), rules)

        return cls(SignalRows(site, site.end_of(rules.as_of)), rules.rulings, journal_of)

    def approved_timeline(self, unit_name: str, console_id: int | None = None) -> ModeTimeline | None:
        """The timeline of the unit with this name, or None if no such unit is approved."""
        unit = self.rows.unit_named(unit_name)
        if unit is None or unit.approved is None:
            return None
        return self.timeline(unit, unit.approved, console_id)

    def timeline(self, unit: Unit, revision: UnitRevision, console_id: int | None = None) -> ModeTimeline:
        """The unit's modes as this revision reads them. The revision need not be approved, or saved.

        `console_id` is that of the alarms for which it is wanted. If their journal goes on for over a day after the
        journal that tells the mode has stopped, that is a gap.
        """
        key = (unit.pk, revision.pk, console_id)
        if revision.pk is None or key not in self._timelines:
            changes = [*self._logged(unit, revision), *self._ruled(unit, revision)]
            changes.sort(key=lambda change: change.at)
            changes += self._gaps_after(changes, console_id)
            self._timelines[key] = ModeTimeline(changes, timedelta(days=revision.longest_stay_days), revision.modes)
        return self._timelines[key]

    def rulings_on(self, unit: Unit) -> list[Ruling]:
        return [ruling for ruling in self.rulings if ruling.unit_id == unit.pk]

    def _logged(self, unit: Unit, revision: UnitRevision) -> list[ModeChange]:
        signal = signal_of(unit, revision)
        changes = []
        for console_id, rows in self.rows.of(signal).items():
            for row in rows:
                if reading := signal.read(row):
                    changes.append(ModeChange(row.time, reading.mode, reading.why_unknown, console_id))
        return [*changes, *conflicts_among(changes)]

    def _ruled(self, unit: Unit, revision: UnitRevision) -> list[ModeChange]:
        changes = []
        for ruling in self.rulings_on(unit):
            mode = mode_named(ruling.mode, revision.modes)
            changes.append(ModeChange(ruling.start, mode, "" if mode else "unlisted"))
        return changes

    def _gaps_after(self, changes: Sequence[ModeChange], alarms_console_id: int | None) -> list[ModeChange]:
        """A change to unknown at the first long gap after each change, in the journal that last told the mode."""
        gap_starts: dict[int, list[datetime]] = {}
        found = []
        console_id = alarms_console_id
        for change, following in pairwise([*changes, ModeChange(LATEST, None)]):
            console_id = change.console_id or console_id
            if console_id is None:
                continue
            if console_id not in gap_starts:
                gap_starts[console_id] = self._long_gap_starts(console_id, alarms_console_id)
            starts = gap_starts[console_id]
            index = bisect_right(starts, change.at)
            if self._is_in_a_long_gap(change, following.at, alarms_console_id):
                found.append(ModeChange(change.at + PERIOD, None, "gap"))
            elif index < len(starts) and starts[index] < following.at:
                found.append(ModeChange(starts[index], None, "gap"))
        return found

    def _is_in_a_long_gap(self, change: ModeChange, next_at: datetime, alarms_console_id: int | None) -> bool:
        """Whether a row added no covered time, as in a log of modes alone, and over a day without a journal follows it."""
        day_after = Span(change.at, change.at + MAX_SILENCE)
        if change.console_id is None or next_at <= day_after.end:
            return False
        alarms_extent = self._covered_by(alarms_console_id or change.console_id).extent
        if alarms_extent is None or alarms_extent.end <= day_after.end:
            return False
        return not self._covered_by(change.console_id).inside(day_after).spans

    def _long_gap_starts(self, console_id: int, alarms_console_id: int | None) -> list[datetime]:
        covered = self._covered_by(console_id)
        missing = list(gaps(covered.spans))
        alarms_extent = self._covered_by(alarms_console_id).extent if alarms_console_id else None
        if covered.extent and alarms_extent and alarms_extent.end > covered.extent.end:
            missing.append(Span(covered.extent.end, alarms_extent.end))
        for silence in self._journal_of(console_id).last_year.silences:
            missing.append(Span(silence.start, silence.end))
        return [gap.start for gap in union(missing) if gap.end - gap.start > MAX_SILENCE]

    def _covered_by(self, console_id: int) -> CoveredTime:
        if console_id not in self._covered:
            coverage = store.coverage(self._journal_of(console_id).console)
            self._covered[console_id] = CoveredTime(coverage).inside(Span(EARLIEST, self.rows.until))
        return self._covered[console_id]
