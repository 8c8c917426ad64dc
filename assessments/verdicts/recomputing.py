"""Bringing stale verdicts up to date. Any number of workers may do so at once, while people go on editing."""

import hashlib
import logging
from collections.abc import Callable, Mapping
from datetime import date
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils import timezone

from alarmreg.core.models import Site
from alarmreg.safety.models import Claim
from assessments.verdicts.fields import JsonText
from assessments.verdicts.gathering import Gatherer
from assessments.verdicts.judge import judge, versions
from assessments.verdicts.judge.result import Outcome, Summary
from assessments.verdicts.models import LATER, Standing, StandingQuerySet, Verdict, engine

logger = logging.getLogger(__name__)

BATCH = 250
# Claims of one console come together, since reading a console costs more than judging all of them.
NEIGHBOURS = ["claim__alarm__latest__console", "claim__scenario", "pk"]
STORED = [field.name for field in Standing._meta.fields if field.name not in ("claim", "marks", "cause", "marked_at")]


class Judged(NamedTuple):
    outcome: Outcome
    falling_due: str
    summary: JsonText
    snapshot: JsonText
    result: JsonText
    substance: str


def recompute(site: Site, as_of: date | None = None) -> None:
    """Judge every stale claim of the site here and now, even those that a worker has taken."""
    stale = Standing.objects.of(site).stale(as_of or site.today())
    waiting = list(stale.order_by(*NEIGHBOURS).values_list("pk", flat=True))
    for start in range(0, len(waiting), BATCH):
        _judge_batch(site, waiting[start : start + BATCH], as_of)


def recompute_share(site: Site, call_for_help: Callable[[], object]) -> None:
    """Take a batch at a time, for as long as there is one that no other worker has."""
    while batch := _take(site):
        if len(batch) == BATCH:
            call_for_help()
        _judge_batch(site, batch)


def untaken(site: Site) -> StandingQuerySet:
    is_free = Q(taken_at=None) | Q(taken_at__lt=Now() - settings.PRESUMED_LOST)
    return Standing.objects.of(site).stale(site.today()).filter(is_free)


def _take(site: Site) -> list[int]:
    """The latest change comes first, so that one edit does not wait behind a whole site."""
    if not untaken(site).exists():
        return []
    with transaction.atomic():
        free = untaken(site).unlocked().order_by(F("marked_at").desc(nulls_last=True), *NEIGHBOURS)
        batch = list(free.values_list("pk", flat=True)[:BATCH])
        Standing.objects.filter(pk__in=batch).update(taken_at=Now())
    return batch


def _judge_batch(site: Site, batch: list[int], as_of: date | None = None) -> None:
    # The marks are read before the inputs, so that any change that the inputs miss shows as a further mark.
    stale = Standing.objects.filter(pk__in=batch).stale(as_of or site.today()).order_by()
    if rows := list(stale.values_list("pk", "marks", "claim__scenario")):
        gatherer = Gatherer(Site.objects.get(pk=site.pk), as_of=as_of)
        claims = gatherer.load({scenario for *_, scenario in rows})
        attempts = {pk: attempt(gatherer, claims[pk]) for pk, *_ in rows if pk in claims}
        store(gatherer, attempts, marks={pk: marks for pk, marks, _ in rows})


def attempt(gatherer: Gatherer, claim: Claim) -> Judged | Exception:
    """One claim that cannot be judged holds up no other."""
    try:
        snapshot = gatherer.snapshot(claim)
        judgement = judge(snapshot)
        revisions = [facts.approval.revision for facts in (snapshot.alarm, snapshot.claim, snapshot.scenario)]
        substance = f"{judgement.substance()} {revisions} {gatherer.philosophy.pk} {engine()}"
        due = judgement.check("falling_due")
        return Judged(
            judgement.outcome,
            due.message if due.status == "advice" else "",
            JsonText(judgement.model_dump_json(include=set(Summary.model_fields))),
            JsonText(snapshot.model_dump_json(exclude={"policy"})),
            JsonText(judgement.model_dump_json()),
            hashlib.sha256(substance.encode()).hexdigest(),
        )
    except Exception as error:
        logger.exception("Claim %s could not be judged", claim.pk)
        return error


@transaction.atomic
def store(gatherer: Gatherer, attempts: Mapping[int, Judged | Exception], marks: Mapping[int, int]) -> None:
    still_stale = Standing.objects.filter(pk__in=attempts).stale(gatherer.as_of).unlocked().order_by()
    standings = [one for one in still_stale.defer("stored_summary", *LATER) if one.marks == marks[one.pk]]
    latest = Verdict.objects.filter(pk__in=[standing.verdict_id for standing in standings if standing.verdict_id])
    substances = dict(latest.values_list("claim", "substance"))
    news = [
        verdict
        for standing in standings
        if (verdict := _update(standing, substances.get(standing.pk), gatherer, attempts[standing.pk]))
    ]
    Verdict.objects.bulk_create(news)
    # An upsert, because `bulk_update` takes far longer to build its query than the database does to run it.
    Standing.objects.bulk_create(standings, update_conflicts=True, unique_fields=["claim"], update_fields=STORED)


def _update(standing: Standing, substance: str | None, gatherer: Gatherer, made: Judged | Exception) -> Verdict | None:
    """Put the attempt on the standing, whose verdict has this `substance`, and return a new verdict if it is news."""
    cause = standing.staleness_on(gatherer.as_of)
    standing.marks_judged, standing.as_of, standing.engine = standing.marks, gatherer.as_of, engine()
    standing.judged_at, standing.taken_at = timezone.now(), None
    standing.later_snapshot = standing.later_result = None
    if isinstance(made, Exception):
        standing.error = f"An internal error ({type(made).__name__}) stopped the judge; see the log."
        standing.outcome, standing.falling_due, standing.stored_summary = "incomplete", "", None
        return None
    standing.error = ""
    standing.outcome, standing.falling_due, standing.stored_summary = made.outcome, made.falling_due, made.summary
    if made.substance == substance:
        standing.later_snapshot, standing.later_result = made.snapshot, made.result
        return None
    standing.verdict = Verdict(
        claim_id=standing.pk,
        philosophy=gatherer.philosophy,
        outcome=made.outcome,
        judged_at=standing.judged_at,
        cause=cause,
        versions=versions(),
        substance=made.substance,
        snapshot=made.snapshot,
        result=made.result,
    )
    return standing.verdict
