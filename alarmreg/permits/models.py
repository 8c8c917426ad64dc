"""A bypass permit, and the states that it goes through."""

from datetime import datetime, timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from alarmreg.common.spans import Span
from alarmreg.core.fields import Prose
from alarmreg.core.models import AppendOnly, Site
from alarmreg.register.models import Alarm

MAX_LENGTH = timedelta(days=30)
MAX_NOTICE = timedelta(days=90)  # how far ahead a permit may start


class State(models.TextChoices):
    WAITING = "waiting", "Waiting for approval"
    LAPSED = "lapsed", "Lapsed without a decision"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    SCHEDULED = "scheduled"  # approved, and not yet begun
    IN_FORCE = "in_force", "In force"
    EXTENDED = "extended"
    OVERRUN = "overrun"
    CLOSED = "closed"


class Permit(AppendOnly):
    """Leave to have one alarm out of service for a stated time. It restores no credit.

    What was asked for never changes. The decision and the closing are each added once, with their time,
    so the state at any past moment can be told.
    """

    SETTLED_LATER = frozenset(
        {"decision", "decided_by", "decided_at", "comment", "closed_by", "closed_at", "closing_comment"}
    )

    class Decision(models.TextChoices):
        APPROVED = "approved"
        REJECTED = "rejected"

    site = models.ForeignKey(Site, models.PROTECT, related_name="permits")
    number = models.PositiveIntegerField(editable=False)  # counted for each site
    alarm = models.ForeignKey(Alarm, models.PROTECT, related_name="permits")
    extends = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="extensions")
    reason = Prose("why the alarm is taken out of service")
    compensating_measures = Prose(help_text="What protects the plant meanwhile, and who sees to it.")
    start = models.DateTimeField("from", help_text="It counts only from its approval, if that comes later.")
    end = models.DateTimeField("until", help_text=f"At most {MAX_LENGTH.days} days after the start.")
    reference = models.CharField(max_length=100, blank=True, help_text="Such as the number of the work order.")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now, editable=False)
    decision = models.CharField(max_length=10, choices=Decision, blank=True)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    comment = models.TextField(blank=True)
    closed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    closed_at = models.DateTimeField(null=True, blank=True)
    closing_comment = models.TextField(blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name = "bypass permit"
        constraints = [models.UniqueConstraint(fields=["site", "number"], name="one_permit_a_number")]

    def __str__(self) -> str:
        return f"bypass permit {self.number} for {self.alarm}"

    def get_absolute_url(self) -> str:
        return reverse("permit", args=[self.site.slug, self.pk])

    def clean(self) -> None:
        if self.start is None or self.end is None:
            return
        if self.start - self.requested_at > MAX_NOTICE:
            raise ValidationError({"start": f"A permit starts at most {MAX_NOTICE.days} days ahead."})
        if self.end <= self.start:
            raise ValidationError({"end": "A permit must end after it starts, and in the future."})
        if self.end - self.start > MAX_LENGTH:
            raise ValidationError({"end": f"A permit lasts at most {MAX_LENGTH.days} days. Then ask for an extension."})

    @property
    def is_approved(self) -> bool:
        return self.decision == self.Decision.APPROVED

    @property
    def effective_start(self) -> datetime:
        """When it begins to count, which is never before it was approved."""
        if self.is_approved and self.decided_at:
            return max(self.start, self.decided_at)
        return self.start

    @property
    def span(self) -> Span | None:
        """The time that it authorises, cut short by its closing. None if there is no such time."""
        end = min(self.end, self.closed_at) if self.closed_at else self.end
        if not self.is_approved or end <= self.effective_start:
            return None
        return Span(self.effective_start, end)

    @property
    def state(self) -> State:
        return self.state_at(timezone.now())

    def state_at(self, moment: datetime) -> State:
        """The state at a moment after it was asked for."""
        is_decided = self.decided_at is not None and self.decided_at <= moment
        if self.closed_at is not None and self.closed_at <= moment:
            return State.CLOSED if is_decided else State.WITHDRAWN
        if not is_decided:
            return State.WAITING if moment < self.end else State.LAPSED
        if not self.is_approved:
            return State.REJECTED
        if moment < self.start:
            return State.SCHEDULED
        if moment < self.end:
            return State.IN_FORCE
        return State.EXTENDED if self._is_extended_at(moment) else State.OVERRUN

    def _is_extended_at(self, moment: datetime) -> bool:
        spans = [extension.span for extension in self.extensions.all()]
        return any(span and span.start <= moment for span in spans)
