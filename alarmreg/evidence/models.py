from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from alarmreg.core.models import AppendOnly, Site
from alarmreg.register.models import Alarm


class Evidence(AppendOnly):
    """That an alarm was tested, trained on or audited on a day. It holds for each of the alarm's claims."""

    SETTLED_LATER = frozenset({"withdrawn_at"})

    class Kind(models.TextChoices):
        PROOF_TEST = "proof_test", "Proof test"
        TRAINING = "training", "Training"
        AUDIT = "audit", "Audit"

    site = models.ForeignKey(Site, models.PROTECT, related_name="evidence")
    alarm = models.ForeignKey(Alarm, models.PROTECT, related_name="evidence")
    kind = models.CharField(max_length=10, choices=Kind)
    done_on = models.DateField()
    passed = models.BooleanField()
    reference = models.CharField(max_length=200, blank=True, help_text="A work order, a course or a report.")
    notes = models.CharField(max_length=1000, blank=True)
    imported = models.BooleanField(default=False, editable=False, help_text="It came in a table.")
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    withdrawn_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-done_on", "-pk"]
        verbose_name_plural = "evidence"

    def __str__(self) -> str:
        return f"{self.get_kind_display().lower()} of {self.alarm} on {self.done_on}"

    def clean(self) -> None:
        if self.done_on and self.done_on > self.site.today():
            raise ValidationError({"done_on": "A record cannot be dated ahead."})

    @property
    def occasion(self) -> tuple[object, ...]:
        return self.alarm_id, self.kind, self.done_on

    @property
    def identity(self) -> tuple[object, ...]:
        return *self.occasion, self.passed, self.reference


# The last in this order counts. A table does not say when in its day a pass came, so it clears no failure of that day.
WEAKEST_FIRST = ("done_on", models.Case(models.When(imported=True, passed=True, then=0), default=1), "pk")
