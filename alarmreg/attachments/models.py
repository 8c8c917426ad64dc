import re
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.models import AppendOnly, Site
from alarmreg.evidence.models import Evidence
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim, Scenario

Subject = Evidence | Alarm | Claim | Scenario

# What can have attachments, by the word for it in addresses.
SUBJECT_MODELS: dict[str, type[Subject]] = {
    "evidence": Evidence,
    "alarms": Alarm,
    "claims": Claim,
    "scenarios": Scenario,
}
SUBJECT_FIELDS = ["evidence", "alarm", "claim", "scenario"]


def subject_field(subject: Subject | type[Subject]) -> str:
    return str(subject._meta.model_name)


def validate_link(link: str) -> None:
    """Allow only a web address. Django's own validator would refuse an intranet's, such as `http://docs/`."""
    not_a_web_address = ValidationError("A link must be a web address that starts with http:// or https://.")
    try:
        parts = urlsplit(link)
    except ValueError:
        raise not_a_web_address from None
    starts_as_web_address = link.lower().startswith(("http://", "https://"))
    if not starts_as_web_address or not parts.hostname:
        raise not_a_web_address
    if not link.isprintable() or re.search(r"[ \\]", parts.netloc):
        raise not_a_web_address
    if "@" in parts.netloc:
        raise ValidationError("Take the user name and password out of the link. Every member of the site can read it.")


def _has_one_subject() -> Q:
    condition = Q()
    for chosen in SUBJECT_FIELDS:
        condition |= Q(**{f"{field}__isnull": field != chosen for field in SUBJECT_FIELDS})
    return condition


class Attachment(AppendOnly):
    """A file or a link on one record. One that was made in error is withdrawn, and stays on record."""

    SETTLED_LATER = frozenset({"withdrawn_at", "withdrawn_by", "withdrawal_reason"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="attachments")
    evidence = models.ForeignKey(Evidence, models.PROTECT, null=True, blank=True, related_name="attachments")
    alarm = models.ForeignKey(Alarm, models.PROTECT, null=True, blank=True, related_name="attachments")
    claim = models.ForeignKey(Claim, models.PROTECT, null=True, blank=True, related_name="attachments")
    scenario = models.ForeignKey(Scenario, models.PROTECT, null=True, blank=True, related_name="attachments")

    description = models.CharField(max_length=200, blank=True, help_text="Such as “Signed test sheet” or “P&ID 204”.")
    link = models.CharField(
        max_length=2000,
        blank=True,
        validators=[validate_link],
        help_text="The address of a document that is kept elsewhere. It is never fetched.",
    )
    file = models.FileField(blank=True, editable=False)
    file_name = models.CharField(max_length=255, blank=True, editable=False)
    size_bytes = models.PositiveBigIntegerField(null=True, editable=False)
    sha256 = models.CharField(max_length=64, blank=True, editable=False)

    attached_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    withdrawn_at = models.DateTimeField(null=True, editable=False)
    withdrawn_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    withdrawal_reason = models.TextField(blank=True, editable=False)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(condition=_has_one_subject(), name="attachment_has_one_subject"),
            models.CheckConstraint(condition=Q(file="") ^ Q(link=""), name="attachment_is_a_file_or_a_link"),
        ]

    def __str__(self) -> str:
        return f"{self.file_name or self.link} on the {self.subject_label}"

    def get_absolute_url(self) -> str:
        """The page that lists it, with the other attachments of its record."""
        return reverse(f"{subject_field(self.subject)}-attachments", args=[self.site.slug, self.subject.pk])

    @property
    def subject(self) -> Subject:
        candidates: list[Subject | None] = [self.evidence, self.alarm, self.claim, self.scenario]
        return next(candidate for candidate in candidates if candidate)

    @property
    def subject_label(self) -> str:
        return label_of(self.subject)

    @property
    def title(self) -> str:
        return self.description or self.file_name or self.link


def label_of(subject: Subject) -> str:
    """The record's kind and name, such as `alarm LAH-203 HI`."""
    match subject:
        case Evidence():
            return str(subject)
        case Claim():
            return f"IPL claim {subject}"
    return f"{subject_field(subject)} {subject}"
