"""Reading where claims stand, for pages, the API and reports."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Any

import django_filters
from django.db.models import QuerySet

from alarmreg.core.filters import SearchFilterSet
from alarmreg.core.models import Site
from alarmreg.errors import InputError
from alarmreg.register.filters import FoldedFilter
from alarmreg.safety.filters import ClaimFilter
from assessments.verdicts.history import Past
from assessments.verdicts.judge.result import OUTCOME_LABELS
from assessments.verdicts.models import Standing

EARLIEST_DAY = date(1970, 1, 2)


def standings_of(site: Site) -> QuerySet[Standing]:
    return Standing.objects.of(site).select_related("claim__site", "claim__alarm", "claim__scenario")


def worst_first(standings: Iterable[Standing]) -> list[Standing]:
    order = list[str](OUTCOME_LABELS)
    return sorted(standings, key=lambda standing: order.index(standing.outcome))


def outcome_counts(standings: Iterable[Standing]) -> list[dict[str, Any]]:
    counts = Counter(standing.outcome for standing in standings)
    return [{"outcome": outcome, "label": label, "count": counts[outcome]} for outcome, label in OUTCOME_LABELS.items()]


class VerdictFilter(SearchFilterSet):
    SEARCHED = [f"claim__{field}" for field in ClaimFilter.SEARCHED]

    outcome = django_filters.ChoiceFilter(choices=list(OUTCOME_LABELS.items()), label="Outcome")
    tag = FoldedFilter("claim__alarm__tag_key", label="Tag")
    scenario = FoldedFilter("claim__scenario__key", label="Scenario")
    console = FoldedFilter("claim__alarm__latest__console__key", label="Console")


class PastVerdictFilter(VerdictFilter):
    """The same choices, over `Past.standings`."""

    outcome = django_filters.ChoiceFilter("outcome_then", choices=list(OUTCOME_LABELS.items()), label="Outcome")
    console = FoldedFilter("console_then", label="Console")


def past_of(site: Site, day: date | None) -> Past | None:
    """None for today, whose record is the standings themselves."""
    if day and not EARLIEST_DAY <= day <= site.today():
        raise InputError(f"Nothing is on record for {day}. Choose a day up to today, {site.today()}.")
    return Past(site, day) if day and day < site.today() else None
