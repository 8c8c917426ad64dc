"""The forms for an IPL claim, a component and a ruling."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text, format_number
from alarmreg.core.forms import HeldChoicesField, RevisionForm, form_field
from alarmreg.core.models import Site
from alarmreg.modes.models import Unit
from alarmreg.modes.selectors import uses_modes
from alarmreg.names import fold, split_names
from alarmreg.register.forms import choices, philosophy_choices
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy
from alarmreg.register.search import AlarmFinder
from alarmreg.register.widgets import AlarmInput
from alarmreg.safety.generic_components import GENERIC_COMPONENTS
from alarmreg.safety.models import Claim, ClaimRevision, Component, Ruling
from alarmreg.safety.questions import GATES, SAFETY_RELATED

COMPONENTS_HELP = {
    "alarm": "Tick the sensor, the logic solver and the display, or type the alarm PFD below. Generic values are for a yearly test.",
    "response": "Tick what carries the action out, or type the response PFD below.",
}


def alarm_named(site: Site, text: str) -> Alarm:
    try:
        return AlarmFinder(site).named(text)
    except InputError as error:
        raise ValidationError(str(error)) from error


def alarms_named(site: Site, text: str) -> list[Alarm]:
    """Alarms written one to a line, or with commas between."""
    return list(dict.fromkeys(alarm_named(site, name) for name in split_names(text)))


class ClaimForm(RevisionForm):
    IDENTITY = ("alarm", "scenario")
    KEPT_UNLESS_SENT = ("mode_independent",)
    SECTIONS = {
        "The IPL claim": ["alarm", "scenario", "claimed_pfd"],
        "Time": [
            *("process_safety_time_min", "action_time_min", "dead_time_min", "t99_min"),
            *("process_reaction_min", "sensor_delay_min", "for_setpoint", "rate_of_change_per_minute", "t99_reason"),
        ],
        "Hardware and responder": [
            *("alarm_components", "response_components", "alarm_pfd", "response_pfd"),
            *("proof_tested_on", "proof_test_interval_months", "equipment", "controller"),
            *("responder", "place", "in_bpcs"),
        ],
        "Is it a protection layer?": [*GATES, "mode_independent"],
        "For a risk reduction above 10": [*SAFETY_RELATED, "why_not_automated"],
        "Notes": ["claim_notes"],
    }

    alarm = forms.CharField(max_length=200, widget=AlarmInput, help_text="Type part of its tag or its description.")
    scenario = forms.CharField(
        max_length=200, help_text="One is made if the name is new.", widget=forms.TextInput(attrs={"list": "scenarios"})
    )

    class Meta:
        model = ClaimRevision
        fields = [name for name in ClaimRevision.content_fields() if name != "worksheets"]
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer_components()
        if not self.asks_of_modes():
            del self.fields["mode_independent"]
        self.chosen_alarm: Alarm | None = None
        if self.record is None:
            finder = AlarmFinder(self.actor.site)
            self.initial.setdefault("dead_time_min", finder.policy.control_room.dead_time_min)
            self.chosen_alarm = self.choose_among(finder.candidates(self.typed("alarm")))
            if self.chosen_alarm:
                self.ask_what_the_alarm_lacks(self.chosen_alarm, finder.policy)

    def asks_of_modes(self) -> bool:
        """Whether a stored claim relies on modes. A new one may, on a site that has a unit."""
        claim = self.record
        if not isinstance(claim, Claim):
            return uses_modes(self.actor.site)
        if claim.latest.mode_independent is not None:
            return True
        of_alarm = (claim.alarm.latest, claim.alarm.of_record)
        of_scenario = (claim.scenario.latest, claim.scenario.of_record)
        has_unit = any(revision.mode_unit or revision.modes_named for revision in of_alarm)
        return has_unit or any(revision.scenario_modes for revision in of_scenario)

    def typed(self, name: str) -> str:
        """What a field holds before the form is cleaned, or even complete."""
        return str((self.data if self.is_bound else self.initial).get(name, "")).replace("\0", "")

    def offer_components(self) -> None:
        """Offer the site's library, and each generic component under the part that it is for."""
        own = list(self.actor.site.components.all())
        for part, help_text in COMPONENTS_HELP.items():
            name = f"{part}_components"
            labels = component_labels(own, part)
            held = self.initial.get(name, []) if self.record else []
            field = HeldChoicesField(list(labels), held, label=self.fields[name].label, help_text=help_text)
            names = dict.fromkeys([*labels, *held])
            field.choices = [(each, labels.get(each, each)) for each in names]
            field.widget.attrs["class"] = "components"
            self.fields[name] = field

    def choose_among(self, candidates: list[Alarm]) -> Alarm | None:
        """The alarm that is claimed. If the tag has several conditions, add a field that asks which."""
        if len(candidates) < 2:
            return candidates[0] if candidates else None
        self.fields["which_alarm"] = forms.ChoiceField(
            label=f"{candidates[0].tag} has several conditions. Which is claimed?",
            choices=[(str(alarm), name_and_setting(alarm)) for alarm in candidates],
            widget=forms.RadioSelect,
            error_messages=dict.fromkeys(["required", "invalid_choice"], "Choose one."),
        )
        return next((alarm for alarm in candidates if str(alarm) == self.typed("which_alarm")), None)

    def ask_what_the_alarm_lacks(self, alarm: Alarm, policy: Policy) -> None:
        """Add a field for each thing that the alarm still needs for approval.

        The scenario's own words are offered for the cause and the consequence.
        """
        scenario = self.actor.site.scenarios.filter(key=fold(self.typed("scenario"))).first()
        if scenario:
            self.initial["alarm_cause"] = scenario.latest.initiating_event
            self.initial["alarm_consequence"] = scenario.latest.consequence
        for name in AlarmRevision.NEEDED_FOR_APPROVAL:
            was_asked = self.is_bound and self.typed(f"alarm_{name}")  # and somebody may have written it meanwhile
            if was_asked or not getattr(alarm.latest, name):
                field = form_field(AlarmRevision.content_fields()[name])
                assert field
                if name == "priority":
                    field.widget = forms.Select(choices=choices(["", *philosophy_choices(policy)["priority"]]))
                self.fields[f"alarm_{name}"] = field

    def alarm_fields(self) -> list[forms.BoundField]:
        names = [f"alarm_{name}" for name in AlarmRevision.NEEDED_FOR_APPROVAL]
        return [self[name] for name in names if name in self.fields]

    def alarm_values(self) -> dict[str, str]:
        values = {}
        for name in AlarmRevision.NEEDED_FOR_APPROVAL:
            if value := self.cleaned_data.get(f"alarm_{name}"):
                values[name] = value
        return values

    def creation_options(self) -> dict[str, Any]:
        return {"alarm_values": self.alarm_values()}

    def clean_alarm(self) -> Alarm | None:
        if self.chosen_alarm or "which_alarm" in self.fields:
            return self.chosen_alarm  # or else that field has the error
        return alarm_named(self.actor.site, self.cleaned_data["alarm"])


def name_and_setting(alarm: Alarm) -> str:
    revision = alarm.of_record
    setpoint = "" if revision.setpoint is None else f" at {as_text(revision.setpoint)} {revision.units}".rstrip()
    return f"{alarm}{setpoint}: {revision.description}".removesuffix(": ")


def component_labels(own: list[Component], part: str) -> dict[str, str]:
    """The label of each component, by its name. One of the site's own replaces a generic one of that name."""
    labels = {}
    for component in own:
        generic = GENERIC_COMPONENTS.get(component.key)
        if generic is None or generic.part == part:
            if component.pfd is None:
                reliability = f"{format_number(component.failures_per_year)} failures a year"
            else:
                reliability = format_number(component.pfd)
            labels[component.name] = f"{component.name}: {reliability}"
    taken = {component.key for component in own}
    for key, generic in GENERIC_COMPONENTS.items():
        if generic.part == part and key not in taken:
            labels[generic.name] = f"{generic.name}: {format_number(generic.pfd)}"
    return labels


class ComponentForm(forms.ModelForm[Component]):
    reason = forms.CharField(label="Reason for the change", max_length=1000, required=False)

    class Meta:
        model = Component
        fields = ["name", "pfd", "test_interval_months", "failures_per_year", "source"]
        formfield_callback = form_field


class RulingForm(forms.Form):
    kind = forms.ChoiceField(choices=Ruling.Kind, label="Ruling", widget=forms.RadioSelect)
    alarm = forms.CharField(
        required=False, widget=AlarmInput, help_text="Tag and condition. Blank for the whole console."
    )
    unit = forms.ModelChoiceField(Unit.objects.none(), required=False, help_text="Only for a ruling on a mode.")
    mode = forms.CharField(required=False, max_length=60, help_text="The mode that the unit was in from that time.")
    start = form_field(Ruling._meta.get_field("start"))
    end = form_field(Ruling._meta.get_field("end"))
    reason = forms.CharField(max_length=1000, help_text="Reports print it.")

    def __init__(self, data: Any, *, site: Site, **options: Any) -> None:
        super().__init__(data, **options)
        self.site = site
        fields = dict[str, Any](self.fields)
        fields["unit"].queryset = site.units.filter(retired=False).exclude(approved=None)
        if not fields["unit"].queryset.exists():
            del self.fields["unit"], self.fields["mode"]
            fields["kind"].choices = [choice for choice in Ruling.Kind.choices if choice[0] != Ruling.Kind.MODE]

    def clean_alarm(self) -> Alarm | None:
        return alarm_named(self.site, self.cleaned_data["alarm"]) if self.cleaned_data["alarm"] else None
