from typing import Any

from django.db import models

from alarmreg.core import fields
from alarmreg.core.models import Record, Revision
from alarmreg.core.models.records import revision_pointer


class Scenario(Record):
    """One cause and one consequence of the risk study."""

    name = models.CharField(max_length=200, help_text="Its number or name in the risk study.")
    key = models.CharField(max_length=600, editable=False)  # the folded name
    latest: "models.ForeignKey[Any, ScenarioRevision]" = revision_pointer("ScenarioRevision")
    approved: "models.ForeignKey[Any, ScenarioRevision | None]" = revision_pointer("ScenarioRevision")

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["site", "key"], name="one_scenario_of_a_name")]

    def __str__(self) -> str:
        return self.name


class ScenarioRevision(Revision):
    record = models.ForeignKey(Scenario, models.PROTECT, related_name="revisions", db_index=False)
    description = models.CharField(max_length=500, blank=True)
    initiating_event = fields.prose("initiating event")
    initiating_per_year = fields.quantity("initiating frequency (a year)")
    consequence = fields.prose("consequence")
    tolerable_per_year = fields.quantity("tolerable frequency (a year)", low=1e-15)
    time_to_hazard_min = fields.quantity("time to hazard (min)", "From the initiating event, with nobody acting.")
