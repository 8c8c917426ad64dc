"""A console's KPIs month by month. Each month is cached alone, and years are never in memory at once."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from alarmreg.common.spans import Span
from alarmreg.core.models import Site
from alarmreg.journal import store
from alarmreg.journal.manifest import month_of
from assessments.kpis.analysis import Analysis
from assessments.kpis.analysis.covered_time import EARLIEST
from assessments.kpis.results import Kpis
from assessments.performance.console_range import ConsoleRange, next_period

# The store's months are those of UTC, so reading the site's one at a time would read most of them twice.
READ_AHEAD = 5


def monthly_kpis(study: ConsoleRange) -> dict[date, Kpis | None]:
    """The KPIs of each of the site's months that a chosen range touches, or else the journal. None if unrecorded."""
    extent = (study.covered if study.basis == "chosen" else study.journal).extent
    first_days = list(_first_days(study.site, extent)) if extent else []
    recorded = [day for day in first_days if _is_recorded(study, day)]
    measured: dict[date, Kpis] = {}

    def measure(days: list[date]) -> Kpis:
        if days[0] not in measured:
            measured.update(_measure(study, days))
        return measured[days[0]]

    months: dict[date, Kpis | None] = dict.fromkeys(first_days)
    for index, day in enumerate(recorded):
        name = ("month", month_span(study.site, day), study.policy, study.site.today())
        this_and_next = recorded[index : index + 1 + READ_AHEAD]
        months[day] = study.memory.recall(name, partial(measure, this_and_next), source=_source(study, day))
    return months


def _is_recorded(console_range: ConsoleRange, first_day: date) -> bool:
    return bool(console_range.journal.inside(month_span(console_range.site, first_day)).spans)


def month_span(site: Site, first_day: date) -> Span:
    """The periods that start in the month. In some zones, midnight falls inside one."""
    return Span(next_period(site.start_of(first_day)), next_period(site.start_of(_next_month(first_day))))


def _next_month(first_day: date) -> date:
    return (first_day + timedelta(days=31)).replace(day=1)


def _first_days(site: Site, extent: Span) -> Iterator[date]:
    first_day = extent.start.astimezone(site.zone).date().replace(day=1)
    while month_span(site, first_day).start < extent.end:
        yield first_day
        first_day = _next_month(first_day)


def _measure(console_range: ConsoleRange, first_days: list[date]) -> dict[date, Kpis]:
    site = console_range.site
    policy = console_range.policy
    span = Span(month_span(site, first_days[0]).start, month_span(site, first_days[-1]).end)
    journal = store.load(console_range.console, span)
    analysis = Analysis(journal, within=span, thresholds=policy.thresholds, aliases=policy.condition_aliases)
    return dict(analysis.trend(site.time_zone))


def _source(console_range: ConsoleRange, first_day: date) -> object:
    """The files and coverage that a month's KPIs rest on.

    With the fingerprint in their place, a batch of events every minute would have years measured again.
    Events beyond the horizon seldom matter to a month, as when they end a long suppression. They count the next day.
    """
    month = month_span(console_range.site, first_day)
    thresholds = console_range.policy.thresholds
    horizon = month.end + timedelta(hours=max(thresholds.stale_after_h, thresholds.shelve_limit_h, 1))
    files = console_range.console.ledger.manifest.sources_until(month_of(horizon))
    coverage = console_range.journal.inside(Span(EARLIEST, horizon)).spans
    return files, coverage
