import uuid
from collections.abc import Iterable
from datetime import datetime
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from alarmreg.common.spans import Span
from alarmreg.core.models import AppendOnly, Console, Job, Site
from alarmreg.journal.format_version import FORMAT, check_format
from alarmreg.journal.manifest import Manifest
from alarmreg.journal.reading import Layout


class Covering(models.Model):
    """The base of a model that stores covered spans of time."""

    spans = models.JSONField(default=list)

    class Meta:
        abstract = True

    @property
    def coverage(self) -> tuple[Span, ...]:
        return tuple(Span(*map(datetime.fromisoformat, span)) for span in self.spans)

    @coverage.setter
    def coverage(self, spans: Iterable[Span]) -> None:
        self.spans = [[span.start.isoformat(), span.end.isoformat()] for span in spans]


class Ledger(Covering):
    """What the store holds for a console: the imports in force, added up."""

    console = models.OneToOneField(Console, models.PROTECT, primary_key=True, related_name="ledger")
    stamp = models.UUIDField(default=uuid.uuid4)  # new with each import or withdrawal; compaction leaves it
    stamp_before_batches = models.UUIDField(default=uuid.uuid4)  # as the last file or withdrawal left `stamp`
    files = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"the journal of {self.console}"

    @cached_property
    def manifest(self) -> Manifest:
        check_format(self.files.get("format"), f"The ledger of console {self.console_id}")
        return Manifest.model_validate(self.files)

    def restamp(self, *, by_batch: bool = False) -> None:
        self.stamp = uuid.uuid4()
        if not by_batch:
            self.stamp_before_batches = self.stamp

    def save_manifest(self) -> None:
        self.files = {"format": FORMAT, **self.manifest.model_dump(mode="json", exclude_defaults=True)}
        self.save()


class JournalImport(AppendOnly):
    """An upload or a batch that entered the store. A job makes at most one, however often it runs."""

    SETTLED_LATER = frozenset({"withdrawn_at", "withdrawn_by", "withdrawal_reason"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="journal_imports")
    job = models.OneToOneField(Job, models.PROTECT, related_name="journal_import")
    is_batch = models.BooleanField(default=False)
    summary = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    withdrawal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["site", "is_batch", "-id"])]

    def __str__(self) -> str:
        return self.job.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.site.slug, self.job_id])


class Share(Covering):
    """What one import brought one console."""

    journal_import = models.ForeignKey(JournalImport, models.PROTECT, related_name="shares")
    console = models.ForeignKey(Console, models.PROTECT, related_name="+")
    events = models.PositiveBigIntegerField()
    start = models.DateTimeField()  # these two enclose its events and its coverage
    end = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["console", "end"])]

    def __str__(self) -> str:
        return f"{self.journal_import} for {self.console}"


class Heard(models.Model):
    """A tag that a console's journal has, or once had: the way to find events that the register expects elsewhere."""

    console = models.ForeignKey(Console, models.PROTECT, related_name="+", db_index=False)
    tag = models.CharField(max_length=300, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["console", "tag"], name="one_row_a_console_and_tag")]

    def __str__(self) -> str:
        return f"{self.tag} on {self.console}"


class Stray(models.Model):
    """An orphan: a file of the store that no ledger names. It goes once nobody can be reading or about to name it."""

    name = models.CharField(max_length=300, primary_key=True)
    seen_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class SavedLayout(models.Model):
    """How to read one of the site's own kinds of journal file."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="layouts")
    name = models.SlugField(max_length=60)
    content = models.JSONField()
    saved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-saved_at", "-pk"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_layout_of_a_name")]

    def __str__(self) -> str:
        return f"layout {self.name}"

    @cached_property
    def layout(self) -> Layout:
        return Layout.model_validate({**self.content, "name": self.name})


class FeedTags(models.Model):
    """The short name of each tag that a feed has sent with a path or a prefix."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    feed = models.CharField(max_length=100)
    short_tags = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "feed"], name="one_row_of_tags_a_feed")]

    def __str__(self) -> str:
        return f"the tags of feed {self.feed}"


def layouts_for(console: Console, manifest: Manifest) -> list[Layout]:
    """The site's layouts, if the console has rows whose word they may give a meaning."""
    if not manifest.words:
        return []
    return [row.layout for row in SavedLayout.objects.filter(site=console.site_id)]
