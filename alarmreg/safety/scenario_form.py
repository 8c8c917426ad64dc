"""A scenario's form, with a table of rows for its modifiers and another for its layers."""

from typing import Any

from django import forms

from alarmreg.core.forms import NamesField, ParsedField, QuantityField, RevisionForm, form_field
from alarmreg.core.models import Record
from alarmreg.modes import parsers
from alarmreg.modes.names import spelt_as_listed
from alarmreg.modes.selectors import mode_lists, modes_in
from alarmreg.register.widgets import AlarmInput
from alarmreg.safety.layer_claims import new_claim_url
from alarmreg.safety.layers import LAYER_KINDS, MAX_ENTRIES, MODIFIER_KINDS
from alarmreg.safety.models import Scenario, ScenarioRevision
from alarmreg.tabular import text_parsers

MAX_MODES_OFFERED = 12


class ModifierForm(forms.Form):
    name = forms.CharField(max_length=200, required=False)
    kind = forms.ChoiceField(choices=list(MODIFIER_KINDS.items())[::-1], initial="conditional")
    probability = QuantityField(text_parsers.probability, required=False)


class LayerForm(forms.Form):
    kind = forms.ChoiceField(choices=[("", ""), *LAYER_KINDS.items()], required=False)
    name = forms.CharField(max_length=200, required=False)
    tag = forms.CharField(max_length=200, required=False, widget=AlarmInput)
    pfd = QuantityField(text_parsers.probability, required=False, label="PFD")
    equipment = NamesField(required=False)
    controller = forms.CharField(max_length=200, required=False)
    responder = forms.CharField(max_length=200, required=False)


def row_formset(form: type[forms.Form], *, can_order: bool = False) -> Any:
    return forms.formset_factory(
        form, extra=3, max_num=MAX_ENTRIES, absolute_max=MAX_ENTRIES, can_delete=True, can_order=can_order
    )


FORMSETS = {"modifiers": row_formset(ModifierForm), "layers": row_formset(LayerForm, can_order=True)}


class ScenarioForm(RevisionForm):
    IDENTITY = ("name",)
    KEPT_UNLESS_SENT = ("scenario_modes",)
    SECTIONS = {
        "The scenario": [
            *("name", "description", "consequence"),
            *("tolerable_per_year", "time_to_hazard_min", "scenario_modes"),
        ],
        "What starts it": [
            *("initiating_event", "initiating_per_year"),
            *("initiator_equipment", "initiator_controller", "initiator_responder", "initiator_is_bpcs"),
        ],
    }

    name = Scenario._meta.get_field("name").formfield()

    class Meta:
        model = ScenarioRevision
        fields = [name for name in ScenarioRevision.content_fields() if name not in FORMSETS]
        formfield_callback = form_field

    def __init__(self, data: Any = None, **options: Any) -> None:
        super().__init__(data, **options)
        self.offer_modes()
        self.rows = {}
        for name, formset in FORMSETS.items():
            stored = getattr(self.record.latest, name) if self.record else []
            self.rows[name] = formset(data, prefix=name, initial=stored)

    def offer_modes(self) -> None:
        """Ask for the scenario's modes only where the site has some, or the scenario names some."""
        plain = self.fields.pop("scenario_modes")
        known = modes_in(mode_lists(self.actor.site).values())
        if known or self.initial.get("scenario_modes"):
            offered = "; ".join(known[:MAX_MODES_OFFERED]) + ("; and more" if len(known) > MAX_MODES_OFFERED else "")
            help_text = f"{plain.help_text} The site's units have: {offered or 'none'}."
            self.fields["scenario_modes"] = ParsedField(
                lambda text: spelt_as_listed(parsers.scenario_modes(text), known),
                label=plain.label,
                help_text=help_text,
                required=False,
            )

    def clean(self) -> None:
        for name, formset in self.rows.items():
            if not formset.is_valid():
                self.add_error(None, f"Correct the {name} below.")

    def values(self) -> dict[str, Any]:
        return {**super().values(), **{name: filled_entries(formset) for name, formset in self.rows.items()}}

    def next_url(self, saved: Record) -> str:
        if "then_claim" in self.data and isinstance(saved, Scenario):
            return new_claim_url(saved)
        return super().next_url(saved)


def filled_entries(formset: Any) -> list[dict[str, Any]]:
    """What was entered in each row that is neither blank nor deleted."""
    not_deleted = [row for row in formset if row not in formset.deleted_forms]
    rows = formset.ordered_forms if formset.can_order else not_deleted
    filled = []
    for row in rows:
        entry = {}
        for name, value in row.cleaned_data.items():
            if value is not None and name not in ("ORDER", "DELETE"):
                entry[name] = value
        if entry:
            filled.append(entry)
    return filled
