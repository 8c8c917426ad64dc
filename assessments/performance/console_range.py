"""One console over one range: what the pages, the REST routes and the workbook all read from."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta
from functools import cached_property
from operator import attrgetter
from typing import Literal, TypeVar

import polars as pl

from alarmreg.common.formatting import format_number
from alarmreg.common.spans import Span
from alarmreg.core.models import Console
from alarmreg.journal import store
from alarmreg.journal.alarm_descriptions import descriptions_in
from alarmreg.journal.events import PERIOD, Journal
from alarmreg.names import AlarmKey
from assessments.kpis import windows
from assessments.kpis.analysis import Analysis, DelayEffect
from assessments.kpis.analysis.covered_time import EARLIEST, LATEST, CoveredTime, period_start
from assessments.kpis.cache import NO_LAG, KpiCache
from assessments.kpis.modes.authorisation import Authority, unauthorised_among, with_authorisation
from assessments.kpis.modes.designs import SuppressionDesign
from assessments.kpis.results import Kpis
from assessments.kpis.windows import MeasurementRules
from assessments.performance.authorities import approved_designs, authorities_on
from assessments.performance.register_entries import RegisterEntry, allowance, register_entries

T = TypeVar("T")
RangeBasis = Literal["window", "journal", "chosen"]

MAX_IN_A_QUERY = 500
# Of a chosen range, which is held in memory whole.
MAX_EVENTS = 10_000_000
MAX_COVERED = timedelta(days=3660)


def next_period(time: datetime) -> datetime:
    """The first start of a period at or after this time."""
    return period_start(time.astimezone(UTC) - timedelta.resolution) + PERIOD


class ConsoleRange:
    """One console over the verdicts' window, or over the range or the journal's `last_days` that are given.

    No event is read for a result that is cached. With a `lag`, that may trail batches of events by so long.
    `terms`, the rules of measurement, are today's unless given.
    """

    def __init__(
        self,
        console: Console,
        start: datetime | None = None,
        end: datetime | None = None,
        last_days: int | None = None,
        *,
        terms: MeasurementRules | None = None,
        lag: timedelta = NO_LAG,
    ) -> None:
        self.console = console
        self.site = console.site
        self.site_rules = terms or MeasurementRules.of(self.site)
        self.terms = self.site_rules.on(console)
        self.policy = self.terms.policy
        self.memory = KpiCache(console, store.fingerprint(console), lag)
        self._closures = windows.closures_among(self.terms.rulings, self.policy)
        self._exclusions = windows.exclusions_among(self.terms.rulings, self.policy)
        self._asked_for = (start, end, last_days)
        self.journal = CoveredTime(store.coverage(console))
        self.last_days = last_days
        if last_days and (whole := self.journal.extent):
            start = max(whole.end - timedelta(days=last_days), whole.start)
        # A chosen range takes in every period that it touches.
        self.start = start and period_start(start)
        self.end = end and next_period(end)
        self.basis, self.covered = self._chosen_range() if start or end else self._default_range()

    def _chosen_range(self) -> tuple[RangeBasis, CoveredTime]:
        return "chosen", self.journal.inside(Span(self.start or EARLIEST, self.end or LATEST))

    def _default_range(self) -> tuple[RangeBasis, CoveredTime]:
        # Verdicts look no further than today. A short journal that is dated ahead is still shown whole.
        is_short = self.journal.length <= timedelta(days=self.policy.limits.window_days)
        if self.terms.is_present and is_short and self._is_dated_ahead():
            return "journal", self.journal
        window = windows.ConsoleJournal(self.memory, self.terms).choose(self.journal.spans)
        return "window", CoveredTime(window.spans)

    def _is_dated_ahead(self) -> bool:
        whole = self.journal.extent
        return whole is not None and whole.end > self.site.end_of(self.terms.as_of)

    @property
    def span(self) -> Span | None:
        """The range, gaps included. None if no part of it is covered."""
        extent = self.covered.extent
        if extent is None:
            return None
        return Span(self.start or extent.start, self.end or extent.end)

    @property
    def length_in_words(self) -> str:
        """The length of the covered time, in days, hours or minutes."""
        hours = self.covered.length / timedelta(hours=1)
        if hours >= 48:
            return f"{format_number(hours / 24)} days"
        return f"{format_number(hours)} hours" if hours >= 2 else f"{format_number(hours * 60)} minutes"

    @property
    def gaps(self) -> tuple[Span, ...]:
        return CoveredTime([self.span] if self.span else []).without(self.journal.spans).spans

    @property
    def left_out(self) -> tuple[Span, ...]:
        """The covered time that approvers have taken out of the window."""
        return self.journal.inside(self.span).without(self.covered.spans).spans if self.span else ()

    @property
    def excluded_alarms(self) -> list[AlarmKey]:
        """The alarms for which a ruling takes some of this range out of the verdict. Their KPIs here still count it."""
        excluded = set()
        for span, alarm in self._exclusions:
            if alarm and self.covered.inside(span).spans:
                excluded.add(alarm)
        return sorted(excluded)

    @property
    def is_out_of_date(self) -> bool:
        """Whether the window ended too long ago for a verdict to rest on it."""
        oldest = self.terms.as_of - timedelta(days=self.policy.limits.window_age_days)
        return self.basis == "window" and self.span is not None and self.span.end < self.site.start_of(oldest)

    @cached_property
    def figures(self) -> Kpis | None:
        if self.span is None:
            return None
        if self.basis == "window":
            window = windows.window_of(self.memory, self.terms)
            return window.figures if window else None
        return self.remembered("figures", lambda analysis: analysis.figures)

    @property
    def has_returns(self) -> bool:
        return self.figures is not None and self.figures.stale_alarms is not None

    def why_unknown(self, *, needs_returns: bool = False, needs_shifts: bool = False) -> str:
        """Why the journal cannot answer, or nothing if it can."""
        if not self.journal.spans:
            return "The console has no journal."
        if self.span is None:
            return "The journal covers no part of this range."
        if needs_returns and not self.has_returns:
            return "The journal logs no returns to normal, so it does not show how long an alarm was on."
        if needs_shifts and not self.site.shifts:
            return "The site has no shift times. An admin can give them under Settings, Site."
        return ""

    @cached_property
    def register(self) -> set[AlarmKey]:
        """The alarms in use on this console."""
        return {self.policy.key(*name) for name in self._registered_names}

    @cached_property
    def _registered_names(self) -> list[tuple[str, str]]:
        return list(self.site.alarms.on(self.console).order_by("pk").values_list("tag", "condition"))

    def entries(self, keys: Iterable[AlarmKey]) -> dict[AlarmKey, RegisterEntry]:
        """What the site's register has of these alarms, even if it is on another console or retired."""
        tags = {key.tag for key in keys}
        filters = {"tag_key__in": tags} if len(tags) <= MAX_IN_A_QUERY else {}
        return register_entries(self.site, self.policy, self.console, **filters) if tags else {}

    def frame(self, name: str) -> pl.DataFrame:
        """The frame of this name in `Analysis`."""
        frame: pl.DataFrame = self.remembered(name, attrgetter(name))
        return frame

    @cached_property
    def designs(self) -> dict[AlarmKey, SuppressionDesign]:
        """The approved designs of the console's alarms that are suppressed by design."""
        return approved_designs(self.console, self.policy)

    @cached_property
    def authorities(self) -> dict[AlarmKey, Authority]:
        return authorities_on(self.console, self.site_rules, self.designs)

    @cached_property
    def authorised_states(self) -> pl.DataFrame:
        """The shelved, suppressed and out-of-service states, with what designs and permits make of each."""
        return with_authorisation(self.frame("hidden_states"), self.authorities, self.journal.spans[0].start)

    def unauthorised(self) -> pl.DataFrame:
        """The shelved, suppressed and out-of-service states that the register does not allow."""
        states = self.authorised_states
        entries = self.entries(map(AlarmKey._make, states.select(AlarmKey._fields).unique().iter_rows()))
        allowed = {}
        for key, entry in entries.items():
            if entry.console_id == self.console.pk and not entry.retired:
                allowed[key] = allowance(entry, self.policy)
        return unauthorised_among(states, allowed)

    def replay(self, key: AlarmKey) -> list[DelayEffect]:
        """What each usual delay would save. It reads this tag's events, and one return to show that they are logged."""
        wanted = (pl.col("tag") == key.tag) | ((pl.col("kind") == "return") & pl.col("kind").is_first_distinct())
        return self._cached(("replay", key), lambda: self._analysis_of(wanted, [key]).replay(key))

    @cached_property
    def descriptions(self) -> pl.DataFrame:
        """What the journal calls each alarm in this range, as `descriptions_in` gives it."""
        return self._cached("descriptions", self._descriptions)

    def _descriptions(self) -> pl.DataFrame:
        extent = self.covered.extent
        assert extent
        events = self.load(extent, details=True).events.filter(pl.col("time").is_between(*extent, closed="left"))
        return descriptions_in(events, self.policy.condition_aliases)

    def remembered(self, name: object, work: Callable[[Analysis], T]) -> T:
        """The cached result of some work on the analysis."""
        return self._cached((name, self._registered_names), lambda: work(self.analysis))

    def _cached(self, name: object, work: Callable[[], T]) -> T:
        settings = (self.policy, self.site.time_zone, self.terms.as_of, self._closures, self._exclusions)
        source = (self.memory.fingerprint.latest, self.covered.spans)
        return self.memory.recall((name, self._asked_for, settings), work, source=source)

    def load(self, span: Span, *, details: bool = False) -> Journal:
        most_events = MAX_EVENTS if self.basis == "chosen" else None
        return store.load(self.console, span, details=details, most_events=most_events, draft_splits=True)

    @cached_property
    def analysis(self) -> Analysis:
        """The analysis of the range. Only for one of which some part is covered."""
        return self._analysis_of(pl.lit(True), self.register)

    def _analysis_of(self, wanted: pl.Expr, registered: Iterable[AlarmKey]) -> Analysis:
        extent = self.covered.extent
        assert extent
        journal = self.load(extent)
        return Analysis(
            Journal(journal.events.filter(wanted), CoveredTime(journal.coverage).without(self.left_out).spans),
            within=extent,
            thresholds=self.policy.thresholds,
            aliases=self.policy.condition_aliases,
            registered=registered,
            closures=self._closures,
        )
