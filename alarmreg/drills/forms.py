from typing import Any

from django import forms

from alarmreg.core.forms import DateInput, QuantityField, RowsField, form_field
from alarmreg.core.models import Site
from alarmreg.drills.models import DrillPlan
from alarmreg.register.models import Alarm
from alarmreg.tabular import text_parsers


class AlarmsField(RowsField[Alarm]):
    def label_from_instance(self, obj: Alarm) -> str:
        return f"{obj} · {obj.latest.description}".removesuffix(" · ")


class PlanForm(forms.Form):
    name = form_field(DrillPlan._meta.get_field("name"))
    starts_on = form_field(DrillPlan._meta.get_field("starts_on"))
    margin = form_field(DrillPlan._meta.get_field("margin"))
    is_full = form_field(DrillPlan._meta.get_field("is_full"))
    alarms = AlarmsField(
        Alarm.objects.none(),
        widget=forms.CheckboxSelectMultiple,
        help_text="Only an alarm that is claimed can be drilled.",
    )
    operators = forms.CharField(
        widget=forms.Textarea(attrs={"rows": 6}),
        help_text="Everyone on every shift who may have to respond, one to a line.",
    )

    def __init__(self, data: Any, *, site: Site, **options: Any) -> None:
        super().__init__(data, **options)
        alarms: Any = self.fields["alarms"]
        alarms.queryset = site.alarms.filter(claims__retired=False).select_related("latest").distinct()

    def clean_operators(self) -> list[str]:
        lines = self.cleaned_data["operators"].splitlines()
        return [line.strip() for line in lines if line.strip()]


class ResultForm(forms.Form):
    was_right = forms.TypedChoiceField(
        choices=[("yes", "Right"), ("no", "Wrong")],
        coerce=lambda said: said == "yes",
        widget=forms.RadioSelect,
        label="The response was",
    )
    took_min = QuantityField(
        text_parsers.minutes, label="Time taken (min)", help_text="Such as 3.5, 210 s or 3 min 30 s."
    )
    done_on = forms.DateField(widget=DateInput)
    reason = forms.CharField(
        required=False, max_length=1000, label="Reason for correcting it", help_text="Everyone can read this."
    )
