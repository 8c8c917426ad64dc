"""What alarms, claims and scenarios share: an identity that stays, and content that changes only by revision."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models.base import AppendOnly
from alarmreg.core.models.sites import Site
from alarmreg.core.wording import field_label


class Status(models.TextChoices):
    DRAFT = "draft"
    IN_REVIEW = "in_review", "In review"
    APPROVED = "approved"
    REJECTED = "rejected"
    DISCARDED = "discarded"
    RETIRED = "retired"  # an approved revision that takes the record out of use


OPEN = (Status.DRAFT, Status.IN_REVIEW)


class Revision(AppendOnly):
    """One version of a record. Its content never changes; only the decision on it is added."""

    SETTLED_LATER = frozenset({"status", "decided_by", "decided_at", "comment", "reference"})
    NEEDED_FOR_APPROVAL: ClassVar[tuple[str, ...]] = ()

    number = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    retires = models.BooleanField(default=False)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)
    baseline = models.BooleanField(default=False)  # loaded as already approved elsewhere
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    decided_at = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)
    reference = models.CharField(max_length=100, blank=True)

    if TYPE_CHECKING:  # each kind of revision declares the field
        record: Any
        record_id: int

    class Meta:
        abstract = True
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["record", "number"], name="one_%(class)s_a_number")]

    def __str__(self) -> str:
        return f"revision {self.number}"

    @classmethod
    @cache
    def content_fields(cls) -> "dict[str, models.Field[Any, Any]]":
        """The fields that users edit, as against those that say who wrote and approved the revision."""
        bookkeeping = {"id", "record", *(field.name for field in Revision._meta.fields)}
        fields = cls._meta.fields
        return {field.name: field for field in fields if field.name not in bookkeeping}

    @classmethod
    def label(cls, name: str) -> str:
        return field_label(cls.content_fields()[name])

    @classmethod
    @cache
    def _blank(cls) -> Self:
        return cls()

    def content(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.content_fields()}

    def differences(self, before: Self | None) -> dict[str, tuple[Any, Any]]:
        """Each field that is not as in `before`, with its old and new value."""
        old = (before or self._blank()).__dict__
        changed = {}
        for name, field in self.content_fields().items():
            if self.__dict__[field.attname] != old[field.attname]:
                changed[name] = (getattr(before, name, None), getattr(self, name))
        return changed

    def check_against(self, site: Site) -> None:
        """Raise a ValidationError for what the fields cannot check alone."""

    def lacks_for_approval(self) -> list[str]:
        blank = [name for name in self.NEEDED_FOR_APPROVAL if not getattr(self, name)]
        return list(map(self.label, blank))

    @property
    def is_open(self) -> bool:
        return self.status in OPEN


def revision_pointer(model: str) -> Any:
    """A record's `latest` or `approved`. The first is null only in the transaction that creates the record."""
    return models.ForeignKey(model, models.PROTECT, null=True, editable=False, related_name="+")


class Record(models.Model):
    """The identity of an alarm, an IPL claim or a scenario. Its content is in its revisions."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="%(class)ss")
    revision_count = models.PositiveIntegerField(default=0, editable=False)
    retired = models.BooleanField(default=False, editable=False)

    if TYPE_CHECKING:  # each kind of record declares the fields
        latest: Any  # the revision that an editor starts from
        latest_id: int | None
        approved: Any
        approved_id: int | None
        revisions: Any

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(self.kind(), args=[self.site.slug, self.pk])

    @classmethod
    def kind(cls) -> str:
        return str(cls._meta.model_name)

    @classmethod
    def revision_model(cls) -> type[Revision]:
        model: Any = cls._meta.get_field("latest").related_model
        return model  # type: ignore[no-any-return]

    @property
    def of_record(self) -> Any:
        """The revision that verdicts judge: the approved one, or the latest until there is one."""
        return self.approved if self.approved_id else self.latest

    @property
    def has_draft(self) -> bool:
        return self.latest_id != self.approved_id

    @property
    def ticket(self) -> str:
        """The record at its latest revision, for a form to send back."""
        return f"{self.kind()}:{self.pk}:{self.latest.number}"

    @classmethod
    def in_full(cls) -> "models.QuerySet[Self]":
        """The records, with all that it takes to name each and to show how its draft differs."""
        parents = []
        for field in cls._meta.fields:
            if issubclass(field.related_model or object, Record):
                parents.append(field.name)
        related = []
        for revision in ("latest", "approved"):
            for name, content_field in cls.revision_model().content_fields().items():
                if content_field.is_relation:
                    related.append(f"{revision}__{name}")
        return cls._default_manager.select_related("latest", "approved", *parents).prefetch_related(*related)

    def derived_values(self, sent: Mapping[str, Any]) -> Mapping[str, Any]:
        """The fields of its next revision that follow from others. `sent` has the checked values of the edit."""
        return {}

    @classmethod
    def check_changes(cls, site: Site, changes: Sequence[Any]) -> None:
        """Raise a ValidationError for pending revisions that do not fit the site's other records, or one another."""

    @classmethod
    def lacking_for_approval(cls, site: Site, records: Sequence[Self]) -> dict[int, list[str]]:
        """By id, what the draft of each still needs."""
        return {record.pk: record.latest.lacks_for_approval() for record in records}

    @classmethod
    def reviewed_with(cls, records: Sequence[Self]) -> list["Record"]:
        """The open drafts of other records that an approver needs beside these."""
        return []

    @classmethod
    def needing_second_person(cls, site: Site, revisions: Mapping[int, Sequence[Any]]) -> set[int]:
        """Which of these records their authors may not approve. Each comes with the revisions that bear on it."""
        return set(revisions)
