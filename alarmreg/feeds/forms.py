from typing import Any

from django import forms

from alarmreg.core.models import Site
from alarmreg.feeds.models import Feed
from alarmreg.journal.reading import LAYOUTS


class ConfigurationForm(forms.Form):
    console = forms.CharField(
        max_length=100,
        widget=forms.TextInput(attrs={"list": "consoles", "autocomplete": "off"}),
        help_text="A new name makes a new console.",
    )
    kind = forms.ChoiceField(label="Source", choices=Feed.Kind)
    layout = forms.ChoiceField(required=False, help_text="OPC UA needs none.")

    def __init__(self, *arguments: Any, site: Site) -> None:
        super().__init__(*arguments)
        saved = [(name, name) for name in site.layouts.values_list("name", flat=True)]
        built_in = [(layout.name, layout.title) for layout in LAYOUTS.values()]
        self.fields["layout"].choices = [("", "Recognise it from the columns"), *saved, *built_in]  # type: ignore[attr-defined]
