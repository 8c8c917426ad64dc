from collections.abc import Sequence
from datetime import datetime
from typing import Any, get_args
from zlib import crc32

import pydantic
from django import forms
from django.utils.text import slugify

from alarmreg.common.errors import InputError
from alarmreg.core.forms import DATE_ORDERS, DateTimeInput, FilesField, NamesField
from alarmreg.core.models import Site
from alarmreg.core.models.sites import validate_time_zone
from alarmreg.journal import layout_preview
from alarmreg.journal.events import EventKind
from alarmreg.journal.reading import LAYOUTS, Layout, Sample
from alarmreg.journal.reading.column_preview import LABELS
from alarmreg.journal.reading.event_words import event_cell, word_key
from alarmreg.journal.reading.layout import ColumnRole, State
from alarmreg.journal.reading.mapping import columns_of

_COMMON = ("time", "tag", "condition", "event", "off_time", "console", "priority", "description")
_NOT_RARE = (*_COMMON, "day_number")
COMMON_ROLES: dict[ColumnRole, str] = {role: label for role, label in LABELS.items() if role in _COMMON}
RARE_ROLES: dict[ColumnRole, str] = {role: label for role, label in LABELS.items() if role not in _NOT_RARE}
RARE_ROLES["date"] = "Date, if apart from the time"
RARE_ROLES["fraction"] = "Milliseconds, if apart from the time"
MEANINGS = [
    ("", "Not mapped"),
    ("What happened", [(kind, kind.replace("_", " ")) for kind in get_args(EventKind)]),
    ("The state that the alarm is in", [(state, f"is {state.replace('_', ', ')}") for state in get_args(State)]),
]


class WallTimeField(forms.DateTimeField):
    """A time as typed. Which zone it is in is for the import to say."""

    widget = DateTimeInput

    def to_python(self, value: Any) -> datetime | None:
        try:
            return datetime.fromisoformat(value) if value else None
        except ValueError as error:
            raise forms.ValidationError(self.error_messages["invalid"]) from error


def zone_field(help_text: str) -> forms.CharField:
    widget = forms.TextInput(attrs={"list": "zones"})
    return forms.CharField(
        label="Time zone", required=False, validators=[validate_time_zone], widget=widget, help_text=help_text
    )


class OptionsForm(forms.Form):
    console = forms.CharField(
        required=False,
        max_length=100,
        widget=forms.TextInput(attrs={"list": "consoles"}),
        help_text="For rows that name none; made if new. If blank, the register decides.",
    )
    layout = forms.ChoiceField(required=False)
    date_order = forms.ChoiceField(choices=DATE_ORDERS, required=False, label="Dates")
    timezone = zone_field("Of times without an offset, if not the site's.")
    start = WallTimeField(label="Complete from", required=False, help_text="If blank, from the first row.")
    end = WallTimeField(label="Complete up to", required=False, help_text="If blank, to the last row.")

    def __init__(self, *arguments: Any, site: Site, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["timezone"].widget.attrs["placeholder"] = site.time_zone
        choices = [("", "Recognise it")]
        for saved in site.layouts.order_by("name"):
            choices.append((saved.name, saved.name))
        for name, layout in LAYOUTS.items():
            choices.append((name, layout.title or name))
        self.fields["layout"].choices = choices  # type: ignore[attr-defined]


class UploadForm(OptionsForm):
    file = FilesField(label="Journal files", help_text="CSV, text or Excel; one, many, or a zip.")

    field_order = ["file"]


class WithdrawalsForm(forms.Form):
    reason = forms.CharField(max_length=1000)
    seen = forms.IntegerField()


class WordsForm(forms.Form):
    """A meaning for each of some stored words."""

    def __init__(self, data: Any, *, words: Sequence[str]) -> None:
        super().__init__(data)
        self.words = {_field_name(word): word for word in words}
        for name, word in self.words.items():
            self.fields[name] = forms.ChoiceField(choices=MEANINGS, required=False, label=word[:60])

    def meanings(self) -> dict[str, str]:
        meanings = {}
        for name, meaning in self.cleaned_data.items():
            if meaning:
                meanings[event_cell(self.words[name])] = meaning
        return meanings


def _field_name(word: str) -> str:
    return f"word_{crc32(word.encode()):08x}"


class MappingForm(forms.Form):
    """A layout for a sample. Its word fields are those of whichever event column is chosen."""

    name = forms.SlugField(
        label="Save the layout as", max_length=60, help_text="An export job can ask for it by this name."
    )
    date_order = forms.ChoiceField(choices=DATE_ORDERS, required=False, label="Dates")
    timezone = zone_field("Only if this system always logs in a zone other than the site's.")
    time_format = forms.CharField(
        required=False, max_length=60, help_text="Only if the times are not read without it: %d.%m.%Y %H.%M.%S"
    )
    log_only_priorities = NamesField(
        label="Log-only priorities", required=False, help_text="Logged, but never annunciated."
    )

    SETTINGS = ("date_order", "timezone", "time_format", "log_only_priorities")

    def __init__(self, data: Any, *, sample: Sample, saved: Layout | None, taken: set[str]) -> None:
        """`taken` are the names of the site's layouts."""
        self.sample = sample
        self.saved = saved
        self.taken = taken - {saved.name} if saved else taken
        first = layout_preview.proposed_layout(sample, saved)
        initial: dict[Any, Any] = {name: getattr(first, name) or "" for name in self.SETTINGS}
        initial["name"] = saved.name if saved else self._free_name()
        initial |= columns_of(first, sample)
        super().__init__(initial if data is None else dict(data.items()))
        headers = [("", "—")]
        for header in dict.fromkeys(sample.headers):
            if header:
                headers.append((header, header))
        for role, label in {**COMMON_ROLES, **RARE_ROLES}.items():
            self.fields[role] = forms.ChoiceField(choices=headers, required=False, label=label)
        self.words: dict[str, str] = {}
        try:
            self._add_words(self._proposed_layout())
        except InputError:
            return  # `layout` says why

    def usual_columns(self) -> list[forms.BoundField]:
        return [self[role] for role in COMMON_ROLES]

    def rare_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in [*RARE_ROLES, *self.SETTINGS]]

    def word_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.words]

    def clean_name(self) -> str:
        if (name := str(self.cleaned_data["name"])) in self.taken:
            raise forms.ValidationError("The site has another layout of this name.")
        return name

    def layout(self) -> Layout:
        """The layout that the form describes.

        Call it after validation. A field with an error counts as blank, so that there is still a preview.
        """
        proposed = self._proposed_layout()
        values = self.cleaned_data
        meanings = {word: values.get(name) for name, word in self.words.items()}
        content = proposed.model_dump(exclude=set(self.SETTINGS))
        content["name"] = values.get("name", "")
        content["words"] = layout_preview.with_words(proposed.words, meanings)
        for name in self.SETTINGS:
            if values.get(name):
                content[name] = values[name]
        try:
            return Layout.model_validate(content)
        except pydantic.ValidationError as error:
            raise InputError(error.errors()[0]["msg"]) from error

    def _proposed_layout(self) -> Layout:
        columns = {role: self.data.get(role, "") for role in [*COMMON_ROLES, *RARE_ROLES]}
        return layout_preview.proposed_layout(self.sample, self.saved, columns)

    def _add_words(self, layout: Layout) -> None:
        meanings = {word_key(word): meaning for word, meaning in layout.words.items()}
        for word, rows in layout_preview.event_words(layout, self.sample).items():
            name = _field_name(word)
            self.words[name] = word
            label = f"{word[:60] or '(blank)'} ({rows:,})"
            self.fields[name] = forms.ChoiceField(choices=MEANINGS, required=False, label=label)
            self.data.setdefault(name, meanings.get(word_key(word), ""))  # type: ignore[attr-defined]

    def _free_name(self) -> str:
        stem = slugify(self.sample.name.rpartition(".")[0] or self.sample.name)[:50].rstrip("0123456789-_") or "journal"
        name = stem
        number = 1
        while name in self.taken or name in LAYOUTS:
            number += 1
            name = f"{stem}-{number}"
        return name
