"""IPL claims and their revisions."""

from collections.abc import Sequence
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q

from alarmreg.core import fields
from alarmreg.core.models import Record, Revision, Site
from alarmreg.core.models.records import OPEN, revision_pointer
from alarmreg.names import fold
from alarmreg.register.models import Alarm, in_batches
from alarmreg.safety.generic_components import GENERIC_COMPONENTS
from alarmreg.safety.models.scenarios import Scenario
from alarmreg.safety.questions import QUESTIONS
from alarmreg.safety.worksheets import validate_worksheets, worksheet_differences


class Claim(Record):
    """An IPL claim: that one alarm, in one scenario, fails on demand no more often than a stated probability."""

    alarm = models.ForeignKey(Alarm, models.PROTECT, related_name="claims")
    scenario = models.ForeignKey(Scenario, models.PROTECT, related_name="claims")
    latest: "models.ForeignKey[Any, ClaimRevision]" = revision_pointer("ClaimRevision")
    approved: "models.ForeignKey[Any, ClaimRevision | None]" = revision_pointer("ClaimRevision")

    class Meta:
        ordering = ["alarm__tag_key", "alarm__condition_key", "scenario__key"]
        constraints = [models.UniqueConstraint(fields=["alarm", "scenario"], name="one_claim_an_alarm_and_scenario")]

    def __str__(self) -> str:
        return f"{self.alarm} in {self.scenario}"

    @classmethod
    def reviewed_with(cls, records: Sequence[Self]) -> list[Record]:
        """The drafts of the claims' scenarios, and of their alarms that are new or were changed by the same author.

        Somebody else's draft on an approved alarm is another piece of work, and may be unfinished.
        """
        found: dict[Record, None] = {}
        for batch in in_batches(claim.pk for claim in records if not claim.latest.retires):
            is_open = Q(latest__status__in=OPEN, latest__retires=False)
            scenarios = Scenario.in_full().filter(is_open, claims__in=batch)
            belongs = Q(approved=None) | Q(latest__author=F("claims__latest__author"))
            alarms = Alarm.in_full().filter(is_open, belongs, claims__in=batch)
            found |= dict.fromkeys([*scenarios, *alarms])
        return list(found)


def question_field(name: str) -> "models.BooleanField[bool | None, bool | None]":
    return fields.answer(QUESTIONS[name].label, QUESTIONS[name].prompt)


class Place(models.TextChoices):
    CONTROL_ROOM = "control_room", "In the control room"
    FIELD = "field", "In the field"


class ClaimRevision(Revision):
    """One version of an IPL claim: its times, its hardware, the team's answers and its worksheets."""

    record = models.ForeignKey(Claim, models.PROTECT, related_name="revisions", db_index=False)
    claimed_pfd = models.FloatField(
        "claimed PFD",
        validators=[fields.finite, MinValueValidator(1e-9), MaxValueValidator(1)],
        help_text="The probability of failure on demand that the risk study takes; 0.1 is a risk reduction of 10.",
    )

    process_safety_time_min = fields.quantity(
        "process safety time (min)",
        "From crossing the setpoint to the hazard, with nobody acting. It ends at the trip if the operator would wait for one.",
    )
    for_setpoint = fields.quantity(
        "worked out for the setpoint",
        "If given, the safety time counts only while this is the alarm's setpoint.",
        low=-1e15,
        high=1e15,
    )
    action_time_min = fields.quantity("action time (min)", "To carry the response out, once it is decided.")
    process_reaction_min = fields.quantity("process reaction (min)", "For the process to turn. Blank counts as 0.")
    sensor_delay_min = fields.quantity("sensor delay (min)", "Blank counts as 0.")
    dead_time_min = fields.quantity(
        "dead time (min)",
        "Until the alarm has attention: 1 with two operators always present, 2 with one, 5 if they step out, 10 or more by pager.",
    )
    t99_min = fields.quantity("T99 (min)", "Time in which 99% would diagnose it rightly. Blank counts as 20.", low=2)
    t99_reason = fields.prose("reason for T99", "Where it is under 20 minutes.")
    rate_of_change_per_minute = fields.quantity(
        "rate of change (a minute)",
        "In the setpoint's units; negative if falling. It turns minutes into a setpoint.",
        low=-1e9,
        high=1e9,
    )

    alarm_pfd = fields.quantity("alarm PFD", "Sensor, logic solver and display together.", high=1)
    response_pfd = fields.quantity("response PFD", "The valve or whatever else carries the action out.", high=1)
    alarm_components = fields.names("alarm components", "From the library, in place of a typed alarm PFD.")
    response_components = fields.names("response components", "From the library, in place of a typed response PFD.")
    proof_tested_on = models.DateField("proof tested on", null=True, blank=True, help_text="The last test that passed.")
    proof_test_interval_months = fields.quantity("proof test interval (months)", low=0.1, high=600)
    equipment = fields.names("equipment", "Tags of the sensor and final element.")
    controller = models.CharField(
        max_length=100, blank=True, help_text="The controller or logic solver that raises the alarm."
    )
    responder = models.CharField(
        max_length=100, blank=True, help_text="The post that responds, such as Board operator."
    )
    place = models.CharField("action is taken", max_length=12, choices=Place, blank=True)
    in_bpcs = fields.answer(
        "in the control system",
        "Does the control system raise the alarm? Left open, it counts as yes unless it is rated SIL 1.",
    )

    action_required = question_field("action_required")
    action_safe = question_field("action_safe")
    action_simple = question_field("action_simple")
    cause_diagnosable = question_field("cause_diagnosable")
    specific = question_field("specific")
    clear = question_field("clear")
    independent_of_cause = question_field("independent_of_cause")
    independent_of_layers = question_field("independent_of_layers")
    procedure_written = question_field("procedure_written")
    trained = question_field("trained")
    change_controlled = question_field("change_controlled")
    mode_independent = question_field("mode_independent")
    sil_rated = question_field("sil_rated")
    stays_on_view = question_field("stays_on_view")
    response_invariant = question_field("response_invariant")
    information_at_hand = question_field("information_at_hand")
    performance_audited = question_field("performance_audited")
    why_not_automated = fields.prose("why the action is not automated", "For a claim below 0.1.")

    worksheets = models.JSONField(default=dict, blank=True, validators=[validate_worksheets])
    claim_notes = fields.prose("notes")

    @classmethod
    def label(cls, name: str) -> str:
        return super().label(name) if name in cls.content_fields() else name

    def differences(self, before: Self | None) -> dict[str, tuple[Any, Any]]:
        """Each field that is not as in `before`. Worksheets are compared judgement by judgement."""
        found = super().differences(before)
        old, new = found.pop("worksheets", ({}, {}))
        return found | worksheet_differences(old or {}, new)

    def check_against(self, site: Site) -> None:
        if self.proof_tested_on and self.proof_tested_on > site.today():
            raise ValidationError({"proof_tested_on": "A test cannot be dated ahead."})
        for part in ("alarm", "response"):
            if names := getattr(self, f"{part}_components"):
                if getattr(self, f"{part}_pfd") is not None:
                    raise ValidationError({f"{part}_pfd": "Give either this value or components, not both."})
                known = {*GENERIC_COMPONENTS, *site.components.values_list("key", flat=True)}
                if unknown := [name for name in names if fold(name) not in known]:
                    raise ValidationError({f"{part}_components": f"The library has no component {unknown[0]!r}."})
