"""Which verdicts depend on what. They are marked in the transaction that changes the input."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from alarmreg.celery import queue_after_commit
from alarmreg.core.models import Console, Record, Site
from alarmreg.core.signals import consoles_changed, records_changed, site_changed
from alarmreg.journal.models import Heard
from alarmreg.safety.models import Claim, Scenario
from assessments.verdicts.effects import depending_on, on_consoles
from assessments.verdicts.models import Standing
from assessments.verdicts.tasks import recompute_site

MANY = 500  # past this it is quicker to mark the whole site than to ask which


def mark(site: Site, cause: str, claims: Q | None = None) -> None:
    """Mark these claims and their rivals: whether one alarm holds a scenario's credit bears on the others."""
    scenarios = site.claims.filter(claims or Q()).values("scenario")
    standings = Standing.objects.filter(claim__scenario__in=scenarios)
    if standings.mark(cause):
        queue_after_commit(recompute_site, site.pk)


@receiver(records_changed)
def record_changed(sender: type[Record], site: Site, records: Sequence[Record], cause: str, **signal: Any) -> None:
    if sender is Claim:
        Standing.objects.bulk_create([Standing(claim_id=claim.pk) for claim in records], ignore_conflicts=True)
    mark(site, cause, depending_on(records) | _sharing_an_alarm(records) if len(records) <= MANY else None)


def _sharing_an_alarm(records: Sequence[Record]) -> Q:
    """An alarm is called on by all of its scenarios, so each of its claims rests on how often the others start."""
    claims, scenarios = ([one.pk for one in records if isinstance(one, model)] for model in (Claim, Scenario))
    return Q(alarm__in=Claim.objects.filter(Q(pk__in=claims) | Q(scenario__in=scenarios)).values("alarm"))


@receiver(consoles_changed)
def console_changed(site: Site, consoles: Sequence[Console], cause: str, **signal: Any) -> None:
    heard = Heard.objects.filter(console__in=consoles).values("tag")
    mark(site, cause, on_consoles(consoles) | Q(alarm__tag_key__in=heard))


@receiver(site_changed)
def everything_changed(site: Site, cause: str, **signal: Any) -> None:
    mark(site, cause)
