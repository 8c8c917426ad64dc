from django.db import models

from alarmreg.core.models import AppendOnly, Console, Job, Site


class Configuration(AppendOnly):
    """The settings of one console. A nightly export that finds nothing changed stores nothing again."""

    digest = models.CharField(max_length=64, primary_key=True)
    settings = models.JSONField()

    def __str__(self) -> str:
        return self.digest


class DcsSnapshot(AppendOnly):
    site = models.ForeignKey(Site, models.PROTECT, related_name="dcs_snapshots")
    console = models.ForeignKey(Console, models.PROTECT, related_name="dcs_snapshots")
    job = models.ForeignKey(Job, models.PROTECT, related_name="dcs_snapshots")
    configuration = models.ForeignKey(Configuration, models.PROTECT, related_name="+")
    taken_at = models.DateTimeField()

    class Meta:
        ordering = ["-taken_at", "-pk"]
        constraints = [models.UniqueConstraint(fields=["job", "console"], name="one_snapshot_a_job_and_console")]

    def __str__(self) -> str:
        return f"DCS snapshot of {self.console}"
