"""Reading the claims' current verdicts, for pages, the API and reports."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

import django_filters
from django.db.models import Case, Count, Q, When

from alarmreg.common.errors import InputError
from alarmreg.core.filters import SearchFilterSet, YesNoFilter
from alarmreg.core.models import Site
from alarmreg.register.filters import FoldedFilter
from alarmreg.safety.filters import ClaimFilter
from assessments.verdicts.as_of import RecordAsOf
from assessments.verdicts.judge.result import OUTCOME_LABELS
from assessments.verdicts.models import Standing, StandingQuerySet, is_stale_on
from assessments.verdicts.priority_actions import claims_waiting_for

EARLIEST_DAY = date(1970, 1, 2)
IS_LAPSING = Q(outcome="credited") & ~Q(falling_due="")


def standings_of(site: Site) -> StandingQuerySet:
    return Standing.objects.of(site).brief()


def worst_first(standings: StandingQuerySet) -> StandingQuerySet:
    places = enumerate(OUTCOME_LABELS)
    rank = Case(*(When(outcome=outcome, then=place) for place, outcome in places))
    return standings.order_by(rank, *Standing._meta.ordering or ())


class OutcomeTally(NamedTuple):
    by_outcome: dict[str, int]  # the worst outcome first
    stale: int
    lapsing: int


def tally_of(site: Site) -> OutcomeTally:
    """How many of the site's claims have each outcome, are stale or are lapsing, counted in one query."""
    counters = {name: Count("pk", filter=Q(outcome=name)) for name in OUTCOME_LABELS}
    counts = Standing.objects.of(site).aggregate(
        stale=Count("pk", filter=is_stale_on(site.today())), lapsing=Count("pk", filter=IS_LAPSING), **counters
    )
    return OutcomeTally({outcome: counts[outcome] for outcome in OUTCOME_LABELS}, counts["stale"], counts["lapsing"])


def worst_uncredited(site: Site, tally: OutcomeTally, most: int) -> list[Standing]:
    """The first of `worst_first`. It sorts only the outcomes that it needs, and reads only those that it returns."""
    first = Q(pk__in=[])
    room = most
    for outcome, count in tally.by_outcome.items():
        if count and outcome != "credited" and room > 0:
            first |= Q(pk__in=Standing.objects.of(site).filter(outcome=outcome).values("pk")[:room])
            room -= count
    return list(worst_first(Standing.objects.filter(first).brief())[:most])


def outcome_counts(standings: StandingQuerySet) -> list[dict[str, Any]]:
    return with_labels(dict(standings.order_by().values_list("outcome").annotate(Count("pk"))))


def with_labels(counts: Mapping[str, int]) -> list[dict[str, Any]]:
    rows = []
    for outcome, label in OUTCOME_LABELS.items():
        rows.append({"outcome": outcome, "label": label, "count": counts.get(outcome, 0)})
    return rows


class VerdictFilter(SearchFilterSet):
    SEARCHED = [f"claim__{field}" for field in ClaimFilter.SEARCHED]

    outcome = django_filters.ChoiceFilter(choices=list(OUTCOME_LABELS.items()), label="Outcome")
    tag = FoldedFilter("claim__alarm__tag_key", label="Tag")
    scenario = FoldedFilter("claim__scenario__key", label="Scenario")
    console = FoldedFilter("claim__alarm__latest__console__key", label="Console")
    falling_due = YesNoFilter(method="by_falling_due", label="Something falls due soon, as of today")
    action = django_filters.CharFilter(method="by_action", label="The key of a priority action, as of today")

    def by_action(self, standings: StandingQuerySet, name: str, key: str) -> StandingQuerySet:
        first = standings.select_related("claim__site").first()
        return standings.filter(pk__in=claims_waiting_for(first.claim.site, key)) if first else standings

    def by_falling_due(self, standings: StandingQuerySet, name: str, is_due: bool) -> StandingQuerySet:
        return standings.exclude(falling_due="") if is_due else standings.filter(falling_due="")


class PastVerdictFilter(VerdictFilter):
    """The same choices, over `RecordAsOf.standings`."""

    outcome = django_filters.ChoiceFilter("outcome_then", choices=list(OUTCOME_LABELS.items()), label="Outcome")
    console = FoldedFilter("console_then", label="Console")


def record_as_of(site: Site, day: date | None) -> RecordAsOf | None:
    """The site's record as of a past day. None for today, whose record is the current verdicts."""
    if day and not EARLIEST_DAY <= day <= site.today():
        raise InputError(f"Nothing is on record for {day}. Choose a day up to today, {site.today()}.")
    return RecordAsOf(site, day) if day and day < site.today() else None
