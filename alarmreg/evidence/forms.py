from django import forms

from alarmreg.core.forms import DATE_ORDERS, DateInput, FilesField
from alarmreg.evidence.models import Evidence


class EvidenceForm(forms.Form):
    alarms = forms.CharField(
        widget=forms.Textarea(attrs={"rows": 2, "data-suggest-alarms": "list"}),
        help_text="Tag and condition, one to a line.",
    )
    kind = forms.ChoiceField(choices=Evidence.Kind, label="What")
    done_on = forms.DateField(widget=DateInput)
    passed = forms.TypedChoiceField(
        choices=[("", ""), ("yes", "Passed"), ("no", "Failed")], coerce=lambda said: said == "yes", label="Result"
    )
    reference = Evidence._meta.get_field("reference").formfield()
    notes = Evidence._meta.get_field("notes").formfield()


class EvidenceUploadForm(forms.Form):
    file = FilesField(label="Workbook or CSV")
    kind = forms.ChoiceField(
        choices=[("", "As the file says"), *Evidence.Kind.choices],
        required=False,
        label="Kind of record",
        help_text="For rows that name none.",
    )
    date_order = forms.ChoiceField(choices=DATE_ORDERS, required=False, label="Dates")
