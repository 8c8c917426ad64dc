"""A console's window, measured from the event store and cached until something that it rests on changes."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple, Self

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.core.models import Console, Site
from alarmreg.journal import store
from alarmreg.journal.events import Journal
from alarmreg.journal.manifest import month_of
from alarmreg.journal.store.row_counts import row_counts
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Ruling
from assessments.kpis.analysis.covered_time import EARLIEST, CoveredTime
from assessments.kpis.analysis.silence import LONG_SILENCE, unusual_silences
from assessments.kpis.analysis.state_rows import StateRows
from assessments.kpis.analysis.window import WindowSpans, choose_window, measure_window
from assessments.kpis.cache import OVERVIEW_LAG, KpiCache
from assessments.kpis.results import Closure, ConsoleMeasurement, Exclusion, Silence, Window

YEAR_DAYS = 365
MAX_REPEATS = 2000
FAST_CLOCK = timedelta(hours=1)  # the store keeps rows that are dated ahead by up to this


class MeasurementRules(NamedTuple):
    """What a site's consoles are measured under."""

    policy: Policy
    as_of: date
    rulings: Sequence[Ruling]  # in force on that day
    is_present: bool = False  # and not a day that someone named, so a journal that is dated ahead may be shown

    @classmethod
    def of(cls, site: Site, as_of: date | None = None) -> Self:
        day = as_of or site.today()
        return cls(policy_of(site), day, rulings_in_force(site, day), is_present=as_of is None)

    def on(self, console: Console) -> Self:
        """These rules, with this console's rulings alone."""
        return self._replace(rulings=[ruling for ruling in self.rulings if ruling.console_id == console.pk])


def rulings_in_force(site: Site, as_of: date) -> list[Ruling]:
    rulings = site.rulings.filter(withdrawn_at=None, start__lt=site.end_of(as_of))
    return list(rulings.select_related("alarm", "unit", "approver", "second_approver"))


def windows_of(site: Site, as_of: date | None = None) -> list[tuple[Console, Window | None]]:
    """Each console, with the window that its verdicts rest on. It may trail batches of events by `OVERVIEW_LAG`."""
    rules = MeasurementRules.of(site, as_of)
    consoles = list(site.consoles.all())
    fingerprints = store.fingerprints(consoles)
    windows = []
    for console in consoles:
        cache = KpiCache(console, fingerprints[console.pk], OVERVIEW_LAG)
        windows.append((console, window_of(cache, rules.on(console))))
    return windows


def window_of(memory: KpiCache, terms: MeasurementRules) -> Window | None:
    """A console's window. It is cached apart from each alarm's statistics, which are far more to read."""
    journal = ConsoleJournal(KpiCache(memory.console, memory.fingerprint), terms)
    return memory.recall(journal.window_cache_key, lambda: journal.own_evidence.window, is_small=True)


class ConsoleJournal:
    """One console's journal under some `MeasurementRules`. Its events are read at most once, and only for what is not cached."""

    def __init__(self, cache: KpiCache, rules: MeasurementRules) -> None:
        """The rulings of `rules` are this console's own."""
        self.cache = cache
        self.console = cache.console
        self.terms = rules
        self.policy = rules.policy
        self.until = self.console.site.end_of(rules.as_of)
        self._state_rows: dict[tuple[str, frozenset[str]], StateRows] = {}

    @cached_property
    def chosen(self) -> WindowSpans:
        """The covered time that this console's verdicts rest on."""
        return self.cache.recall(("spans", self._window_inputs), lambda: self.choose(store.coverage(self.console)))

    @cached_property
    def last_year(self) -> WindowSpans:
        """The covered time of a whole year, to look back over for a unit that is seldom in a scenario's modes."""
        return self.cache.recall(
            ("year", self._window_inputs), lambda: self._choose(store.coverage(self.console), YEAR_DAYS, YEAR_DAYS)
        )

    def choose(self, coverage: Sequence[Span]) -> WindowSpans:
        limits = self.policy.limits
        return self._choose(coverage, limits.window_days, limits.window_reach_days)

    def _choose(self, coverage: Sequence[Span], days: float, reach_days: float) -> WindowSpans:
        extent = CoveredTime(coverage).inside(Span(EARLIEST, self.until)).extent
        if extent is None:
            return WindowSpans()
        counts = row_counts(self.console, self.until)
        if counts.is_empty():
            return WindowSpans()  # a console that has never had a row is not measured
        silences = unusual_silences(counts, extent, self.console.site.zone)
        return choose_window(
            coverage,
            self.until,
            days,
            reach_days,
            self._console_exclusions,
            _not_ruled_calm(silences, self._calm_periods),
        )

    @classmethod
    def of(cls, console: Console, rules: MeasurementRules) -> Self:
        return cls(KpiCache(console, store.fingerprint(console)), rules.on(console))

    @property
    def own_evidence(self) -> ConsoleMeasurement:
        """The measurement under the rulings that were recorded on this console."""
        rulings = self.terms.rulings
        return self.evidence(exclusions_among(rulings, self.policy), closures_among(rulings, self.policy))

    def evidence(self, exclusions: Sequence[Exclusion], closures: Sequence[Closure]) -> ConsoleMeasurement:
        """The window, and how much of a nuisance each alarm was in it."""
        if not self.chosen.spans:
            return ConsoleMeasurement()
        start = self.chosen.filled[0].start
        exclusions = [exclusion for exclusion in exclusions if exclusion.span.end > start]
        closures = [closure for closure in closures if self._ends_an_episode(closure)]

        def measure() -> ConsoleMeasurement:
            measurement = self.measure(self.journal, exclusions, closures)
            # Cached now, so that the worker spares the pages their wait.
            self.cache.recall(self.window_cache_key, lambda: measurement.window)
            return measurement

        return self.cache.recall(("evidence", self._window_inputs, self._kpi_settings, exclusions, closures), measure)

    def measure(
        self, journal: Journal, exclusions: Sequence[Exclusion], closures: Sequence[Closure]
    ) -> ConsoleMeasurement:
        return measure_window(
            journal,
            self.chosen,
            until=self.until,
            thresholds=self.policy.thresholds,
            aliases=self.policy.condition_aliases,
            exclusions=exclusions,
            closures=closures,
        )

    @property
    def state_rows(self) -> StateRows:
        """The state rows, complete from the start of the window on, and with the last word on each alarm from before it."""
        return self.state_rows_since(self._start)

    def state_rows_since(self, start: datetime, in_full: frozenset[str] = frozenset()) -> StateRows:
        """The state rows from an earlier start, for an alarm whose own console has a window that starts earlier.

        `alarm_kpis_fragment` asks for these tags alone, with their repeated rows too, since each may be in another operating mode.
        """
        start = min(start, self._start)

        def pick() -> StateRows:
            journal = self.journal if month_of(start) == month_of(self._start) else self._load(start)
            events = journal.events.filter(pl.col("time") < self.until + FAST_CLOCK)
            if in_full:
                return StateRows(events.filter(pl.col("tag").is_in(list(in_full))), self.until, repeats=MAX_REPEATS)
            return StateRows(events, self.until)

        key = (month_of(start), in_full)
        if key not in self._state_rows:
            name = ("state rows", month_of(start), sorted(in_full), self.until, self.policy.log_only_priorities)
            self._state_rows[key] = self.cache.recall(name, pick)
        return self._state_rows[key]

    @cached_property
    def journal(self) -> Journal:
        return self._load(self._start)

    @property
    def window_cache_key(self) -> object:
        return "window", self._window_inputs, self._kpi_settings, closures_among(self.terms.rulings, self.policy)

    def _load(self, start: datetime) -> Journal:
        return store.load(self.console, Span(start, self.until + FAST_CLOCK), log_only=self.policy.log_only_priorities)

    @cached_property
    def _start(self) -> datetime:
        return self.chosen.filled[0].start if self.chosen.filled else self.until - FAST_CLOCK

    def _ends_an_episode(self, closure: Closure) -> bool:
        """Whether a closure ends an open episode. Most only end a suppression, and need no new measurement."""
        last = None
        for row in self.state_rows.of(closure.alarm.tag):
            is_own = self.policy.key(closure.alarm.tag, row.condition) == closure.alarm
            if is_own and row.kind in ("alarm", "return") and row.time < self.until:
                last = row
        return last is not None and last.kind == "alarm" and last.time < closure.time

    @cached_property
    def _console_exclusions(self) -> list[Exclusion]:
        exclusions = exclusions_among(self.terms.rulings, self.policy)
        return [exclusion for exclusion in exclusions if exclusion.alarm is None]

    @cached_property
    def _calm_periods(self) -> list[Span]:
        periods = []
        for ruling in self.terms.rulings:
            if ruling.kind == Ruling.Kind.CALM and ruling.end:
                periods.append(Span(ruling.start, ruling.end))
        return periods

    @property
    def _window_inputs(self) -> object:
        """All that the choice of the window rests on, apart from the journal."""
        limits = self.policy.limits
        lengths = (limits.window_days, limits.window_reach_days)
        return lengths, self.until, self.console.site.time_zone, self._console_exclusions, self._calm_periods

    @property
    def _kpi_settings(self) -> object:
        return self.policy.thresholds, self.policy.condition_aliases, self.policy.log_only_priorities


def _not_ruled_calm(silences: Sequence[Silence], calm_periods: Sequence[Span]) -> list[Silence]:
    """What is left of each silence, where that is still a long one."""
    left = []
    for silence in silences:
        for start, end in CoveredTime([Span(silence.start, silence.end)]).without(calm_periods).spans:
            if end - start > LONG_SILENCE:
                left.append(Silence(start=start, end=end, usual_rows=silence.usual_rows))
    return left


def window_spans(
    console: Console, coverage: Sequence[Span], policy: Policy, as_of: date, rulings: Sequence[Ruling]
) -> tuple[Span, ...]:
    """The covered time that verdicts rest on. `rulings` are those in force for this console."""
    return ConsoleJournal.of(console, MeasurementRules(policy, as_of, rulings)).choose(coverage).spans


def exclusions_among(rulings: Sequence[Ruling], policy: Policy) -> list[Exclusion]:
    exclusions = []
    for ruling in rulings:
        if ruling.kind == Ruling.Kind.EXCLUSION and ruling.end:
            alarm = _key(ruling.alarm, policy) if ruling.alarm else None
            exclusions.append(Exclusion(Span(ruling.start, ruling.end), alarm))
    return exclusions


def closures_among(rulings: Sequence[Ruling], policy: Policy) -> list[Closure]:
    closures = []
    for ruling in rulings:
        if ruling.kind == Ruling.Kind.CLOSURE and ruling.alarm:
            closures.append(Closure(ruling.start, _key(ruling.alarm, policy)))
    return closures


def _key(alarm: Alarm, policy: Policy) -> AlarmKey:
    return policy.key(alarm.tag, alarm.condition)
