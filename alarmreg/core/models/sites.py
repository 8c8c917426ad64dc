"""Sites, their consoles, and who may work on them."""

import zoneinfo
from datetime import UTC, date, datetime, time, timedelta
from functools import cache

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from alarmreg.core.shifts import Shift, read_shifts, validate_shifts


@cache
def time_zones() -> list[str]:
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(f"{name!r} is not a time zone. Use a name such as Europe/Berlin.")


class Site(models.Model):
    name = models.CharField(max_length=100)
    slug = models.SlugField("short name", unique=True, help_text="Used in addresses and by the API. It cannot change.")
    time_zone = models.CharField(
        max_length=64,
        default="UTC",
        validators=[validate_time_zone],
        help_text="Journal times without an offset are read in this zone, and its days decide when a test is overdue.",
    )
    self_approval = models.BooleanField(
        "authors may approve their own safety changes",
        default=False,
        help_text="For a site with one engineer. Reports say so.",
    )
    second_approver = models.BooleanField(
        "rulings, the philosophy and components need a second approver",
        default=False,
        help_text="One approver proposes each change, and it has no effect until another accepts it.",
    )
    shift_times = models.JSONField(default=list, blank=True, validators=[validate_shifts])

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("overview", args=[self.slug])

    @property
    def zone(self) -> zoneinfo.ZoneInfo:
        return zoneinfo.ZoneInfo(self.time_zone)

    @property
    def shifts(self) -> list[Shift]:
        return read_shifts(self.shift_times)

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)

    def start_of(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.zone).astimezone(UTC)

    def end_of(self, day: date) -> datetime:
        return self.start_of(day + timedelta(days=1))

    def console_names(self) -> dict[str, "Console"]:
        """Each console under its folded name, and under every former name that no other console has taken."""
        consoles = self.consoles.in_bulk()
        names = {}
        for key, pk in self.former_console_names.values_list("key", "console"):
            names[key] = consoles[pk]
        for console in consoles.values():
            names[console.key] = console
        return names


class Console(models.Model):
    """An operating position: the alarms that are annunciated to one operator."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="consoles")
    name = models.CharField(max_length=100)
    key = models.CharField(max_length=300, editable=False)  # the folded name
    description = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["site", "key"], name="one_console_of_a_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("console", args=[self.site.slug, self.pk])


class FormerConsoleName(models.Model):
    """A name that a console once had. An export job that still uses it reaches that console."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="former_console_names", db_index=False)
    console = models.ForeignKey(Console, models.PROTECT, related_name="former_names")
    name = models.CharField(max_length=100)
    key = models.CharField(max_length=300, editable=False)  # the folded name

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["site", "key"], name="one_console_a_former_name")]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    AUDITOR = "auditor"
    FACILITATOR = "facilitator"
    APPROVER = "approver"
    ADMIN = "admin"


class Membership(models.Model):
    site = models.ForeignKey(Site, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=12, choices=Role)
    email = models.EmailField("e-mail", blank=True, help_text="To get the site's digest.")
    from_groups = models.BooleanField(
        default=False, editable=False, help_text="The role follows the user's groups at each single sign-on."
    )

    class Meta:
        ordering = ["user__username"]
        constraints = [models.UniqueConstraint(fields=["site", "user"], name="one_role_on_a_site")]

    def __str__(self) -> str:
        return self.user.get_username()


class Scope(models.TextChoices):
    READ = "read"
    INGEST = "ingest"
    WRITE = "write"


class Token(models.Model):
    """A key to the REST API for one user on one site. Only its hash is kept."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="tokens")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100, blank=True, help_text="What uses it, such as the DCS export job.")
    scope = models.CharField(max_length=6, choices=Scope)
    prefix = models.CharField(max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"{self.prefix}… {self.name}".strip()

    @property
    def is_valid(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now() and self.user.is_active
