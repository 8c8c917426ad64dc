"""What all forms share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, TypeVar

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text
from alarmreg.core.access import Actor
from alarmreg.core.models import Record
from alarmreg.core.validation.parsers import parser_for
from alarmreg.core.wording import field_help, field_label
from alarmreg.names import split_names

Row = TypeVar("Row", bound=models.Model)

DATE_ORDERS = [("", "As the file shows"), ("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")]


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Show a service's refusal on the form, which keeps what was typed."""
    try:
        yield
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
        for name, messages in by_field.items():
            if name in form.fields:
                form.add_error(name, ValidationError(messages))
            else:
                place = "" if name == NON_FIELD_ERRORS else f"{name.replace('_', ' ').capitalize()}: "
                form.add_error(None, place + " ".join(messages))
    except (InputError, PermissionDenied) as error:
        form.add_error(None, str(error))


class AnswerField(forms.NullBooleanField):
    """Yes, no, or not yet answered, as three buttons."""

    def __init__(self, **options: Any) -> None:
        choices = [("True", "Yes"), ("False", "No"), ("", "Unanswered")]
        super().__init__(**{**options, "widget": forms.RadioSelect(choices=choices, attrs={"class": "segments"})})

    def prepare_value(self, value: object) -> str:
        return "" if value is None else str(value)


class QuantityField(forms.Field):
    """A number as an engineer writes it: `90 s`, `1E-1`, `10%`."""

    def __init__(self, parse: Callable[[str], object], **options: Any) -> None:
        self.parse = parse
        super().__init__(**options, widget=forms.TextInput(attrs={"class": "quantity", "autocomplete": "off"}))

    def prepare_value(self, value: object) -> str:
        return as_text(value)

    def to_python(self, value: str | None) -> object:
        try:
            return self.parse(value.strip()) if value and value.strip() else None
        except InputError as error:
            raise ValidationError(str(error)) from error


class ParsedField(forms.CharField):
    """Text that a parser turns into a list or a mapping, and that is shown as the audit trail writes it."""

    def __init__(self, parse: Callable[[str], object], **options: Any) -> None:
        self.parse = parse
        super().__init__(**options)

    def prepare_value(self, value: object) -> str:
        return as_text(value)

    def clean(self, value: object) -> Any:
        try:
            return self.parse(super().clean(value))
        except InputError as error:
            raise ValidationError(str(error)) from error


class NamesField(forms.CharField):
    """A list, typed with commas or semicolons between."""

    def prepare_value(self, value: object) -> str:
        return as_text(value)

    def clean(self, value: object) -> list[str]:
        return split_names(super().clean(value))


class RowsField(forms.ModelMultipleChoiceField[Row]):
    """A choice of several rows, which refuses an id that is too large for the database."""

    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except OverflowError:  # Django hands SQLite a list of ids unchecked
            raise forms.ValidationError("Choose from the list.") from None


class HeldChoicesField(forms.MultipleChoiceField):
    """Tick boxes for a stored list. It offers what the list holds too, and keeps its order if no tick changes."""

    def __init__(self, known: Sequence[str], held: Sequence[str], **options: Any) -> None:
        choices = [(name, name) for name in dict.fromkeys([*known, *held])]
        super().__init__(choices=choices, required=False, widget=forms.CheckboxSelectMultiple, **options)
        self.held = list(held)

    def clean(self, value: object) -> list[str]:
        chosen: list[str] = super().clean(value)
        return self.held if set(chosen) == set(self.held) else chosen


class DateInput(forms.DateInput):
    input_type = "date"


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [super(FilesField, self).clean(file, initial) for file in data or [None]]


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """The `formfield_callback` of our model forms."""
    label = field_label(field)
    plain: dict[str, Any] = {"label": label[0].upper() + label[1:], "help_text": field_help(field)}
    options = plain | options
    plain["required"] = not field.blank
    match field:
        case models.BooleanField(null=True):
            return AnswerField(**plain)
        case models.FloatField():
            return QuantityField(parser_for(field), initial=field.get_default(), **plain)
        case models.JSONField() if field.default is list:
            return NamesField(**plain)
        case models.TextField():
            return field.formfield(**{"widget": forms.Textarea(attrs={"rows": 2}), **options})
        case models.DateTimeField():
            return field.formfield(**{"widget": DateTimeInput, **options})
        case models.DateField():
            return field.formfield(**{"widget": DateInput, **options})
    return field.formfield(**options)


class RevisionForm(forms.ModelForm[Any]):
    """The content of a record's next revision. It is handed to a service, never saved."""

    SECTIONS: ClassVar[dict[str, Sequence[str]]] = {}
    IDENTITY: ClassVar[Sequence[str]] = ()  # asked for only while the record is new
    KEPT_UNLESS_SENT: ClassVar[Sequence[str]] = ()  # not always shown, so a form that lacks one leaves it as it is

    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)
    change_reason = forms.CharField(label="Reason for the change", max_length=1000, required=False)

    def __init__(self, data: Any = None, *, actor: Actor, record: Record | None = None, initial: Any = None) -> None:
        stored = {**record.latest.content(), "seen": record.latest.number} if record else {}
        super().__init__(data, initial={**stored, **(initial or {})})
        self.actor = actor
        self.record = record
        if record:
            for name in self.IDENTITY:
                del self.fields[name]

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for title, names in self.SECTIONS.items():
            yield title, [self[name] for name in names if name in self.fields]

    def values(self) -> dict[str, Any]:
        return self.values_of(self._meta.fields or ())

    def values_of(self, names: Iterable[str]) -> dict[str, Any]:
        values = {}
        for name in names:
            was_sent = name in self.fields and self[name].data is not None
            if was_sent or name not in self.KEPT_UNLESS_SENT:
                values[name] = self.cleaned_data[name]
        return values

    def identity(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.IDENTITY}

    def creation_options(self) -> dict[str, Any]:
        """What else the service that creates the record is given."""
        return {}

    def next_url(self, saved: Record) -> str:
        return saved.get_absolute_url()
