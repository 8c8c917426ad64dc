from datetime import date, timedelta

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from alarmreg.core import fields
from alarmreg.core.models import Site
from alarmreg.evidence.intervals import months_after
from alarmreg.register.models import Alarm


class DrillPlan(models.Model):
    """A year's drills for a group of alarms and operators. Once it is drawn, only who runs it can change."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="drill_plans")
    name = models.CharField(max_length=100, help_text="Of the group: alarms with a like action and time limit.")
    starts_on = models.DateField(help_text="A plan runs for a year.")
    alarms = models.ManyToManyField(Alarm, related_name="drill_plans")
    operators = fields.names("operators")
    runners = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")
    is_full = models.BooleanField("drill every operator on every alarm", default=False)
    margin = models.FloatField(
        "margin of error",
        default=0.05,
        validators=[fields.finite, MinValueValidator(0.001), MaxValueValidator(0.099)],
        help_text="Of a sample. 0.05 is usual; it must be under 0.1.",
    )
    seed = models.PositiveIntegerField(editable=False)
    population = models.PositiveIntegerField(editable=False)
    sample_size = models.PositiveIntegerField(editable=False)
    reject_at = models.PositiveIntegerField(editable=False)
    reject_at_with_stress = models.PositiveIntegerField(editable=False)

    class Meta:
        ordering = ["-starts_on", "-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("drill-plan", args=[self.site.slug, self.pk])

    @property
    def ends_on(self) -> date:
        return months_after(self.starts_on, 12) - timedelta(days=1)


class Drill(models.Model):
    """One operator's response to one alarm."""

    plan = models.ForeignKey(DrillPlan, models.PROTECT, related_name="drills")
    number = models.PositiveIntegerField()
    operator = models.CharField(max_length=200)
    alarm = models.ForeignKey(Alarm, models.PROTECT, related_name="+")
    mart_min = models.FloatField()  # as it was at the draw
    done_on = models.DateField(null=True, blank=True)
    was_right = models.BooleanField(null=True, blank=True)
    took_min = fields.quantity("time taken (min)")
    passed = models.BooleanField(null=True, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["plan", "number"], name="one_drill_a_number")]

    def __str__(self) -> str:
        return f"drill {self.number} of {self.plan}"  # never the operator: the audit trail is for all to read
