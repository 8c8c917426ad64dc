from django.db import models

from alarmreg.core.models import Console, Job


class Part(models.Model):
    """A Parquet file of one console's events, and the time that it covers."""

    console = models.ForeignKey(Console, models.PROTECT, related_name="parts")
    job = models.ForeignKey(Job, models.PROTECT, related_name="parts")
    file = models.FileField(max_length=300)
    coverage = models.JSONField()

    def __str__(self) -> str:
        return str(self.file)
