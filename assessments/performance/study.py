"""One console over one range: what the pages, the REST routes and the workbook all read from."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta
from functools import cached_property
from operator import attrgetter
from typing import Literal, TypeVar

import polars as pl

from alarmreg.core.models import Console
from alarmreg.display import figure
from alarmreg.journal import store
from alarmreg.journal.events import PERIOD, Journal, Span
from alarmreg.names import AlarmKey
from alarmreg.register.models import policy_of
from assessments.performance import measuring
from assessments.performance.analysis import Analysis
from assessments.performance.analysis.covered import EARLIEST, LATEST, Covered, period_start
from assessments.performance.evidence import Figures
from assessments.performance.registered import Entry, allowance, entries_of

T = TypeVar("T")
Basis = Literal["window", "journal", "chosen"]

MOST_IN_A_QUERY = 500
# Of a chosen range, which is held in memory whole.
MOST_EVENTS = 10_000_000
MOST_COVERED = timedelta(days=3660)


def next_period(time: datetime) -> datetime:
    """The first start of a period at or after this time."""
    return period_start(time.astimezone(UTC) - timedelta.resolution) + PERIOD


class Study:
    """The verdicts' window, unless a range or the journal's `last_days` are given. No event is read for what is remembered."""

    def __init__(
        self, console: Console, start: datetime | None = None, end: datetime | None = None, last_days: int | None = None
    ) -> None:
        self.console, self.site = console, console.site
        self.policy, self._today = policy_of(self.site), self.site.today()
        self._rulings = [r for r in measuring.rulings_in_force(self.site, self._today) if r.console_id == console.pk]
        self._closures = measuring.closures_among(self._rulings, self.policy)
        self.fingerprint = store.fingerprint(console)
        self.journal = Covered(store.coverage(console))
        self.last_days = last_days
        if last_days and (whole := self.journal.extent):
            start = max(whole.end - timedelta(days=last_days), whole.start)
        # A chosen range takes in every period that it touches.
        self.start = start and period_start(start)
        self.end = end and next_period(end)
        self.basis, self.covered = self._chosen() if start or end else self._usual()

    def _chosen(self) -> tuple[Basis, Covered]:
        return "chosen", self.journal.inside(Span(self.start or EARLIEST, self.end or LATEST))

    def _usual(self) -> tuple[Basis, Covered]:
        whole = self.journal.extent
        # Verdicts look no further than today. A short journal that is dated ahead is still shown whole.
        is_short = self.journal.length <= timedelta(days=self.policy.limits.window_days)
        if whole and is_short and whole.end > self.site.end_of(self._today):
            return "journal", self.journal
        spans = measuring.window_spans(self.console, self.journal.spans, self.policy, self._today, self._rulings)
        return "window", Covered(spans)

    @property
    def span(self) -> Span | None:
        """The range, gaps included. None if no part of it is covered."""
        extent = self.covered.extent
        return extent and Span(self.start or extent.start, self.end or extent.end)

    @property
    def length_in_words(self) -> str:
        """Of the covered time."""
        hours = self.covered.length / timedelta(hours=1)
        if hours >= 48:
            return f"{figure(hours / 24)} days"
        return f"{figure(hours)} hours" if hours >= 2 else f"{figure(hours * 60)} minutes"

    @property
    def gaps(self) -> tuple[Span, ...]:
        return Covered([self.span] if self.span else []).without(self.journal.spans).spans

    @property
    def left_out(self) -> tuple[Span, ...]:
        """The covered time that approvers have taken out of the window."""
        return self.journal.inside(self.span).without(self.covered.spans).spans if self.span else ()

    @property
    def is_out_of_date(self) -> bool:
        """Whether the window ended too long ago for a verdict to rest on it."""
        oldest = self._today - timedelta(days=self.policy.limits.window_age_days)
        return self.basis == "window" and self.span is not None and self.span.end < self.site.start_of(oldest)

    @cached_property
    def figures(self) -> Figures | None:
        if self.span is None:
            return None
        if self.basis == "window":
            window = measuring.evidence_of(self.console, self.policy, self._today, self._rulings).window
            return window.figures if window else None
        return self.remembered("figures", lambda analysis: analysis.figures)

    @property
    def has_returns(self) -> bool:
        return self.figures is not None and self.figures.stale_alarms is not None

    def why_unknown(self, *, needs_returns: bool = False) -> str:
        """Why the journal cannot answer, or nothing if it can."""
        if not self.journal.spans:
            return "The console has no journal."
        if self.span is None:
            return "The journal covers no part of this range."
        if needs_returns and not self.has_returns:
            return "The journal logs no returns to normal, so it does not show how long an alarm was on."
        return ""

    @cached_property
    def register(self) -> dict[AlarmKey, Entry]:
        """The alarms in use on this console."""
        return entries_of(self.site, self.policy, pk__in=self.site.alarms.on(self.console))

    def entries(self, keys: Iterable[AlarmKey]) -> dict[AlarmKey, Entry]:
        """What the site's register has of these alarms, even if it is on another console or retired."""
        strangers = {key.tag for key in keys if key not in self.register}
        filters = {"tag_key__in": strangers} if len(strangers) <= MOST_IN_A_QUERY else {}
        return entries_of(self.site, self.policy, **filters) | self.register

    def frame(self, name: str) -> pl.DataFrame:
        """The frame of this name in `Analysis`."""
        frame: pl.DataFrame = self.remembered(name, attrgetter(name))
        return frame

    def unauthorised(self) -> pl.DataFrame:
        allowed = {key: allowance(entry, self.policy) for key, entry in sorted(self.register.items())}
        return self.remembered(("unauthorised", allowed), lambda analysis: analysis.unauthorised(allowed))

    def remembered(self, name: object, work: Callable[[Analysis], T]) -> T:
        settings = (self.policy, self.site.time_zone, self._closures, sorted(self.register))
        basis = (name, self.fingerprint, self.covered.spans, settings)
        return measuring.remembered(self.console, self.fingerprint, basis, lambda: work(self.analysis))

    def load(self, span: Span, *, details: bool = False) -> Journal:
        most_events = MOST_EVENTS if self.basis == "chosen" else None
        return store.load(self.console, span, details=details, most_events=most_events)

    @cached_property
    def analysis(self) -> Analysis:
        """Only for a range of which some part is covered."""
        extent = self.covered.extent
        assert extent
        journal = self.load(extent)
        return Analysis(
            Journal(journal.events, Covered(journal.coverage).without(self.left_out).spans),
            within=extent,
            thresholds=self.policy.thresholds,
            aliases=self.policy.condition_aliases,
            registered=self.register,
            closures=self._closures,
        )
