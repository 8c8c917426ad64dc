from datetime import date, datetime, timedelta
from typing import NamedTuple

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.db import models

from alarmreg.core.models import AppendOnly, Console, Job, Membership, Site


class Kind(models.TextChoices):
    AUDIT = "audit", "Audit report"
    DOSSIER = "dossier", "Claim report"
    PERFORMANCE = "performance", "Performance report"


class Paper(models.TextChoices):
    A4 = "a4", "A4"
    LETTER = "letter", "Letter"


class Frequency(models.TextChoices):
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    YEARLY = "yearly"


MONTHS_IN: dict[str, int] = {Frequency.MONTHLY: 1, Frequency.QUARTERLY: 3, Frequency.YEARLY: 12}
SCHEDULED_KINDS = [(kind.value, kind.label) for kind in (Kind.PERFORMANCE, Kind.AUDIT)]
# From a period's end to its scheduled report, so that a nightly export has delivered the last day.
SETTLING_TIME = timedelta(hours=12)


class Report(AppendOnly):
    """A finished report, kept for later download."""

    job = models.OneToOneField(Job, models.PROTECT, primary_key=True, related_name="report")
    site = models.ForeignKey(Site, models.PROTECT, related_name="reports")
    name = models.CharField(max_length=200)
    file = models.FileField(max_length=300)
    workbook = models.FileField(max_length=300, blank=True)  # a response manual has none
    summary = models.JSONField()  # the job's result, which a job that runs again must give again

    class Meta:
        ordering = ["-job__created_at"]

    def __str__(self) -> str:
        return self.name


class Period(NamedTuple):
    first_day: date
    last_day: date


class ReportSchedule(models.Model):
    """A standing order for a report of each calendar month, quarter or year."""

    FIXED_FIELDS = ("kind", "frequency", "console")

    site = models.ForeignKey(Site, models.PROTECT, related_name="report_schedules")
    kind = models.CharField(max_length=12, choices=SCHEDULED_KINDS)
    frequency = models.CharField(max_length=9, choices=Frequency)
    console = models.ForeignKey(Console, models.PROTECT, null=True, blank=True, related_name="+")
    paper = models.CharField(max_length=6, choices=Paper, default=Paper.A4)
    # Memberships and not users, so that whoever leaves the site leaves its schedules too.
    recipients = models.ManyToManyField(Membership, related_name="report_schedules")
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    next_period_start = models.DateField()  # of the first period that has no report yet

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        name = f"The {self.frequency} {self.get_kind_display().lower()}"
        return f"{name} of {self.console}" if self.console else name

    def period_of(self, day: date) -> Period:
        months = MONTHS_IN[self.frequency]
        first_day = day.replace(day=1) - relativedelta(months=(day.month - 1) % months)
        return Period(first_day, first_day + relativedelta(months=months, days=-1))

    @property
    def next_period(self) -> Period:
        return self.period_of(self.next_period_start)

    @property
    def next_due_at(self) -> datetime:
        return (self.site.end_of(self.next_period.last_day) + SETTLING_TIME).astimezone(self.site.zone)


class ScheduledReport(models.Model):
    """A schedule's one report of a period."""

    schedule = models.ForeignKey(ReportSchedule, models.CASCADE, related_name="reports", db_index=False)
    period_start = models.DateField()
    job = models.OneToOneField(Job, models.PROTECT, related_name="scheduled_report")

    class Meta:
        ordering = ["-period_start"]
        constraints = [models.UniqueConstraint(fields=["schedule", "period_start"], name="one_report_a_period")]

    def __str__(self) -> str:
        return self.job.title


class Delivery(models.Model):
    """The one e-mail that takes a scheduled report to a member."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        SENDING = "sending"  # it stays so if nobody knows whether the mail server took the message
        SENT = "sent"

    scheduled_report = models.ForeignKey(ScheduledReport, models.CASCADE, related_name="deliveries", db_index=False)
    member = models.ForeignKey(Membership, models.CASCADE, related_name="+")
    status = models.CharField(max_length=7, choices=Status, default=Status.WAITING)
    tried_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["scheduled_report", "member"], name="one_delivery_a_member")]

    def __str__(self) -> str:
        return f"{self.scheduled_report} to {self.member}"
