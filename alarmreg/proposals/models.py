from typing import NamedTuple

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models import AppendOnly, Site


class ChangedValue(NamedTuple):
    """One value before and after a change, as people read it."""

    label: str
    old: str
    new: str


class Proposal(AppendOnly):
    """A ruling, a philosophy or a component that one approver has asked for. Nothing is judged by a proposal."""

    SETTLED_LATER = frozenset({"status", "decided_by", "decided_at", "comment", "result_id"})

    class Kind(models.TextChoices):
        RULING = "ruling"
        PHILOSOPHY = "philosophy"
        COMPONENT = "component"

    class Status(models.TextChoices):
        WAITING = "waiting"
        ACCEPTED = "accepted"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    site = models.ForeignKey(Site, models.PROTECT, related_name="proposals")
    kind = models.CharField(max_length=12, choices=Kind)
    subject = models.TextField()
    content = models.JSONField(help_text="What was asked for.")
    basis = models.JSONField(help_text="What was in force then. If that has changed, the proposal is stale.")
    differences = models.JSONField()  # a list of ChangedValue
    reason = models.TextField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=12, choices=Status, default=Status.WAITING)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    comment = models.TextField(blank=True)
    result_id = models.PositiveBigIntegerField(null=True, blank=True)  # the row that accepting it made or changed

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"proposal {self.pk} ({self.subject})"

    def get_absolute_url(self) -> str:
        return reverse("proposal", args=[self.site.slug, self.pk])

    @property
    def is_waiting(self) -> bool:
        return self.status == self.Status.WAITING

    @property
    def changed_values(self) -> list[ChangedValue]:
        return [ChangedValue(*row) for row in self.differences]
