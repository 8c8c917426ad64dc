from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from alarmreg.core.forms import HeldChoicesField, RevisionForm, form_field
from alarmreg.core.models import Site
from alarmreg.errors import InputError
from alarmreg.names import split_names
from alarmreg.register.finder import AlarmFinder
from alarmreg.register.models import Alarm, policy_of
from alarmreg.safety.models import ClaimRevision, Component, Ruling
from alarmreg.safety.questions import GATES, SAFETY_RELATED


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
    SECTIONS = {
        "The claim": ["alarm", "scenario", "claimed_pfd"],
        "Time": [
            *("process_safety_time_min", "action_time_min", "dead_time_min", "t99_min"),
            *("process_reaction_min", "sensor_delay_min", "for_setpoint", "rate_of_change_per_minute", "t99_reason"),
        ],
        "Hardware and responder": [
            *("alarm_pfd", "response_pfd", "proof_tested_on", "proof_test_interval_months"),
            *("alarm_components", "response_components", "equipment", "responder", "place", "in_bpcs"),
        ],
        "Is it a protection layer?": list(GATES),
        "For a risk reduction above 10": list(SAFETY_RELATED),
        "Notes": ["claim_notes"],
    }

    alarm = forms.CharField(max_length=200, help_text="Its tag and condition, such as LAH-101 HI.")
    scenario = forms.CharField(
        max_length=200, help_text="One is made if the name is new.", widget=forms.TextInput(attrs={"list": "scenarios"})
    )

    class Meta:
        model = ClaimRevision
        fields = [name for name in ClaimRevision.content_fields() if name != "worksheets"]
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.record is None:
            self.initial.setdefault("dead_time_min", policy_of(self.actor.site).control_room.dead_time_min)
        library = [component.name for component in self.actor.site.components.all()]
        for name in ("alarm_components", "response_components"):
            plain, held = self.fields[name], self.initial.get(name) or []
            self.fields[name] = HeldChoicesField(library, held, label=plain.label, help_text=plain.help_text)
            if not library:
                self.fields[name].help_text = "The site's library, under Evidence, has none yet."

    def clean_alarm(self) -> Alarm:
        return alarm_named(self.actor.site, self.cleaned_data["alarm"])


class ComponentForm(forms.ModelForm[Component]):
    reason = forms.CharField(label="Reason for the change", max_length=1000, required=False)

    class Meta:
        model = Component
        fields = ["name", "pfd", "test_interval_months", "failures_per_year", "source"]
        formfield_callback = form_field


class RulingForm(forms.Form):
    kind = forms.ChoiceField(choices=Ruling.Kind, label="Ruling", widget=forms.RadioSelect)
    alarm = forms.CharField(required=False, help_text="Tag and condition. Blank for the whole console.")
    start = form_field(Ruling._meta.get_field("start"))
    end = form_field(Ruling._meta.get_field("end"))
    reason = forms.CharField(max_length=1000, help_text="Reports print it.")

    def __init__(self, data: Any, *, site: Site, **options: Any) -> None:
        super().__init__(data, **options)
        self.site = site

    def clean_alarm(self) -> Alarm | None:
        return alarm_named(self.site, self.cleaned_data["alarm"]) if self.cleaned_data["alarm"] else None
