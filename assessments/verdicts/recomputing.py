"""Bringing stale verdicts up to date."""

import hashlib
import logging
from datetime import date

from django.db import transaction
from django.utils import timezone

from alarmreg.core.models import Site
from alarmreg.safety.models import Claim
from assessments.verdicts.gathering import Gatherer
from assessments.verdicts.judge import Judgement, Snapshot, judge, versions
from assessments.verdicts.models import Standing, Verdict, engine

logger = logging.getLogger(__name__)

BATCH = 500
STORED = ["verdict", "marks_judged", "as_of", "engine", "judged_at", "error", "outcome", "snapshot", "result"]

Attempt = tuple[Snapshot, Judgement] | Exception


def recompute(site: Site, as_of: date | None = None) -> None:
    """Judge the site's stale claims. Any number of workers may do so at once, while people go on editing."""
    stale = Standing.objects.of(site).stale(as_of or site.today())
    waiting = list(stale.order_by("claim__scenario").values_list("pk", flat=True))
    for start in range(0, len(waiting), BATCH):
        # The marks are read before the inputs, so that any change that the inputs miss shows as a further mark.
        rows = list(stale.filter(pk__in=waiting[start : start + BATCH]).values_list("pk", "marks", "claim__scenario"))
        if rows:
            gatherer = Gatherer(Site.objects.get(pk=site.pk), as_of=as_of)
            claims = gatherer.load({scenario for *_, scenario in rows})
            attempts = {pk: attempt(gatherer, claims[pk]) for pk, *_ in rows if pk in claims}
            store(gatherer, attempts, marks={pk: marks for pk, marks, _ in rows})


def attempt(gatherer: Gatherer, claim: Claim) -> Attempt:
    """One claim that cannot be judged holds up no other."""
    try:
        snapshot = gatherer.snapshot(claim)
        return snapshot, judge(snapshot)
    except Exception as error:
        logger.exception("Claim %s could not be judged", claim.pk)
        return error


@transaction.atomic
def store(gatherer: Gatherer, attempts: dict[int, Attempt], marks: dict[int, int]) -> None:
    locked = Standing.objects.filter(pk__in=attempts).select_for_update(of=["self"]).order_by("pk")
    still_stale = (
        locked.stale(gatherer.as_of)
        .select_related("claim__site", "verdict")
        .defer("snapshot", "result", "verdict__snapshot", "verdict__result")
    )
    standings = [standing for standing in still_stale if standing.marks == marks[standing.pk]]
    news = [verdict for standing in standings if (verdict := _update(standing, gatherer, attempts[standing.pk]))]
    Verdict.objects.bulk_create(news)
    # An upsert, because `bulk_update` takes far longer to build its query than the database does to run it.
    Standing.objects.bulk_create(standings, update_conflicts=True, unique_fields=["claim"], update_fields=STORED)


def _update(standing: Standing, gatherer: Gatherer, made: Attempt) -> Verdict | None:
    """Put the attempt on the standing, and return a new verdict if it is news."""
    cause = standing.staleness
    standing.marks_judged, standing.as_of, standing.engine = standing.marks, gatherer.as_of, engine()
    standing.judged_at = timezone.now()
    if isinstance(made, Exception):
        standing.error = f"An internal error ({type(made).__name__}) stopped the judge; see the log."
        standing.outcome, standing.snapshot, standing.result = "incomplete", None, None
        return None
    snapshot, judgement = made
    standing.error, standing.outcome = "", judgement.outcome
    standing.snapshot = snapshot.model_dump(mode="json", exclude={"policy"})
    standing.result = judgement.model_dump(mode="json")
    revisions = [facts.approval.revision for facts in (snapshot.alarm, snapshot.claim, snapshot.scenario)]
    substance = hashlib.sha256(
        f"{judgement.substance()} {revisions} {gatherer.philosophy.pk} {engine()}".encode()
    ).hexdigest()
    if standing.verdict and standing.verdict.substance == substance:
        return None
    standing.verdict = Verdict(
        claim_id=standing.pk,
        philosophy=gatherer.philosophy,
        outcome=judgement.outcome,
        judged_at=standing.judged_at,
        cause=cause,
        versions=versions(),
        snapshot=standing.snapshot,
        result=standing.result,
        substance=substance,
    )
    return standing.verdict
