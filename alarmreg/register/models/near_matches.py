"""The tags seen in files, and the decisions on their near matches."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from alarmreg.core.models import Console, Site


class SeenTag(models.Model):
    """A tag that an imported file had. It has a row under each of its search keys, by which near matches are found."""

    class Source(models.TextChoices):
        JOURNAL = "journal"
        SNAPSHOT = "snapshot", "DCS snapshot"
        STUDY = "study", "Risk study"
        EVIDENCE = "evidence"

    site = models.ForeignKey(Site, models.PROTECT, related_name="seen_tags", db_index=False)
    console = models.ForeignKey(Console, models.PROTECT, null=True, related_name="+")
    source = models.CharField(max_length=10, choices=Source)
    tag = models.CharField(max_length=300)  # folded
    key = models.CharField(max_length=300)

    class Meta:
        indexes = [models.Index(fields=["site", "key"])]

    def __str__(self) -> str:
        return f"{self.tag} in a {self.get_source_display()}"


class MatchDecision(models.Model):
    """An approver's answer to whether a tag in a file is one of the register's. The audit trail keeps earlier answers."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="match_decisions", db_index=False)
    tag = models.CharField(max_length=300)  # folded, as the file has it
    registered_tag = models.CharField(max_length=300)  # folded
    is_same = models.BooleanField()
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "tag", "registered_tag"], name="one_decision_a_pair")]

    def __str__(self) -> str:
        return f"near match of {self.tag} to {self.registered_tag}"
