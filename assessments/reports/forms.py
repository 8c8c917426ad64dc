from typing import Any

from django import forms

from alarmreg.core.forms import DateInput
from alarmreg.core.models import Console, Site
from alarmreg.safety.models import Claim
from assessments.reports.models import Kind, Paper
from assessments.reports.services import OPTIONS_BY_KIND


class MonthInput(forms.DateInput):
    input_type = "month"


class ReportForm(forms.Form):
    """The choices for one kind of report. Each has a default, so a button with no form around it will do."""

    console = forms.ModelChoiceField(Console.objects.none(), required=False, empty_label="The whole site")
    claim = forms.ModelChoiceField(Claim.objects.none(), label="IPL claim", empty_label="Choose a claim")
    as_of = forms.DateField(label="As of", required=False, widget=DateInput, help_text="Blank is today.")
    since = forms.DateField(
        label="Changes since", required=False, widget=DateInput, help_text="Blank is the last 30 days."
    )
    month = forms.DateField(
        required=False, input_formats=["%Y-%m"], widget=MonthInput, help_text="Such as 2026-06. Blank is last month."
    )
    paper = forms.ChoiceField(choices=Paper, required=False)

    def __init__(self, data: Any = None, *, site: Site, kind: Kind, paper: str = Paper.A4) -> None:
        super().__init__(data, auto_id=f"{kind}_%s", initial={"paper": paper})
        self.kind = kind
        rows = {"console": site.consoles.all(), "claim": site.claims.select_related("alarm", "scenario")}
        for name, field in list(self.fields.items()):
            if name not in OPTIONS_BY_KIND[kind] and name != "paper":
                del self.fields[name]
            elif isinstance(field, forms.ModelChoiceField):
                field.queryset = rows[name]
        self.has_subject = kind == Kind.AUDIT or rows["claim" if kind == Kind.DOSSIER else "console"].exists()

    def choices(self) -> dict[str, Any]:
        chosen = {name: value for name, value in self.cleaned_data.items() if value}
        return {"kind": self.kind, "paper": self.initial["paper"], **chosen}
