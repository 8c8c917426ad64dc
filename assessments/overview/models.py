from django.db import models

from alarmreg.core.models import Site


class Digest(models.Model):
    """An e-mail that went out. No later one to the same address repeats its notices."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="digests")
    address = models.EmailField(blank=True)  # blank for one that went to all the members together
    sent_at = models.DateTimeField()
    keys = models.JSONField()

    class Meta:
        ordering = ["-sent_at"]

    def __str__(self) -> str:
        return f"digest of {self.sent_at:%Y-%m-%d}"
