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


class DailyTally(models.Model):
    """A site's state when it was last counted on one of its days. A day on which the schedule did not run has none."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="tallies", db_index=False)
    day = models.DateField()
    taken_at = models.DateTimeField()
    # A count is null if the site had nothing of that kind to count.
    claims_without_credit = models.PositiveIntegerField(null=True)
    stale_verdicts = models.PositiveIntegerField(null=True)
    scenarios_not_tolerable = models.PositiveIntegerField(null=True)
    scenarios_unknown = models.PositiveIntegerField(null=True)
    silent_feeds = models.PositiveIntegerField(null=True)
    consoles = models.PositiveIntegerField()
    consoles_over_target = models.PositiveIntegerField()
    consoles_unmeasured = models.PositiveIntegerField()
    worst_console = models.CharField(max_length=100, blank=True)
    worst_per_hour = models.FloatField(null=True)

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["site", "day"], name="one_tally_a_day")]

    def __str__(self) -> str:
        return f"tally of {self.day}"
