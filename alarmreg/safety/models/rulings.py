"""Rulings: exclusions, closures and attestations."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from alarmreg.core.models import AppendOnly, Console, Site
from alarmreg.modes.models import Unit
from alarmreg.modes.names import mode_named, unknown_mode
from alarmreg.register.models import Alarm


class Ruling(AppendOnly):
    """An approver's word on what the journal or the register cannot show. Reports print its reason."""

    SETTLED_LATER = frozenset({"withdrawn_at"})

    class Kind(models.TextChoices):
        EXCLUSION = "exclusion", "Leave a period out of the window"
        CLOSURE = "closure", "The alarm was back in service"
        SETTINGS = "settings", "The alarm's settings in the DCS were as approved"
        CALM = "calm", "A period without rows really was calm"
        ATTESTATION = "attestation", "The console is rationalized elsewhere"
        MODE = "mode", "A unit was in an operating mode"

    site = models.ForeignKey(Site, models.PROTECT, related_name="rulings")
    kind = models.CharField(max_length=12, choices=Kind)
    console = models.ForeignKey(Console, models.PROTECT, related_name="rulings")
    alarm = models.ForeignKey(Alarm, models.PROTECT, null=True, blank=True, related_name="rulings")
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="rulings")
    mode = models.CharField(max_length=60, blank=True)
    start = models.DateTimeField("from")
    end = models.DateTimeField(
        "until", null=True, blank=True, help_text="Only for a period that is left out, or that was calm."
    )
    reason = models.CharField(max_length=1000)
    approver = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    second_approver = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    withdrawn_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-start", "-pk"]

    def __str__(self) -> str:
        return f"{self.kind} for {self.unit or self.alarm or self.console}"

    def clean(self) -> None:
        is_period = self.kind in (self.Kind.EXCLUSION, self.Kind.CALM)
        if is_period != bool(self.end):
            raise ValidationError({"end": "A ruling on a period needs an end; no other ruling has one."})
        for name in ("start", "end"):
            if getattr(self, name) and getattr(self, name) > timezone.now():
                raise ValidationError({name: "A ruling cannot be dated ahead."})
        if self.start and self.end and self.end <= self.start:
            raise ValidationError({"end": "The period must end after it starts."})
        if self.kind == self.Kind.CLOSURE and self.alarm is None:
            raise ValidationError({"alarm": "Say which alarm was back in service."})
        if self.kind == self.Kind.SETTINGS and (self.alarm is None or self.alarm.approved_id is None):
            raise ValidationError({"alarm": "Say which approved alarm's settings were checked."})
        if self.kind == self.Kind.CALM and self.alarm:
            raise ValidationError({"alarm": "A calm period is for the whole console."})
        if self.kind == self.Kind.ATTESTATION and self.alarm:
            raise ValidationError({"alarm": "An attestation is for the whole console."})
        self._check_mode()

    def _check_mode(self) -> None:
        if self.kind != self.Kind.MODE:
            if self.unit or self.mode:
                raise ValidationError({"unit": "Only a ruling on an operating mode names a unit and a mode."})
            return
        if self.alarm:
            raise ValidationError({"alarm": "A ruling on an operating mode is for the whole unit."})
        if self.unit is None or self.unit.approved is None:
            raise ValidationError({"unit": "Say which approved unit's mode was seen."})
        mode = mode_named(self.mode, self.unit.approved.modes)
        if mode is None:
            raise ValidationError({"mode": unknown_mode(self.mode, self.unit.approved.modes, self.unit.name)})
        self.mode = mode


# What each kind of ruling does. The manual and the REST reference print these.
RULING_EFFECTS = {
    Ruling.Kind.EXCLUSION: "For a console, the periods wholly inside it leave the window, which reaches further back "
    "instead. For an alarm, the time is left out for that alarm only, as for the trips of a proof test. The console's "
    "KPIs still count those. No exclusion changes an observation.",
    Ruling.Kind.CLOSURE: "The alarm was enabled at that time, and not suppressed, shelved, faulted or active. This ends "
    "an episode whose return was lost. An outage with no logged start is taken to have begun no earlier.",
    Ruling.Kind.SETTINGS: "The alarm was present, with the settings that were approved when the ruling was made.",
    Ruling.Kind.CALM: "The silence counts as covered time.",
    Ruling.Kind.ATTESTATION: "The console's full database is kept elsewhere, so the check `rationalized` passes.",
    Ruling.Kind.MODE: "The unit was in this mode from that time, as if the journal had logged it.",
}
