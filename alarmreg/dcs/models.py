from django.conf import settings as django_settings
from django.db import models

from alarmreg.core.models import AppendOnly, Console, Job, Site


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
