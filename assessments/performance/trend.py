"""A console's figures month by month. Each month is remembered alone, and years are never in memory at once."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from alarmreg.core.models import Site
from alarmreg.journal import store
from alarmreg.journal.events import Span
from alarmreg.journal.manifest import month_of
from assessments.kpis.analysis import Analysis
from assessments.kpis.analysis.covered_time import EARLIEST
from assessments.kpis.results import Kpis
from assessments.performance.console_range import ConsoleRange, next_period

# The store's months are those of UTC, so reading the site's one at a time would read most of them twice.
READ_AHEAD = 5


def months_of(study: ConsoleRange) -> dict[date, Kpis | None]:
    """Each of the site's calendar months that a chosen range touches, or else the journal. None is a month unrecorded."""
    extent = (study.covered if study.basis == "chosen" else study.journal).extent
    first_days = list(_first_days(study.site, extent)) if extent else []
    recorded = [day for day in first_days if study.journal.inside(month_span(study.site, day)).spans]
    measured: dict[date, Kpis] = {}

    def measure(days: list[date]) -> Kpis:
        if days[0] not in measured:
            measured.update(_measure(study, days))
        return measured[days[0]]

    return dict.fromkeys(first_days) | {
        day: study.memory.recall(
            ("month", month_span(study.site, day), study.policy, study.site.today()),
            partial(measure, recorded[n : n + 1 + READ_AHEAD]),
            source=_source(study, day),
        )
        for n, day in enumerate(recorded)
    }


def month_span(site: Site, first_day: date) -> Span:
    """The periods that start in the month. In some zones, midnight falls inside one."""
    return Span(next_period(site.start_of(first_day)), next_period(site.start_of(_following(first_day))))


def _following(first_day: date) -> date:
    return (first_day + timedelta(days=31)).replace(day=1)


def _first_days(site: Site, extent: Span) -> Iterator[date]:
    first_day = extent.start.astimezone(site.zone).date().replace(day=1)
    while month_span(site, first_day).start < extent.end:
        yield first_day
        first_day = _following(first_day)


def _measure(study: ConsoleRange, first_days: list[date]) -> dict[date, Kpis]:
    site = study.site
    policy = study.policy
    span = Span(month_span(site, first_days[0]).start, month_span(site, first_days[-1]).end)
    journal = store.load(study.console, span)
    analysis = Analysis(journal, within=span, thresholds=policy.thresholds, aliases=policy.condition_aliases)
    return dict(analysis.trend(site.time_zone))


def _source(study: ConsoleRange, first_day: date) -> object:
    """Not the fingerprint, or a batch of events every minute would have years measured again.

    Events beyond the horizon seldom matter to a month, as when they end a long suppression. They count the next day.
    """
    month = month_span(study.site, first_day)
    thresholds = study.policy.thresholds
    horizon = month.end + timedelta(hours=max(thresholds.stale_after_h, thresholds.shelve_limit_h, 1))
    files = study.console.ledger.manifest.sources_until(month_of(horizon))
    coverage = study.journal.inside(Span(EARLIEST, horizon)).spans
    return files, coverage
