"""The one thing that a person should do next on a site."""

from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Site, Status
from alarmreg.journal.models import Share
from assessments.review.pending import PendingRecords


class NextStep(NamedTuple):
    label: str
    url: str
    needs: Ability


def next_step(actor: Actor) -> NextStep | None:
    """The first of the site's next steps that the actor's role allows."""
    for step in _steps(actor.site):
        if actor.can(step.needs):
            return step
    return None


def _steps(site: Site) -> Iterator[NextStep]:
    def url(route: str, **query: str) -> str:
        return reverse(route, args=[site.slug], query=query)

    if not site.journal_imports.filter(withdrawn_at=None).exists():
        yield NextStep("Import a journal", url("import-journal"), Ability.INGEST)
    if not site.alarms.exists():
        consoles = list(site.consoles.values_list("name", flat=True)[:2])
        query = {"console": consoles[0]} if len(consoles) == 1 else {}
        yield NextStep("Import the register", url("import-register", **query), Ability.EDIT)
    if unsent := len(PendingRecords(site, {"status": Status.DRAFT, "kind": "claim"})):
        label = f"Submit {pluralize_count(unsent, 'claim')} for approval"
        yield NextStep(label, url("review", status=Status.DRAFT, kind="claim"), Ability.EDIT)
    if site.claims.filter(retired=False).exists():
        yield NextStep("See the verdicts", url("overview"), Ability.READ)
    elif site.scenarios.filter(retired=False).exists():
        yield NextStep("Add the scenarios' claims", url("scenarios") + "#unclaimed", Ability.EDIT)
    else:
        yield NextStep("Add a scenario", url("scenario-new"), Ability.EDIT)


def first_bad_actors(actor: Actor) -> NextStep | None:
    """The step to a console's bad actors, on a site with a journal and a register but no workshop and no claim."""
    site = actor.site
    if site.workshops.exists() or site.claims.exists() or not site.alarms.exists():
        return None
    shares = Share.objects.filter(console__site=site, journal_import__withdrawn_at=None).order_by("-pk")
    console_id = shares.values_list("console", flat=True).first()
    if console_id is None:
        return None
    return NextStep("See the bad actors", reverse("console-bad-actors", args=[site.slug, console_id]), Ability.READ)
