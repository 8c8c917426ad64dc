"""The form that asks for a bypass permit, or for an extension."""

from typing import Any

from django import forms

from alarmreg.common.errors import InputError
from alarmreg.core.forms import form_field
from alarmreg.core.models import Site
from alarmreg.permits.models import Permit
from alarmreg.register.models import Alarm
from alarmreg.register.search import AlarmFinder
from alarmreg.register.widgets import AlarmInput

ASKED_FIELDS = ["reason", "compensating_measures", "start", "end", "reference"]


class PermitForm(forms.Form):
    alarm = forms.CharField(max_length=200, widget=AlarmInput, help_text="Type part of its tag or its description.")

    def __init__(self, data: Any = None, *, site: Site, extends: Permit | None = None, initial: Any = None) -> None:
        super().__init__(data, initial=initial)
        self.site = site
        self.extends = extends
        self.fields.update(forms.fields_for_model(Permit, ASKED_FIELDS, formfield_callback=form_field))
        self.fields["start"].required = False
        self.fields["start"].help_text = "Blank means from its approval. A permit never counts from before that."
        if extends:
            del self.fields["alarm"], self.fields["start"]
            self.initial = {"compensating_measures": extends.compensating_measures, "reference": extends.reference}
            self.fields["reason"].label = "Why more time is needed"

    def clean_alarm(self) -> Alarm:
        try:
            return AlarmFinder(self.site).named(self.cleaned_data["alarm"])
        except InputError as error:
            raise forms.ValidationError(str(error)) from error

    def values(self) -> dict[str, Any]:
        """The arguments of `request_permit`."""
        if self.extends:
            return {**self.cleaned_data, "alarm": self.extends.alarm, "extends": self.extends}
        return self.cleaned_data
