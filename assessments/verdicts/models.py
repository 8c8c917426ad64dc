import hashlib
import json
from datetime import date
from functools import cache, cached_property
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils import timezone
from pydantic import BaseModel

from alarmreg.core.models import AppendOnly, Site
from alarmreg.register.models import Philosophy
from alarmreg.safety.models import Claim
from assessments.verdicts import judge
from assessments.verdicts.fields import LongJsonField
from assessments.verdicts.judge.result import OUTCOME_LABELS, Summary
from assessments.verdicts.judge.rules import RULES

LATER_JUDGEMENT_FIELDS = ("later_snapshot", "later_result")


def engine_digest() -> str:
    """A digest of the rules and methods that are running now. What another engine stored is stale, and is not read."""
    return _digest(tuple(judge.versions().items()))


@cache
def _digest(versions: tuple[tuple[str, str], ...]) -> str:
    # With the checks and fields too: one that is added must outdate what lacks it, even if no version was raised.
    fields = sorted([*_field_names(judge.Snapshot), *_field_names(judge.Judgement)])
    checks = sorted(rule.id for rule in RULES)
    return hashlib.sha256(json.dumps([sorted(versions), fields, checks]).encode()).hexdigest()[:16]


def _field_names(model: type[BaseModel]) -> list[str]:
    """The fields of a model and of every model inside it, each as `Model.field`."""
    schema = model.model_json_schema()
    names = []
    for part in (schema, *schema["$defs"].values()):
        for name in part.get("properties", ()):
            names.append(f"{part.get('title')}.{name}")
    return names


class Verdict(AppendOnly):
    """A claim's verdict from the moment that it changed, with all that it was worked out from."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="verdicts")
    philosophy = models.ForeignKey(Philosophy, models.PROTECT, related_name="+", db_index=False)
    outcome = models.CharField(max_length=12, choices=list(OUTCOME_LABELS.items()))
    judged_at = models.DateTimeField()
    cause = models.TextField()
    versions = models.JSONField()
    substance = models.CharField(max_length=64)
    snapshot = LongJsonField()  # without the policy, which the philosophy holds
    result = LongJsonField()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["claim", "outcome", "id"], name="verdicts_by_outcome")]

    def __str__(self) -> str:
        return f"{self.claim}: {self.outcome}"

    @cached_property
    def judgement(self) -> judge.Judgement:
        return judge.Judgement.model_validate(self.result)

    @cached_property
    def inputs(self) -> judge.Snapshot:
        return judge.Snapshot.model_validate({**self.snapshot, "policy": self.philosophy.policy})


def is_stale_on(today: date) -> Q:
    """The database's form of `Standing.staleness`."""
    time_has_passed = Q(as_of__lt=today) | Q(holds_until__lte=timezone.now())
    return Q(marks__gt=F("marks_judged")) | time_has_passed | ~Q(engine=engine_digest())


class StandingQuerySet(models.QuerySet["Standing"]):
    def of(self, site: Site) -> Self:
        return self.filter(claim__site=site, claim__retired=False)

    def stale(self, today: date) -> Self:
        return self.filter(is_stale_on(today))

    def among_the_few(self, **flags: Any) -> Self:
        """As `filter`, for a flag that few standings have. The database then starts from the flag's index."""
        return self.filter(pk__in=Standing.objects.filter(**flags).values("pk"))

    def free(self) -> Self:
        """The rows that no running worker has taken."""
        return self.filter(Q(taken_at=None) | Q(taken_at__lt=Now() - settings.PRESUMED_LOST))

    def brief(self) -> Self:
        """The rows with only what a list needs, which is each one's `summary`."""
        return self.select_related("claim__site", "claim__alarm", "claim__scenario").defer(*LATER_JUDGEMENT_FIELDS)

    def in_full(self) -> Self:
        """The rows with all that `judgement` and `inputs` need."""
        return self.brief().defer(None).select_related("verdict").prefetch_related("verdict__philosophy")

    def unlocked(self) -> Self:
        """Lock those that nobody is marking or judging right now. Since it never waits, a worker cannot deadlock."""
        return self.select_for_update(of=["self"], skip_locked=True)

    def mark(self, cause: str) -> int:
        return self.update(marks=F("marks") + 1, cause=cause, marked_at=Now(), taken_at=None)


class Standing(models.Model):
    """A claim's current status: its latest verdict, and whether that still holds."""

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="standing")
    verdict = models.ForeignKey(Verdict, models.PROTECT, null=True, related_name="+")
    # Each change of an input adds a mark. A judgement is kept only if no mark came while it was being made.
    marks = models.PositiveBigIntegerField(default=1)
    marks_judged = models.PositiveBigIntegerField(default=0)
    cause = models.TextField(blank=True)
    marked_at = models.DateTimeField(null=True)
    taken_at = models.DateTimeField(null=True)  # by a worker, so that the others leave it alone
    as_of = models.DateField(null=True)
    holds_until = models.DateTimeField(null=True)  # when good news that is dated ahead begins to count
    engine = models.CharField(max_length=16, blank=True)
    judged_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)
    outcome = models.CharField(max_length=12, choices=list(OUTCOME_LABELS.items()), default="incomplete")
    falling_due = models.TextField(blank=True)
    rests_on = models.JSONField(null=True)  # null unless the credit rests on a ruling or a departure from the defaults
    lost_credit = models.JSONField(null=True)  # a `LostCredit`; null unless a scenario lacks some of the credit
    is_never_seen = models.BooleanField(default=False)
    has_open_near_match = models.BooleanField(default=False)
    stored_summary = LongJsonField(null=True)
    # A judgement made since the verdict, with the same substance but the KPIs of a newer journal.
    later_snapshot = LongJsonField(null=True)
    later_result = LongJsonField(null=True)

    objects = StandingQuerySet.as_manager()

    class Meta:
        ordering = ["claim__alarm__tag_key", "claim__alarm__condition_key", "claim__scenario__key"]
        indexes = [
            models.Index(fields=["claim"], condition=Q(rests_on__isnull=False), name="standings_resting_on_aids"),
            models.Index(fields=["claim"], condition=Q(is_never_seen=True), name="standings_never_seen"),
            models.Index(fields=["claim"], condition=Q(has_open_near_match=True), name="standings_with_a_near_match"),
        ]

    def __str__(self) -> str:
        return f"{self.claim}: {self.outcome}"

    @property
    def staleness(self) -> str:
        """Why the verdict may no longer hold, or nothing if it does."""
        return self.staleness_on(self.claim.site.today())

    def staleness_on(self, today: date) -> str:
        if self.marks > self.marks_judged or self.as_of is None:
            return self.cause
        if self.engine != engine_digest():
            return "The methods or rules have a new version"
        is_due = self.holds_until is not None and self.holds_until <= timezone.now()
        return "Time has passed" if self.as_of < today or is_due else ""

    @property
    def is_judged(self) -> bool:
        """Whether the running engine has judged the claim. What another stored may have another shape."""
        return self.stored_summary is not None and self.engine == engine_digest()

    @cached_property
    def summary(self) -> Summary | None:
        return Summary.model_validate(self.stored_summary) if self.is_judged else None

    @property
    def snapshot(self) -> dict[str, Any] | None:
        return (self.later_snapshot or self.verdict.snapshot) if self.is_judged and self.verdict else None

    @property
    def result(self) -> dict[str, Any] | None:
        return (self.later_result or self.verdict.result) if self.is_judged and self.verdict else None

    @cached_property
    def judgement(self) -> judge.Judgement | None:
        return judge.Judgement.model_validate(self.result) if self.result else None

    @cached_property
    def inputs(self) -> judge.Snapshot:
        assert self.verdict
        return judge.Snapshot.model_validate({**(self.snapshot or {}), "policy": self.verdict.philosophy.policy})
