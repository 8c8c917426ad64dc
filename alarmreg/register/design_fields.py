"""The form fields of an alarm's suppression design, alike on its form, in a bulk edit and in a workshop."""

from collections.abc import Callable, Iterable
from functools import partial

from django import forms

from alarmreg.core.forms import ParsedField, form_field
from alarmreg.modes import parsers
from alarmreg.modes.selectors import ModeList
from alarmreg.register.models import AlarmRevision
from alarmreg.tabular import text_parsers

PARSERS: dict[str, Callable[[str], object]] = {
    "suppressed_in_modes": parsers.listed_modes,
    "mode_setpoints": partial(parsers.settings_by_mode, parse=text_parsers.number, example="Startup=90"),
    "mode_priorities": partial(parsers.settings_by_mode, parse=str, example="Idle=Low"),
}


def design_fields(units: Iterable[ModeList], held_unit: str = "") -> dict[str, forms.Field]:
    """A field for each part of a design. The choice of a unit shows its modes, which the next fields take."""
    fields = {}
    for name in AlarmRevision.SUPPRESSION_DESIGN:
        field = form_field(AlarmRevision.content_fields()[name])
        assert field
        if name in PARSERS:
            field = ParsedField(PARSERS[name], label=field.label, help_text=field.help_text, required=False)
        fields[name] = field
    labels = {"": "", held_unit: held_unit}
    for unit in units:
        labels[unit.unit] = f"{unit.unit} ({'; '.join(unit.modes) or 'no modes yet'})"
    fields["mode_unit"].widget = forms.Select(choices=list(labels.items()))
    return fields
