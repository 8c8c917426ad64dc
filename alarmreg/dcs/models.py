from django.conf import settings as django_settings
from django.db import models
from django.utils import timezone

from alarmreg.core.models import AppendOnly, Console, Job, Site
from alarmreg.register.models import AlarmRevision


class Configuration(AppendOnly):
    """The settings of one console. A nightly export that finds nothing changed stores nothing again."""

    digest = models.CharField(max_length=64, primary_key=True)
    settings = models.JSONField()

    def __str__(self) -> str:
        return self.digest


class DcsSnapshot(AppendOnly):
    """One export of a console's alarm settings. One that is withdrawn stays on record, and no longer counts."""

    SETTLED_LATER = frozenset({"withdrawn_at", "withdrawn_by", "withdrawal_reason"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="dcs_snapshots")
    console = models.ForeignKey(Console, models.PROTECT, related_name="dcs_snapshots")
    job = models.ForeignKey(Job, models.PROTECT, related_name="dcs_snapshots")
    configuration = models.ForeignKey(Configuration, models.PROTECT, related_name="+")
    taken_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_by = models.ForeignKey(django_settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    withdrawal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-taken_at", "-pk"]
        constraints = [models.UniqueConstraint(fields=["job", "console"], name="one_snapshot_a_job_and_console")]

    def __str__(self) -> str:
        return f"DCS snapshot of {self.console}"


class Tick(models.Model):
    """The control engineer's word that a line of the change list is done. It is no observation, so no verdict reads it."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="ticks")
    revision = models.ForeignKey(AlarmRevision, models.PROTECT, related_name="+")  # approved when it was ticked
    fact = models.CharField(max_length=20)
    value = models.CharField(max_length=100)  # what the line asked for, as text
    note = models.TextField(blank=True)
    ticked_by = models.ForeignKey(django_settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    ticked_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"tick of {self.fact} = {self.value}"
