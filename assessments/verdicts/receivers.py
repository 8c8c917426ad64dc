"""Which verdicts depend on what. They are marked in the transaction that changes the input."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from alarmreg.celery import queue_after_commit
from alarmreg.core.models import Console, Record, Site
from alarmreg.core.signals import consoles_changed, records_changed, site_changed
from alarmreg.safety.models import Claim
from assessments.verdicts.effects import depending_on, on_consoles
from assessments.verdicts.models import Standing
from assessments.verdicts.tasks import recompute_site

MANY = 500  # past this it is quicker to mark the whole site than to ask which


def mark(site: Site, cause: str, claims: Q | None = None) -> None:
    """Mark these claims and their rivals: whether one alarm holds a scenario's credit bears on the others."""
    scenarios = site.claims.filter(claims or Q()).values("scenario")
    standings = Standing.objects.filter(claim__scenario__in=scenarios)
    # Rows are locked in the order in which the worker locks them, so that the two cannot deadlock.
    list(standings.select_for_update(of=["self"]).order_by("pk").values_list("pk"))
    if standings.mark(cause):
        queue_after_commit(recompute_site, site.pk)


@receiver(records_changed)
def record_changed(sender: type[Record], site: Site, records: Sequence[Record], cause: str, **signal: Any) -> None:
    if sender is Claim:
        Standing.objects.bulk_create([Standing(claim_id=claim.pk) for claim in records], ignore_conflicts=True)
    mark(site, cause, depending_on(records) if len(records) <= MANY else None)


@receiver(consoles_changed)
def console_changed(site: Site, consoles: Sequence[Console], cause: str, **signal: Any) -> None:
    mark(site, cause, on_consoles(consoles))


@receiver(site_changed)
def everything_changed(site: Site, cause: str, **signal: Any) -> None:
    mark(site, cause)
