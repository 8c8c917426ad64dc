"""A process unit, and the revisions of its list of operating modes."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from alarmreg.core import fields
from alarmreg.core.models import Record, Revision, Site
from alarmreg.core.models.records import revision_pointer
from alarmreg.core.validation.schemas import validated_entries
from alarmreg.modes.names import mode_named, unknown_mode
from alarmreg.modes.parsers import MAX_MODES, name_fault
from alarmreg.modes.rules import MAX_RULES, ModeRule


class Unit(Record):
    """A part of the plant, such as a reactor or a compressor, that is in one operating mode at a time."""

    name = models.CharField(max_length=100, help_text="As the journal's `operating_mode` rows have it for a tag.")
    key = models.CharField(max_length=300, editable=False)  # the folded name
    latest: "models.ForeignKey[Any, UnitRevision]" = revision_pointer("UnitRevision")
    approved: "models.ForeignKey[Any, UnitRevision | None]" = revision_pointer("UnitRevision")

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["site", "key"], name="one_unit_of_a_name")]

    def __str__(self) -> str:
        return self.name


class UnitRevision(Revision):
    NEEDED_FOR_APPROVAL = ("modes",)

    record = models.ForeignKey(Unit, models.PROTECT, related_name="revisions", db_index=False)
    description = models.CharField(max_length=500, blank=True)
    modes = fields.names("modes", "Such as Running; Idle; Cleaning.")
    longest_stay_days = models.FloatField(
        "longest stay (days)",
        default=7,
        validators=[fields.finite, MinValueValidator(0.01), MaxValueValidator(366)],
        help_text="A signal can stick. After this long without a row, a mode outside a scenario's counts as unknown.",
    )
    rules = models.JSONField(
        default=list, blank=True, help_text="How the mode follows from the journal's rows. The first that fits counts."
    )

    @property
    def mode_rules(self) -> list[ModeRule]:
        return [ModeRule(**rule) for rule in self.rules]

    def check_against(self, site: Site) -> None:
        self.modes = _checked_modes(self.modes)
        self.rules = validated_entries("rules", ModeRule, self.rules, limit=MAX_RULES)
        for number, rule in enumerate(self.rules, 1):
            mode = mode_named(rule["mode"], self.modes)
            if mode is None:
                raise ValidationError({"rules": f"Number {number}: {unknown_mode(rule['mode'], self.modes)}"})
            rule["mode"] = mode


def _checked_modes(modes: list[str]) -> list[str]:
    if len(modes) > MAX_MODES:
        raise ValidationError({"modes": f"A unit has at most {MAX_MODES} modes."})
    checked: list[str] = []
    for mode in map(str.strip, modes):
        if fault := name_fault(mode):
            raise ValidationError({"modes": fault})
        if mode_named(mode, checked):
            raise ValidationError({"modes": f"The mode {mode} is listed twice."})
        checked.append(mode)
    return checked
