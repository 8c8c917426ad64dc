import hashlib
import json
from datetime import date
from functools import cached_property
from typing import Self

from django.db import models
from django.db.models import F, Q

from alarmreg.core.models import AppendOnly, Site
from alarmreg.register.models import Philosophy
from alarmreg.safety.models import Claim
from assessments.verdicts import judge
from assessments.verdicts.judge.result import OUTCOME_LABELS


def engine() -> str:
    """A digest of the versions of the rules and methods that are running now."""
    return hashlib.sha256(json.dumps(judge.versions(), sort_keys=True).encode()).hexdigest()[:16]


class Verdict(AppendOnly):
    """A claim's verdict from the moment that it changed, with all that it was worked out from."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="verdicts")
    philosophy = models.ForeignKey(Philosophy, models.PROTECT, related_name="+", db_index=False)
    outcome = models.CharField(max_length=12, choices=list(OUTCOME_LABELS.items()))
    judged_at = models.DateTimeField()
    cause = models.TextField()
    versions = models.JSONField()
    snapshot = models.JSONField()  # without the policy, which the philosophy holds
    result = models.JSONField()
    substance = models.CharField(max_length=64)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.claim}: {self.outcome}"

    @cached_property
    def judgement(self) -> judge.Judgement:
        return judge.Judgement.model_validate(self.result)

    @cached_property
    def inputs(self) -> judge.Snapshot:
        return judge.Snapshot.model_validate({**self.snapshot, "policy": self.philosophy.policy})


class StandingQuerySet(models.QuerySet["Standing"]):
    def of(self, site: Site) -> Self:
        return self.filter(claim__site=site, claim__retired=False)

    def stale(self, today: date) -> Self:
        """The database's form of `Standing.staleness`."""
        return self.filter(Q(marks__gt=F("marks_judged")) | Q(as_of__lt=today) | ~Q(engine=engine()))

    def mark(self, cause: str) -> int:
        return self.update(marks=F("marks") + 1, cause=cause)


class Standing(models.Model):
    """Where a claim stands now: its latest verdict, and whether that still holds."""

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="standing")
    verdict = models.ForeignKey(Verdict, models.PROTECT, null=True, related_name="+")
    # Each change of an input adds a mark. A judgement is kept only if no mark came while it was being made.
    marks = models.PositiveBigIntegerField(default=1)
    marks_judged = models.PositiveBigIntegerField(default=0)
    cause = models.TextField(blank=True)
    as_of = models.DateField(null=True)
    engine = models.CharField(max_length=16, blank=True)
    judged_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)
    # The latest judgement. It has the verdict's substance, with the figures of the latest journal.
    outcome = models.CharField(max_length=12, choices=list(OUTCOME_LABELS.items()), default="incomplete")
    snapshot = models.JSONField(null=True)
    result = models.JSONField(null=True)

    objects = StandingQuerySet.as_manager()

    class Meta:
        ordering = ["claim__alarm__tag_key", "claim__alarm__condition_key", "claim__scenario__key"]

    def __str__(self) -> str:
        return f"{self.claim}: {self.outcome}"

    @property
    def staleness(self) -> str:
        """Why the verdict may no longer hold, or nothing if it does."""
        if self.marks > self.marks_judged or self.as_of is None:
            return self.cause
        if self.engine != engine():
            return "The methods or rules have a new version"
        return "Time has passed" if self.as_of < self.claim.site.today() else ""

    @cached_property
    def judgement(self) -> judge.Judgement | None:
        return judge.Judgement.model_validate(self.result) if self.result and self.engine == engine() else None

    @cached_property
    def inputs(self) -> judge.Snapshot:
        assert self.verdict
        return judge.Snapshot.model_validate({**(self.snapshot or {}), "policy": self.verdict.philosophy.policy})
