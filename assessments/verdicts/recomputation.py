"""Bringing stale verdicts up to date. Any number of workers may do so at once, while people go on editing."""

import hashlib
import logging
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime
from functools import partial
from typing import Any, NamedTuple, TypeVar

from django.db import transaction
from django.db.models import F
from django.db.models.functions import Now
from django.utils import timezone

from alarmreg.core.db.bulk import update_each
from alarmreg.core.models import Site
from alarmreg.safety.models import Claim
from assessments.verdicts.fields import JsonText
from assessments.verdicts.judge import Judgement, Snapshot, judge, versions
from assessments.verdicts.judge.result import Outcome, Summary
from assessments.verdicts.models import Standing, StandingQuerySet, Verdict, engine_digest
from assessments.verdicts.obstacles import lost_credit
from assessments.verdicts.snapshot_builder import SnapshotBuilder

logger = logging.getLogger(__name__)

A = TypeVar("A")
B = TypeVar("B")

BATCH_SIZE = 250
# Claims of one console come together, since reading a console costs more than judging all of them.
NEIGHBOURS = ["claim__alarm__latest__console", "claim__scenario", "pk"]
_SET_BY_EDITS = ("claim", "marks", "cause", "marked_at")
STORED = [field.name for field in Standing._meta.fields if field.name not in _SET_BY_EDITS]


class Judged(NamedTuple):
    """A judgement, encoded and ready to be stored."""

    outcome: Outcome
    falling_due: str
    summary: JsonText
    snapshot: JsonText
    result: JsonText
    substance: str
    rests_on: tuple[str, ...] = ()
    is_never_seen: bool = False
    holds_until: datetime | None = None
    has_open_near_match: bool = False
    lost_credit: dict[str, Any] | None = None


def recompute(site: Site, as_of: date | None = None) -> None:
    """Judge every stale claim of the site here and now, even those that a worker has taken."""
    stale = Standing.objects.of(site).stale(as_of or site.today())
    waiting = list(stale.order_by(*NEIGHBOURS).values_list("pk", flat=True))
    for start in range(0, len(waiting), BATCH_SIZE):
        _judge_batch(site, waiting[start : start + BATCH_SIZE], as_of)


def recompute_available(site: Site, call_for_help: Callable[[], object]) -> int:
    """Take a batch at a time, for as long as there is one that no other worker has. Returns how many claims it took."""
    taken = 0
    for batch in _take_batches(site):
        if len(batch) == BATCH_SIZE:
            call_for_help()
        _judge_batch(site, batch)
        taken += len(batch)
    return taken


def stale_and_free(site: Site) -> StandingQuerySet:
    return Standing.objects.of(site).stale(site.today()).free()


def _take_batches(site: Site) -> Iterator[list[int]]:
    """Take batches of stale claims. The latest change comes first, so that one edit does not wait behind a whole site."""
    may_be_more = True
    while may_be_more:
        in_order = stale_and_free(site).order_by(F("marked_at").desc(nulls_last=True), *NEIGHBOURS)
        waiting = list(in_order.values_list("pk", "marked_at"))
        may_be_more = False
        for start in range(0, len(waiting), BATCH_SIZE):
            if batch := _take(site, [pk for pk, _ in waiting[start : start + BATCH_SIZE]]):
                yield batch
                may_be_more = True
                latest = waiting[0][1]
                if latest and stale_and_free(site).filter(marked_at__gt=latest).exists():
                    break


@transaction.atomic
def _take(site: Site, wanted: list[int]) -> list[int]:
    free = Standing.objects.filter(pk__in=wanted).stale(site.today()).free().unlocked().order_by()
    batch = list(free.values_list("pk", flat=True))
    Standing.objects.filter(pk__in=batch).update(taken_at=Now())
    return batch


def _judge_batch(site: Site, batch: list[int], as_of: date | None = None) -> None:
    # The marks are read before the inputs, so that any change that the inputs miss shows as a further mark.
    stale = Standing.objects.filter(pk__in=batch).stale(as_of or site.today()).order_by()
    marks = {}
    scenario_ids = set()
    for pk, mark_count, scenario_id in stale.values_list("pk", "marks", "claim__scenario"):
        marks[pk] = mark_count
        scenario_ids.add(scenario_id)
    if not marks:
        return
    builder = SnapshotBuilder(Site.objects.get(pk=site.pk), as_of=as_of)
    live_claims = builder.load(scenario_ids)
    claims = {pk: live_claims[pk] for pk in marks if pk in live_claims}
    store(builder, _attempts(builder, claims), marks)


def _attempts(builder: SnapshotBuilder, claims: Mapping[int, Claim]) -> dict[int, Judged | Exception]:
    """Judge the claims a step at a time, which suits the processor's caches better than a claim at a time."""
    snapshots = _each(builder.snapshot, claims)
    judgements = _each(_judged, snapshots)
    basis = f"{builder.philosophy.pk} {engine_digest()}"
    return _each(partial(_encoded, basis), judgements)


def _each(step: Callable[[A], B], claims: Mapping[int, A | Exception]) -> dict[int, B | Exception]:
    """Apply one step to every claim. One that cannot be judged holds up no other."""
    done: dict[int, B | Exception] = {}
    for pk, given in claims.items():
        try:
            done[pk] = given if isinstance(given, Exception) else step(given)
        except Exception as error:
            logger.exception("Claim %s could not be judged", pk)
            done[pk] = error
    return done


def _judged(snapshot: Snapshot) -> tuple[Snapshot, Judgement]:
    return snapshot, judge(snapshot)


def _encoded(basis: str, judged: tuple[Snapshot, Judgement]) -> Judged:
    snapshot, judgement = judged
    revisions = [
        snapshot.alarm.approval.revision,
        snapshot.claim.approval.revision,
        snapshot.scenario.approval.revision,
    ]
    if snapshot.unit:
        revisions.append(snapshot.unit.approval.revision)
    substance = f"{judgement.substance()} {revisions} {basis}"
    due = judgement.check("falling_due")
    lost = lost_credit(snapshot, judgement)
    return Judged(
        judgement.outcome,
        due.message if due.status in ("advice", "fail") else "",
        JsonText(judgement.model_dump_json(include=set(Summary.model_fields))),
        JsonText(snapshot.model_dump_json(exclude={"policy"})),
        JsonText(judgement.model_dump_json()),
        hashlib.sha256(substance.encode()).hexdigest(),
        judgement.rests_on,
        judgement.is_never_seen,
        snapshot.holds_until,
        bool(snapshot.open_near_matches),
        lost.model_dump(exclude_defaults=True) if lost else None,
    )


@transaction.atomic
def store(gatherer: SnapshotBuilder, attempts: Mapping[int, Judged | Exception], marks: Mapping[int, int]) -> None:
    """Store each judgement, unless its claim has been marked stale again since `marks` were read."""
    still_stale = Standing.objects.filter(pk__in=attempts).stale(gatherer.as_of).unlocked().order_by()
    read = still_stale.only("marks", "marks_judged", "cause", "as_of", "holds_until", "engine", "verdict")
    standings = [one for one in read if one.marks == marks[one.pk]]
    verdict_ids = [standing.verdict_id for standing in standings if standing.verdict_id]
    latest = Verdict.objects.filter(pk__in=verdict_ids)
    substances = dict(latest.values_list("claim", "substance").order_by())
    now = timezone.now()
    running = engine_digest()
    made_by = versions()
    news = {}
    for standing in standings:
        made = attempts[standing.pk]
        cause = standing.staleness_on(gatherer.as_of)
        standing.marks_judged = standing.marks
        standing.as_of = gatherer.as_of
        standing.engine = running
        standing.judged_at = now
        standing.taken_at = None
        _set_summary(standing, made)
        if isinstance(made, Exception):
            continue
        if made.substance == substances.get(standing.pk):
            standing.later_snapshot = made.snapshot
            standing.later_result = made.result
        else:
            news[standing] = Verdict(
                claim_id=standing.pk,
                philosophy_id=gatherer.philosophy.pk,
                outcome=made.outcome,
                judged_at=now,
                cause=cause,
                versions=made_by,
                substance=made.substance,
                snapshot=made.snapshot,
                result=made.result,
            )
    Verdict.objects.bulk_create(news.values())
    for standing, verdict in news.items():
        standing.verdict_id = verdict.pk
    update_each(standings, STORED)


def _set_summary(standing: Standing, made: Judged | Exception) -> None:
    standing.later_snapshot = standing.later_result = None
    if isinstance(made, Exception):
        standing.error = f"An internal error ({type(made).__name__}) stopped the judge; see the log."
        standing.outcome = "incomplete"
        standing.falling_due = ""
        standing.stored_summary = standing.rests_on = standing.holds_until = standing.lost_credit = None
        standing.is_never_seen = standing.has_open_near_match = False
    else:
        standing.error = ""
        standing.outcome = made.outcome
        standing.falling_due = made.falling_due
        standing.stored_summary = made.summary
        standing.rests_on = list(made.rests_on) or None
        standing.lost_credit = made.lost_credit
        standing.holds_until = made.holds_until
        standing.is_never_seen = made.is_never_seen
        standing.has_open_near_match = made.has_open_near_match
