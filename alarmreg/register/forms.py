from collections.abc import Iterable, Sequence
from typing import Any

from django import forms

from alarmreg.core.forms import RevisionForm, form_field
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.register.policy import Policy


def choices(known: Iterable[str], *held: str) -> list[tuple[str, str]]:
    """The philosophy's names, and any other that an import left on the alarm."""
    return [(name, name) for name in dict.fromkeys([*known, *held])]


def names_on_offer(policy: Policy) -> dict[str, Sequence[str]]:
    """The fields of an alarm that hold one of the philosophy's names."""
    priorities = [priority.name for priority in policy.priorities]
    return {"priority": priorities, "severity": policy.severities, "category": policy.categories}


class AlarmForm(RevisionForm):
    IDENTITY = ("tag", "condition")
    SECTIONS = {
        "The alarm": ["tag", "condition", "description", "console", "area"],
        "Settings": ["setpoint", "units", "deadband", "on_delay_s", "off_delay_s"],
        "Is it an alarm?": ["is_abnormal", "has_consequence", "needs_response", "has_time", "is_unique"],
        "What it means": ["cause", "consequence", "response", "confirmation", "fix"],
        "Priority": ["category", "severity", "time_to_respond_min", "priority", "classes", "priority_reason", "notes"],
    }

    tag = Alarm._meta.get_field("tag").formfield()
    condition = Alarm._meta.get_field("condition").formfield()
    classes = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)

    class Meta:
        model = AlarmRevision
        fields = [name for name in AlarmRevision.content_fields() if name != "extra"]
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        policy, fields = policy_of(self.actor.site), dict[str, Any](self.fields)
        fields["console"].queryset = self.actor.site.consoles.all()
        fields["classes"].choices = choices((known.name for known in policy.classes), *self.held_classes())
        for name, known in names_on_offer(policy).items():
            fields[name].widget = forms.Select(choices=choices(["", *known], self.initial.get(name, "")))

    def held_classes(self) -> list[str]:
        return list(self.record.latest.classes) if self.record else []

    def clean_classes(self) -> list[str]:
        chosen: list[str] = self.cleaned_data["classes"]
        return self.held_classes() if set(chosen) == set(self.held_classes()) else chosen
