from django.db import models

from alarmreg.core.models import AppendOnly, Job, Site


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
