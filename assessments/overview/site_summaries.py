"""Each of a person's sites in a few numbers, and the daily tally that keeps their history.

Verdicts, scenarios and feeds are counted when they are asked for. Consoles may take seconds each to measure, so their
load is that of the schedule's last tally.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple

from django.utils import timezone

from alarmreg.core.models import Site
from alarmreg.feeds.selectors import feed_statuses
from alarmreg.permits.selectors import bypass_notes
from assessments.lopa.risk import STATUS_LABELS
from assessments.lopa.statuses import INTOLERABLE, ScenarioStatuses
from assessments.overview.console_load import ConsoleLoad, measure_load
from assessments.overview.models import DailyTally
from assessments.overview.notices import silent_exports
from assessments.verdicts.models import Standing
from assessments.verdicts.selectors import tally_of

TREND_DAYS = 90
MAX_TALLY_AGE = timedelta(hours=1)  # after which the consoles' load is unknown

SiteStatus = Literal["fail", "unknown", "pass"]


class VerdictCounts(NamedTuple):
    by_outcome: dict[str, int]  # the worst outcome first
    stale: int
    bypassed: int  # credited, but with the alarm out of service under a permit

    @property
    def total(self) -> int:
        return sum(self.by_outcome.values())

    @property
    def without_credit(self) -> int:
        return self.total - self.by_outcome["credited"] + self.bypassed


class ScenarioCounts(NamedTuple):
    total: int
    not_tolerable: int
    unknown: int


class FeedCounts(NamedTuple):
    total: int
    silent: int


class TrendDay(NamedTuple):
    """The fields of a `DailyTally` that the trend shows."""

    day: date
    claims_without_credit: int | None
    stale_verdicts: int | None
    scenarios_not_tolerable: int | None
    scenarios_unknown: int | None
    silent_feeds: int | None
    consoles_over_target: int
    consoles_unmeasured: int
    worst_per_hour: float | None


@dataclass(frozen=True)
class SiteSummary:
    site: Site
    verdicts: VerdictCounts
    scenarios: ScenarioCounts
    feeds: FeedCounts
    consoles: ConsoleLoad | None  # None without a recent tally
    consoles_measured_at: datetime | None
    trend: list[TrendDay]  # the oldest first

    @property
    def status(self) -> SiteStatus:
        """A site passes only if it has claims and consoles, and nothing about it is wrong or unknown."""
        consoles = self.consoles
        if self.verdicts.without_credit or self.scenarios.not_tolerable or self.feeds.silent:
            return "fail"
        if consoles and consoles.over_target:
            return "fail"
        if consoles is None or consoles.unmeasured or not consoles.total:
            return "unknown"
        if self.verdicts.stale or self.scenarios.unknown or not self.verdicts.total:
            return "unknown"
        return "pass"


def summaries_of(sites: Sequence[Site]) -> list[SiteSummary]:
    recent = DailyTally.objects.filter(site__in=sites, taken_at__gte=timezone.now() - MAX_TALLY_AGE)
    latest = {tally.site_id: tally for tally in recent.order_by("taken_at")}
    trends = _trends(sites)
    summaries = []
    for site in sites:
        tally = latest.get(site.pk)
        summary = SiteSummary(
            site,
            verdicts=_count_verdicts(site),
            scenarios=_count_scenarios(ScenarioStatuses(site)),
            feeds=_count_feeds(site),
            consoles=_load_in(tally) if tally else None,
            consoles_measured_at=tally.taken_at if tally else None,
            trend=trends[site.pk],
        )
        summaries.append(summary)
    return summaries


def worst_first(summaries: Sequence[SiteSummary]) -> list[SiteSummary]:
    def rank(summary: SiteSummary) -> tuple[int, int, int]:
        place = ("fail", "unknown", "pass").index(summary.status)
        return place, -summary.scenarios.not_tolerable, -summary.verdicts.without_credit

    return sorted(summaries, key=rank)


def take_tally(site: Site) -> None:
    """Count the site now. The count takes the place of an earlier one of the same day."""
    now = timezone.now()
    load = measure_load(site)
    verdicts = _count_verdicts(site)
    statuses = ScenarioStatuses(site)
    statuses.share()
    scenarios = _count_scenarios(statuses)
    feeds = _count_feeds(site)
    counts = {
        "taken_at": now,
        "claims_without_credit": verdicts.without_credit if verdicts.total else None,
        "stale_verdicts": verdicts.stale if verdicts.total else None,
        "scenarios_not_tolerable": scenarios.not_tolerable if scenarios.total else None,
        "scenarios_unknown": scenarios.unknown if scenarios.total else None,
        "silent_feeds": feeds.silent if feeds.total else None,
        "consoles": load.total,
        "consoles_over_target": load.over_target,
        "consoles_unmeasured": load.unmeasured,
        "worst_console": load.worst_console,
        "worst_per_hour": load.worst_per_hour,
    }
    site.tallies.update_or_create(day=timezone.localdate(now, site.zone), defaults=counts)


def first_trend_day(site: Site) -> date:
    return site.today() - timedelta(days=TREND_DAYS - 1)


def _trends(sites: Sequence[Site]) -> defaultdict[int, list[TrendDay]]:
    first_days = {site.pk: first_trend_day(site) for site in sites}
    tallies = DailyTally.objects.filter(site__in=sites, day__gte=min(first_days.values(), default=date.max))
    trends = defaultdict(list)
    for site_id, *values in tallies.values_list("site", *TrendDay._fields):
        tally = TrendDay._make(values)
        if tally.day >= first_days[site_id]:
            trends[site_id].append(tally)
    return trends


def _load_in(tally: DailyTally) -> ConsoleLoad:
    return ConsoleLoad(
        tally.consoles, tally.consoles_over_target, tally.consoles_unmeasured, tally.worst_console, tally.worst_per_hour
    )


def _count_verdicts(site: Site) -> VerdictCounts:
    tally = tally_of(site)
    bypassed = 0
    if alarm_ids := list(bypass_notes(site)):
        bypassed = Standing.objects.of(site).filter(claim__alarm__in=alarm_ids, outcome="credited").count()
    return VerdictCounts(tally.by_outcome, tally.stale, bypassed)


def _count_scenarios(statuses: ScenarioStatuses) -> ScenarioCounts:
    return ScenarioCounts(
        total=len(statuses.live_with(*STATUS_LABELS)),
        not_tolerable=len(statuses.live_with(*INTOLERABLE)),
        unknown=len(statuses.live_with("unknown")),
    )


def _count_feeds(site: Site) -> FeedCounts:
    now = timezone.now()
    total = len(feed_statuses(site, now, details=False))
    silent = list(silent_exports(site, now)) if total else []
    return FeedCounts(total, len(silent))
