import re
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict

from alarmreg.core.access import Actor
from alarmreg.core.forms import form_field
from alarmreg.core.models import Site, Status
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.forms import AlarmForm, choices
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.register.policy import Policy
from alarmreg.register.severities import Rating, including, worst_of
from alarmreg.register.severity_fields import SeveritiesField
from alarmreg.workshop import patterns, rules
from alarmreg.workshop.models import ActionItem, Attendee
from alarmreg.workshop.response_rows import COLUMNS, Row, as_texts, cells_in, rows_from_columns, rows_of

CLOSED_STATUSES = ("discarded", "retired")
QUEUEABLE_STATUSES = [each for each in Status.choices if each[0] not in CLOSED_STATUSES]


class StartForm(forms.Form):
    name = forms.CharField(max_length=100)
    console = forms.ChoiceField(required=False)
    area = forms.ChoiceField(required=False)
    status = forms.ChoiceField(
        required=False,
        choices=[("", "Any"), *QUEUEABLE_STATUSES],
    )
    filters = forms.CharField(
        label="Other filters",
        required=False,
        max_length=2000,
        help_text="Filter the register, and paste its address here.",
    )
    bad_actors_first = forms.BooleanField(required=False, help_text="The alarms that annunciated most come first.")

    def __init__(self, data: Any, *, site: Site, initial: Any) -> None:
        super().__init__(data, initial=initial)
        areas = site.alarms.exclude(latest__area="").values_list("latest__area", flat=True)
        named = {
            "console": site.consoles.values_list("name", flat=True),
            "area": areas.order_by("latest__area").distinct(),
        }
        fields = dict[str, Any](self.fields)
        for name, known in named.items():
            fields[name].choices = [("", "Any"), *choices(map(str, known))]

    def values(self) -> dict[str, Any]:
        typed = self.cleaned_data["filters"]
        is_address = typed.startswith(("http:", "https:", "/", "?"))
        query = QueryDict(typed.partition("?")[2] if is_address else typed, mutable=True)
        for name in AlarmFilter.OTHER_PARAMETERS:
            query.pop(name, None)
        for name in ("console", "area", "status"):
            if self.cleaned_data[name]:
                query[name] = self.cleaned_data[name]
        pairs = []
        for name, values in query.lists():
            pairs += [(name, value) for value in values if value]
        return {
            "name": self.cleaned_data["name"],
            "bad_actors_first": self.cleaned_data["bad_actors_first"],
            "filters": urlencode(pairs),
        }


class ItemForm(AlarmForm):
    """What a workshop decides of one alarm. The cells of its rows are sent a column to a name."""

    def __init__(self, data: Any = None, *, actor: Actor, alarm: Alarm, start: dict[str, Any] | None = None) -> None:
        start = start or alarm.latest.content()
        super().__init__(data, actor=actor, record=alarm, initial=start)
        self.alarm = alarm
        self.start = start
        decided = (*patterns.FIELDS, *patterns.OWN_FIELDS)
        asked = self.fields.keys() - set(COLUMNS)
        # Asking for the fields' errors here would validate the form before it is cut down to the screen's fields.
        shows_a_design = any(field.value() for field in self.design())
        if not (self.asks_of_modes or alarm.latest.has_design or shows_a_design):
            asked -= set(AlarmRevision.SUPPRESSION_DESIGN)
        self.names = [name for name in decided if name in asked]
        self.fields = {name: self.fields[name] for name in ("seen", *self.names)}
        self.fields["seen"].required = True
        priority: Any = self.fields["priority"].widget
        priority.choices = [("", "By the matrix"), *priority.choices[1:]]
        self.fields["deadband_unit"].widget.attrs |= {"tabindex": -1, "aria-label": "Unit of the deadband"}
        for name in ("fix", "notes", "priority_reason"):
            self.fields[name].widget.attrs["rows"] = 1
        # The screen has no room for help under each field.
        for name in self.fields.keys() - rules.ALARM_CRITERIA.keys():
            field = self.fields[name]
            field.widget.attrs["title"] = field.help_text
            field.help_text = ""
        if self._follows_matrix():
            self.initial["priority"] = ""

    def _follows_matrix(self) -> bool:
        """Whether the priority should move as the room chooses a severity and a time."""
        start = self.start
        matrix = policy_of(self.actor.site).matrix_priority(start["severity"], start["time_to_respond_min"])
        if matrix is None:
            return start["priority"] == self.alarm.latest.priority and not start["priority_reason"]
        return bool(start["priority"] == matrix)

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in rules.ALARM_CRITERIA]

    def rows(self) -> list[Row]:
        if self.is_bound:
            return rows_from_columns(self.data.getlist(name) for name in COLUMNS)  # type: ignore[attr-defined]
        return rows_from_columns(cells_in(self.start[name]) for name in COLUMNS)

    def shown_rows(self) -> list[Row]:
        return self.rows() or [Row()]

    def clean(self) -> None:
        super().clean()
        for row in self.rows():
            if any("\0" in cell for cell in row):
                raise ValidationError("Null characters are not allowed.")

    def values(self) -> dict[str, Any]:
        """The values to save. Rows that nobody touched keep their text to the letter, blank lines and all."""
        rows = self.rows()
        seen = self.alarm.revisions.filter(number=self.cleaned_data["seen"]).first()
        texts = {} if seen and rows == rows_of(seen) else as_texts(rows)
        return self.values_of(self.names) | texts


class MatrixForm(forms.ModelForm[AlarmRevision]):
    """The fields of the screen that the matrix follows as they are typed."""

    class Meta:
        model = AlarmRevision
        fields = ["category", "severity", "severities", "time_to_respond_min", "priority"]
        formfield_callback = form_field

    def __init__(self, data: Any, policy: Policy) -> None:
        super().__init__(data)
        self.policy = policy
        self.fields["severities"] = SeveritiesField(policy, {})

    def chosen(self) -> AlarmRevision:
        """What the room has chosen so far. A value that cannot be read yet counts as none."""
        self.is_valid()
        chosen = AlarmRevision(**self.cleaned_data)
        if severities := including(chosen.severities, Rating(chosen.category, chosen.severity), self.policy):
            chosen.category, chosen.severity = worst_of(severities, self.policy, preferred=chosen.category)
        return chosen


class CopyOptions(forms.Form):
    parts = forms.MultipleChoiceField(choices=list(patterns.PART_LABELS.items()), widget=forms.CheckboxSelectMultiple)
    renumber = forms.BooleanField(label="Swap loop numbers, as in XV-201", required=False)

    def leave_out(self, part: str) -> None:
        field: Any = self.fields["parts"]
        field.choices = [choice for choice in field.choices if choice[0] != part]


class TargetsField(forms.Field):
    """Ticked alarms, each sent as its id and the revision that the preview showed."""

    widget = forms.MultipleHiddenInput
    default_error_messages = {"required": "Tick at least one alarm."}

    def to_python(self, value: Any) -> list[tuple[int, int]]:
        pairs = [re.fullmatch(r"(\d{1,18}):(\d{1,9})", text) for text in value or ()]
        if not all(pairs):
            raise ValidationError("The choice of alarms cannot be read.")
        return [(int(pair[1]), int(pair[2])) for pair in pairs if pair]


class AttendeeForm(forms.ModelForm[Attendee]):
    class Meta:
        model = Attendee
        fields = ["post", "name", "day"]
        formfield_callback = form_field


class ActionItemForm(forms.ModelForm[ActionItem]):
    class Meta:
        model = ActionItem
        fields = ["text", "owner", "due_on"]
        formfield_callback = form_field
