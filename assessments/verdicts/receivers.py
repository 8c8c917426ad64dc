"""Which verdicts depend on what. They are marked in the transaction that changes the input."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q, QuerySet
from django.dispatch import receiver

from alarmreg.celery import queue_after_commit
from alarmreg.core.models import Console, Record, Site
from alarmreg.core.signals import consoles_changed, records_changed, site_changed
from alarmreg.register.models import Alarm, AlarmRevision, SeenTag
from alarmreg.register.tags import search_keys
from alarmreg.safety.models import Claim, Scenario
from assessments.kpis.modes.unit_modes import consoles_with, signal_tags
from assessments.verdicts.effects import depending_on, following_units, on_consoles
from assessments.verdicts.models import Standing
from assessments.verdicts.tasks import recompute_site

MANY_CLAIMS = 500  # past this it is quicker to mark the whole site than to ask which


def mark_stale(site: Site, cause: str, claims: Q | None = None) -> None:
    """Mark these claims and their rivals: whether one alarm holds a scenario's credit bears on the others."""
    scenarios = site.claims.filter(claims or Q()).values("scenario")
    standings = Standing.objects.filter(claim__scenario__in=scenarios)
    if standings.mark(cause):
        queue_after_commit(recompute_site, site.pk)


@receiver(records_changed)
def record_changed(sender: type[Record], site: Site, records: Sequence[Record], cause: str, **signal: Any) -> None:
    if sender is Claim:
        Standing.objects.bulk_create([Standing(claim_id=claim.pk) for claim in records], ignore_conflicts=True)
    if len(records) > MANY_CLAIMS:
        mark_stale(site, cause)
        return
    claims = depending_on(records) | _sharing_an_alarm(records)
    if sender is Alarm:  # once it is approved or retired, rows under its name may be another alarm's or no longer
        keys: set[str] = set()
        for alarm in records:
            if isinstance(alarm, Alarm) and alarm.approved_id:
                keys.update(search_keys(alarm.tag_key))
        claims |= Q(pk__in=_sharing_a_key(site.claims.filter(retired=False), keys))
    mark_stale(site, cause, claims)


def _sharing_an_alarm(records: Sequence[Record]) -> Q:
    """The claims that share an alarm with these records. Each rests on how often the others' scenarios start."""
    claims = [record.pk for record in records if isinstance(record, Claim)]
    scenarios = [record.pk for record in records if isinstance(record, Scenario)]
    if not claims and not scenarios:
        return Q()
    return Q(alarm__in=Claim.objects.filter(Q(pk__in=claims) | Q(scenario__in=scenarios)).values("alarm"))


@receiver(consoles_changed)
def console_changed(site: Site, consoles: Sequence[Console], cause: str, **signal: Any) -> None:
    """Mark the claims of the alarms that are on these consoles, once were, or are reported by them under any name."""
    ever_on_them = AlarmRevision.objects.filter(console__in=consoles).values("record")
    keys = set(SeenTag.objects.filter(console__in=consoles).values_list("key", flat=True))
    elsewhere = site.claims.filter(retired=False).exclude(on_consoles(consoles))
    reported = Q(pk__in=_sharing_a_key(elsewhere, keys))
    mark_stale(site, cause, Q(alarm__in=ever_on_them) | reported | following_units(_units_told_by(site, consoles)))


def _units_told_by(site: Site, consoles: Sequence[Console]) -> list[str]:
    """The names of the approved units whose mode these consoles' journals tell."""
    tags_of = {}
    for unit in site.units.filter(retired=False).select_related("approved"):
        if unit.approved:
            tags_of[unit.name] = signal_tags(unit, unit.approved)
    heard: set[str] = set()
    for console, tags in consoles_with(site, set().union(*tags_of.values())).items():
        if console in consoles:
            heard |= tags
    return [name for name, tags in tags_of.items() if not heard.isdisjoint(tags)]


def _sharing_a_key(claims: QuerySet[Claim], keys: set[str]) -> list[int]:
    """The ids of the claims whose tag may be a near match of a tag that has one of these search keys."""
    if not keys:
        return []
    matching = []
    for pk, tag in claims.order_by().values_list("pk", "alarm__tag_key"):
        if tag in keys or not keys.isdisjoint(search_keys(tag)):
            matching.append(pk)
    return matching


@receiver(site_changed)
def everything_changed(site: Site, cause: str, **signal: Any) -> None:
    mark_stale(site, cause)
