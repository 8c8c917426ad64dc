"""The forms of the replay, plan and work pages."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from alarmreg.common.formatting import as_text
from alarmreg.core.forms import DateInput, NamesField, errors_on
from alarmreg.core.validation.schemas import validated
from assessments.improvement.inputs import ChangedLine, ChosenLine, DesignRow
from assessments.improvement.models import PlannedWork
from assessments.replay import WORK_LABELS
from assessments.replay.planning.options import DEFAULT_LINES, MAX_LINES

MAX_TYPED_ROWS = 80  # with ten fields each, this stays under Django's limit on the fields of a request


class NumberField(forms.FloatField):
    """A number that is shown as 30, and not as 30.0."""

    def prepare_value(self, value: object) -> str:
        return as_text(value)


class ChangeForm(forms.Form):
    """The fields of a change that neither name its alarm nor remove it."""

    on_delay_s = NumberField(label="Added on-delay (s)", required=False)
    off_delay_s = NumberField(label="Added off-delay (s)", required=False)
    trigger_tag = forms.CharField(required=False)
    trigger_condition = forms.CharField(required=False)
    suppress_for_min = NumberField(label="Trigger's limit (min)", required=False)
    mode_unit = forms.CharField(label="Process unit", required=False)
    suppressed_in_modes = NamesField(required=False)

    def filled_in(self) -> dict[str, Any]:
        given = {}
        for name, value in self.cleaned_data.items():
            if name in DesignRow.model_fields and value not in (None, "", []):
                given[name] = value
        return given


class RowForm(ChangeForm):
    """One typed row of a design."""

    field_order = ["tag", "condition", "remove"]

    tag = forms.CharField()
    condition = forms.CharField(required=False)
    remove = forms.BooleanField(required=False)

    def clean(self) -> None:
        if not self.errors:
            with errors_on(self):
                self.cleaned_data["row"] = validated(DesignRow, self.filled_in())


RowFormSet = forms.formset_factory(RowForm, extra=3, max_num=MAX_TYPED_ROWS, validate_max=True)


class DesignFileForm(forms.Form):
    file = forms.FileField(label="Design file")


class LineForm(ChangeForm):
    """A line of a plan, as someone would have it."""

    field_order = ["work"]

    work = forms.ChoiceField(choices=list(WORK_LABELS.items()))

    def line_on(self, tag: str, condition: str) -> ChangedLine:
        """The changed line. A repair or a workshop is a removal, whatever the other fields say."""
        work = self.cleaned_data["work"]
        values = {"remove": True} if work in ("repair", "workshop") else self.filled_in()
        return ChangedLine(work=work, change=validated(DesignRow, {"tag": tag, "condition": condition, **values}))


class PlanForm(forms.Form):
    """A plan's range and limits."""

    last_days = forms.IntegerField(
        label="Plan from the last (days)",
        required=False,
        min_value=1,
        max_value=3660,
        help_text="Blank means the verdicts' window.",
    )
    changes = forms.IntegerField(
        label="Most lines",
        required=False,
        min_value=1,
        max_value=MAX_LINES,
        help_text=f"Blank means as many as the targets need, up to {DEFAULT_LINES}.",
    )
    max_on_delay_s = NumberField(label="Longest on-delay to add (s)", min_value=0)
    max_off_delay_s = NumberField(label="Longest off-delay to add (s)", min_value=0)
    only = forms.MultipleChoiceField(
        label="Kinds of work", choices=list(WORK_LABELS.items()), widget=forms.CheckboxSelectMultiple
    )


class ChosenLinesField(forms.Field):
    """Ticked lines, each sent as its number and the revision of its alarm that the page showed: `3:7`, or `3:`."""

    widget = forms.MultipleHiddenInput
    default_error_messages = {"required": "Choose at least one line."}

    def to_python(self, value: Any) -> list[ChosenLine]:
        lines = []
        for ticket in value or ():
            number, _, revision = ticket.partition(":")
            try:
                lines.append(ChosenLine.model_validate({"number": number, "revision": revision or None}))
            except ValueError:
                raise ValidationError("The selection cannot be read. Choose the lines again.") from None
        return lines


class LinesForm(forms.Form):
    """What to do with the ticked lines."""

    action = forms.ChoiceField(choices=[*PlannedWork.Route.choices, ("strike", "Strike")])
    lines = ChosenLinesField()
    owner = forms.CharField(required=False, max_length=100)
    due_on = forms.DateField(label="Due on", required=False, widget=DateInput)

    @property
    def ticked(self) -> list[int]:
        lines = self.cleaned_data.get("lines", ()) if self.is_bound else ()
        return [line.number for line in lines]


class WorkForm(forms.Form):
    """The buttons on one piece of work."""

    action = forms.ChoiceField(choices=[(name, name) for name in ("done", "reassign", "drop")])
    owner = forms.CharField(required=False, max_length=100)
    due_on = forms.DateField(required=False)
    done_on = forms.DateField(required=False)
    reason = forms.CharField(required=False, max_length=1000)
