from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from alarmreg.core.forms import RevisionForm, form_field
from alarmreg.core.models import Site
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.services import find_alarm
from alarmreg.safety.models import ClaimRevision, Ruling, Scenario, ScenarioRevision
from alarmreg.safety.questions import GATES, SAFETY_RELATED


def alarm_named(site: Site, text: str) -> Alarm:
    """The alarm written as its tag and condition, or as its tag alone where that is enough."""
    policy, words = policy_of(site), text.split()
    for cut in range(len(words), 0, -1):
        if alarm := find_alarm(site, policy.key(" ".join(words[:cut]), " ".join(words[cut:])), policy):
            return alarm
    same_tag = list(site.alarms.filter(tag_key=policy.key(text, "").tag)[:2])
    if len(same_tag) != 1:
        raise ValidationError(
            f"Add the condition: {text} has several." if same_tag else f"{text} is not in the register."
        )
    return same_tag[0]


class ScenarioForm(RevisionForm):
    IDENTITY = ("name",)
    SECTIONS = {
        "The scenario": ["name", "description", "initiating_event", "consequence"],
        "Frequency and time": ["initiating_per_year", "tolerable_per_year", "time_to_hazard_min"],
    }

    name = Scenario._meta.get_field("name").formfield()

    class Meta:
        model = ScenarioRevision
        fields = list(ScenarioRevision.content_fields())
        formfield_callback = form_field


class ClaimForm(RevisionForm):
    IDENTITY = ("alarm", "scenario")
    SECTIONS = {
        "The claim": ["alarm", "scenario", "claimed_pfd"],
        "Time": [
            *("process_safety_time_min", "action_time_min", "dead_time_min", "t99_min"),
            *("process_reaction_min", "sensor_delay_min", "rate_of_change_per_minute", "t99_reason"),
        ],
        "Hardware and responder": [
            *("alarm_pfd", "response_pfd", "proof_tested_on", "proof_test_interval_months"),
            *("equipment", "responder", "place"),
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

    def clean_alarm(self) -> Alarm:
        return alarm_named(self.actor.site, self.cleaned_data["alarm"])


class RulingForm(forms.Form):
    kind = forms.ChoiceField(choices=Ruling.Kind, label="Ruling")
    alarm = forms.CharField(required=False, help_text="Tag and condition. Blank for the whole console.")
    start = form_field(Ruling._meta.get_field("start"))
    end = form_field(Ruling._meta.get_field("end"))
    reason = forms.CharField(max_length=1000, help_text="Reports print it.")

    def __init__(self, data: Any, *, site: Site, **options: Any) -> None:
        super().__init__(data, **options)
        self.site = site

    def clean_alarm(self) -> Alarm | None:
        return alarm_named(self.site, self.cleaned_data["alarm"]) if self.cleaned_data["alarm"] else None
