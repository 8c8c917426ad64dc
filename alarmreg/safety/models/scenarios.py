"""LOPA scenarios and their revisions."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from alarmreg.core import fields
from alarmreg.core.models import Record, Revision, Site
from alarmreg.core.models.records import revision_pointer
from alarmreg.core.services.revisions import PendingRevision
from alarmreg.core.validation.schemas import validated_entries
from alarmreg.modes.names import mode_named, unknown_mode
from alarmreg.modes.selectors import ModeList, mode_lists, modes_in
from alarmreg.safety.layers import MAX_ENTRIES, Layer, Modifier, ScenarioEntry


class Scenario(Record):
    """One cause and one consequence of the risk study."""

    name = models.CharField(max_length=200, help_text="Its number or name in the risk study.")
    key = models.CharField(max_length=600, editable=False)  # the folded name
    source_id = models.CharField(max_length=100, blank=True, editable=False)  # its id in an Open-PHA study
    latest: "models.ForeignKey[Any, ScenarioRevision]" = revision_pointer("ScenarioRevision")
    approved: "models.ForeignKey[Any, ScenarioRevision | None]" = revision_pointer("ScenarioRevision")

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["site", "key"], name="one_scenario_of_a_name")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def check_changes(cls, site: Site, changes: Sequence[PendingRevision]) -> None:
        """Refuse a mode that no unit has. An import keeps it with a warning, and the verdict says what is missing."""
        names: list[str] = []
        for change in changes:
            if "scenario_modes" in change.differences and not change.is_imported:
                names += change.revision.content()["scenario_modes"]
        if names:
            check_scenario_modes(names, mode_lists(site).values())


class ScenarioRevision(Revision):
    """One version of a scenario: its initiating event, consequence, modifiers and layers."""

    record = models.ForeignKey(Scenario, models.PROTECT, related_name="revisions", db_index=False)
    description = models.CharField(max_length=500, blank=True)
    initiating_event = fields.prose("initiating event")
    initiating_per_year = fields.quantity("initiating frequency (a year)")
    initiator_is_bpcs = fields.answer(
        "the control system starts it", "Is the initiating event a control system failure?"
    )
    initiator_equipment = fields.names("initiating equipment", "Tags of what fails.")
    initiator_controller = models.CharField(
        "initiating controller",
        max_length=100,
        blank=True,
        help_text="The controller of the loop that fails, if one does.",
    )
    initiator_responder = models.CharField(
        "post whose error starts it", max_length=100, blank=True, help_text="If it is a human error."
    )
    consequence = fields.prose("consequence")
    tolerable_per_year = fields.quantity("tolerable frequency (a year)", low=1e-15)
    time_to_hazard_min = fields.quantity("time to hazard (min)", "From the initiating event, with nobody acting.")
    scenario_modes = fields.names("operating modes", "The modes in which it can happen. Blank means all.")
    modifiers = models.JSONField(default=list, blank=True)
    layers = models.JSONField(default=list, blank=True, help_text="In the order in which they are called on.")

    def check_against(self, site: Site) -> None:
        self.modifiers = tidied("modifiers", Modifier, self.modifiers)
        self.layers = tidied("layers", Layer, self.layers)


def tidied(name: str, model: type[ScenarioEntry], entries: object) -> list[dict[str, Any]]:
    """A scenario's layers or modifiers, checked and in one spelling."""
    return validated_entries(name, model, entries, limit=MAX_ENTRIES)


def check_scenario_modes(names: Iterable[str], lists: Iterable[ModeList]) -> None:
    """Refuse a mode that none of the site's units has."""
    known = modes_in(lists)
    for name in names:
        if mode_named(name, known) is None:
            raise ValidationError({"scenario_modes": unknown_mode(name, known, "the site")})
