"""Background jobs, and the files that were uploaded for them."""

import uuid
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models.sites import Site, Token


class Job(models.Model):
    """Work for the worker. The row is the truth; a broker message only hurries it along."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="jobs")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    token = models.ForeignKey(Token, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=30)
    title = models.CharField(max_length=300)
    options = models.JSONField(default=dict)
    uploads: "models.ManyToManyField[Upload, Any]" = models.ManyToManyField("Upload", related_name="jobs")
    status = models.CharField(max_length=8, choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.FloatField(default=0, help_text="From 0 to 1.")
    step = models.CharField(max_length=300, blank=True)
    result = models.JSONField(null=True)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    alive_at = models.DateTimeField(default=timezone.now)  # when it was last queued, or its worker last heard from
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["site", "-created_at"])]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.site.slug, self.pk])

    @property
    def is_finished(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.FAILED)


class Upload(models.Model):
    """A file as it was sent."""

    name = models.CharField(max_length=255)
    file = models.FileField(max_length=300)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
