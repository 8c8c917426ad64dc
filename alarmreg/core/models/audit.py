"""The audit trail: a chain of entries, each with a digest."""

import hashlib
import json
from datetime import UTC

from django.db import models

from alarmreg.core.models.base import AppendOnly
from alarmreg.core.models.sites import Site


class AuditEntry(AppendOnly):
    """One change to a site. Each entry's digest covers the one before it."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="audit_entries", db_index=False)
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    actor = models.CharField(max_length=200)
    action = models.CharField(max_length=40)
    subject_type = models.CharField(max_length=40)
    subject_id = models.CharField(max_length=40)
    subject = models.TextField()
    changes = models.JSONField(default=dict)  # field: [old, new], as text, so that any database hashes alike
    reason = models.TextField(blank=True)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["-sequence"]
        verbose_name_plural = "audit entries"
        constraints = [models.UniqueConstraint(fields=["site", "sequence"], name="one_entry_a_sequence_number")]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.actor} {self.action} {self.subject}"

    def digest_after(self, previous: str) -> str:
        content = [
            previous,
            self.sequence,
            self.at.astimezone(UTC).isoformat(),
            self.actor,
            self.action,
            self.subject_type,
            self.subject_id,
            self.subject,
            self.changes,
            self.reason,
        ]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
