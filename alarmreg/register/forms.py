"""The form that creates or revises an alarm."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html

from alarmreg.common.formatting import join_with_and
from alarmreg.core.forms import RevisionForm, form_field
from alarmreg.core.models import Console
from alarmreg.modes.selectors import mode_lists
from alarmreg.register.deadband import deadband_unit
from alarmreg.register.design_fields import design_fields
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.register.operating_limits import LIMIT_FIELDS
from alarmreg.register.policy import Policy
from alarmreg.register.severities import SEVERITY_FIELDS
from alarmreg.register.severity_fields import SeveritiesField
from alarmreg.register.tag_matching import TagMatcher
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell
from alarmreg.tabular.quantities import Measure


def choices(known: Iterable[str], *held: str) -> list[tuple[str, str]]:
    """The philosophy's names, and any other that an import left on the alarm."""
    return [(name, name) for name in dict.fromkeys([*known, *held])]


def philosophy_choices(policy: Policy) -> dict[str, Sequence[str]]:
    """The fields of an alarm that hold one of the philosophy's names."""
    priorities = [priority.name for priority in policy.priorities]
    return {"priority": priorities, "severity": policy.severities, "category": policy.categories}


class AlarmForm(RevisionForm):
    IDENTITY = ("tag", "condition")
    KEPT_UNLESS_SENT = (*SEVERITY_FIELDS, *LIMIT_FIELDS, *AlarmRevision.SUPPRESSION_DESIGN)
    SECTIONS = {
        "The alarm": ["tag", "condition", "description", "console", "area"],
        "Settings": ["setpoint", "units", "deadband", "deadband_unit", "on_delay_s", "off_delay_s"],
        "Is it an alarm?": ["is_abnormal", "has_consequence", "needs_response", "has_time", "is_unique"],
        "What it means": ["cause", "consequence", "response", "confirmation", "fix"],
        "Priority": ["category", "severity", "time_to_respond_min", "priority", "classes", "priority_reason", "notes"],
    }

    tag = Alarm._meta.get_field("tag").formfield()
    condition = Alarm._meta.get_field("condition").formfield()
    classes = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)

    class Meta:
        model = AlarmRevision
        fields = [
            name for name in AlarmRevision.content_fields() if name not in ("extra", *AlarmRevision.SUPPRESSION_DESIGN)
        ]
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        policy = policy_of(self.actor.site)
        fields = dict[str, Any](self.fields)
        self.offer_consoles(fields["console"])
        fields["classes"].choices = choices((known.name for known in policy.classes), *self.held_classes())
        fields["deadband"].parse = self.parse_deadband
        other_units = choices(["%"], self.initial.get("deadband_unit") or "%")
        fields["deadband_unit"].widget = forms.Select(
            choices=[("", self.initial.get("units") or "units"), *other_units]
        )
        fields["deadband_unit"].help_text = "The setpoint's units, or % of the range. Typing 2% chooses it too."
        if not self.record and not self.is_bound:
            self.warn_of_near_matches(fields["tag"])
        self.typed_deadband_unit = ""
        for name, known in philosophy_choices(policy).items():
            fields[name].widget = forms.Select(choices=choices(["", *known], self.initial.get(name, "")))
        self.fields["severities"] = SeveritiesField(policy, self.initial.get("severities", {}))
        self.offer_design()

    @property
    def asks_single_severity(self) -> bool:
        """Whether it shows the one category and severity. They follow from the severities, once the alarm has those."""
        return not self.initial.get("severities") or self.data.get("severity") is not None

    @property
    def has_severities(self) -> bool:
        chosen = self["severities"].value() or {}
        return any(chosen.values()) or not self.asks_single_severity

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        left_out = () if self.asks_single_severity else SEVERITY_FIELDS
        for title, fields in super().sections():
            yield title, [field for field in fields if field.name not in left_out]

    def limits(self) -> list[forms.BoundField]:
        return [self[name] for name in LIMIT_FIELDS]

    def has_limits(self) -> bool:
        return any(field.value() for field in self.limits())

    def offer_design(self) -> None:
        """Add the fields of the suppression design. Those on modes are asked only where modes are in use."""
        units = mode_lists(self.actor.site).values()
        self.asks_of_modes = bool(units) or any(map(self.initial.get, AlarmRevision.MODE_FIELDS))
        for name, field in design_fields(units, self.initial.get("mode_unit", "")).items():
            if self.asks_of_modes or name not in AlarmRevision.MODE_FIELDS:
                self.fields[name] = field

    def design(self) -> list[forms.BoundField]:
        names = AlarmRevision.SUPPRESSION_DESIGN
        return [self[name] for name in names if name in self.fields]

    def has_design(self) -> bool:
        return any(field.value() or field.errors for field in self.design())

    def values(self) -> dict[str, Any]:
        return super().values() | self.values_of(AlarmRevision.SUPPRESSION_DESIGN)

    def offer_consoles(self, field: "forms.ModelChoiceField[Console]") -> None:
        consoles = field.queryset = self.actor.site.consoles.all()
        field.empty_label = None if len(consoles) == 1 else ""
        if not consoles:
            url = reverse("console-new", args=[self.actor.site.slug])
            field.help_text = format_html('The site has none yet. <a href="{}">Add a console</a> first.', url)

    def warn_of_near_matches(self, field: forms.Field) -> None:
        """Warn if the tag that a journal filled in is nearly a registered one."""
        tag = str(self.initial.get("tag", ""))
        matches = TagMatcher(self.actor.site).matches(tag) if tag else []
        if near := [match.registered_tag for match in matches if match.status != "exact"]:
            warning = '<span class="mark warn"></span>The register has {}, which may be the same tag.'
            field.help_text = format_html(warning, join_with_and(near))

    def parse_deadband(self, text: str) -> float:
        """Read a deadband such as `2`, `2%` or `0.5 barg`, and remember its unit."""
        deadband = quantities.measure(Cell(text))
        if not isinstance(deadband, Measure):
            return deadband
        self.typed_deadband_unit = deadband.unit
        return deadband.amount

    def clean(self) -> None:
        """A unit that is typed with the deadband goes before the one that is chosen beside it."""
        super().clean()
        typed = self.typed_deadband_unit
        units = self.cleaned_data.get("units", "")
        if self.cleaned_data.get("deadband") is None:
            self.cleaned_data["deadband_unit"] = ""
        elif typed:
            deadband = Measure(self.cleaned_data["deadband"], typed)
            unit = deadband_unit(deadband, units, chosen=self.cleaned_data.get("deadband_unit", ""))
            if unit is None:
                allowed = units or "the units of the setpoint"
                self.add_error("deadband", f"Give it in {allowed} or in %, not in {typed}.")
            else:
                self.cleaned_data["deadband_unit"] = unit

    def held_classes(self) -> list[str]:
        return list(self.record.latest.classes) if self.record else []

    def clean_classes(self) -> list[str]:
        chosen: list[str] = self.cleaned_data["classes"]
        return self.held_classes() if set(chosen) == set(self.held_classes()) else chosen
