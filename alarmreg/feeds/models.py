from django.db import models
from django.utils import timezone

from alarmreg.core.models import Site, Token


class Feed(models.Model):
    """One source of a collector, as the collector last reported it. No verdict depends on it."""

    class Kind(models.TextChoices):
        FOLDER = "folder", "Folder"
        SQL = "sql", "SQL"
        OPC_UA = "opcua", "OPC UA"

    site = models.ForeignKey(Site, models.PROTECT, related_name="feeds")
    name = models.CharField(max_length=100)
    console = models.CharField(max_length=100)  # a name, since the console is made only by the first delivery
    kind = models.CharField(max_length=10, choices=Kind)
    token = models.ForeignKey(Token, models.PROTECT, null=True, related_name="feeds")
    max_silence_h = models.FloatField(default=24)
    created_at = models.DateTimeField(default=timezone.now)
    reported_at = models.DateTimeField(default=timezone.now)
    report_interval_s = models.FloatField(null=True)
    delivered_at = models.DateTimeField(null=True)
    read_up_to = models.DateTimeField(null=True)
    waiting = models.PositiveIntegerField(default=0)
    refused = models.PositiveIntegerField(default=0)
    failing_since = models.DateTimeField(null=True)
    last_error = models.TextField(blank=True)
    last_error_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_feed_of_a_name")]

    def __str__(self) -> str:
        return f"feed {self.name}"
