"""A Django form drawn from a pydantic model, so that a setting or a method's input is declared only once."""

import re
import types
import typing
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, get_args, get_origin

from django import forms
from django.core.exceptions import ValidationError
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import hrmodels
from alarmreg.common.formatting import as_text
from alarmreg.core.forms import NamesField, QuantityField
from alarmreg.tabular import text_parsers

MAX_ROWS = 100
# A number's unit is in its name, but a rate is no length of time.
PARSERS = {
    "per_min": text_parsers.number,
    "_min": text_parsers.minutes,
    "_s": text_parsers.seconds,
    "pfd": text_parsers.probability,
    "nominal_hep": text_parsers.probability,
}


class WideInput(forms.TextInput):
    """A text input whose field takes two columns."""


class PairsField(forms.CharField):
    """A mapping, typed as `from = to`, one to a line."""

    widget = forms.Textarea(attrs={"rows": 2, "placeholder": "PV_HIGH = HI"})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(f"{key} = {item}" for key, item in value.items()) if isinstance(value, Mapping) else value

    def clean(self, value: Any) -> dict[str, str]:
        pairs = {}
        for line in super().clean(value).splitlines():
            if not line.strip():
                continue
            key, equals, item = line.partition("=")
            if not equals:
                raise ValidationError(f"Write {key!r} as: spelling = name.")
            pairs[key.strip()] = item.strip()
        return pairs


def probabilities(text: str) -> list[float]:
    """Read a list of probabilities.

    With semicolons between, or commas that a space follows, since a comma alone may be a decimal one.
    """
    items = re.split(r";|,\s", text)
    return [text_parsers.probability(item) for item in items if item.strip()]


@dataclass
class FieldGroup:
    """A model's fields, as the form shows them."""

    title: str = ""
    description: str = ""
    is_required: bool = True
    order: list[str] = field(default_factory=list)
    leaves: dict[str, forms.BoundField] = field(default_factory=dict)
    groups: dict[str, "FieldGroup"] = field(default_factory=dict)
    tables: dict[str, "FieldTable"] = field(default_factory=dict)


@dataclass
class FieldTable:
    """A list of models, a row each."""

    path: str
    title: str
    description: str
    rows: list[FieldGroup]


class SchemaForm(forms.Form):
    """A form with a field for each field of a pydantic model.

    Fields have dotted names, such as `limits.window_days`. The model checks `content()`; the form does not.
    """

    template_name = "forms/schema.html"
    spare_rows = 2
    text_tables: Mapping[str, type[forms.Field]] = {}  # by path, the tables that are typed in one field, not a row each

    def __init__(
        self,
        model: type[BaseModel],
        data: Any = None,
        *,
        content: Mapping[str, Any],
        omit: Collection[str] = (),
        **options: Any,
    ) -> None:
        super().__init__(data, **options)
        self.omitted = omit
        self.root = self._build_group(model, content, "")

    def content(self) -> dict[str, Any]:
        """What was entered. A blank is left out, so that the model's default applies."""
        return self._read_group(self.root)

    def _build_group(self, model: type[BaseModel], content: Mapping[str, Any], prefix: str) -> FieldGroup:
        group = FieldGroup()
        for name, info in model.model_fields.items():
            kind = unwrap_type(info.annotation)
            path = f"{prefix}{name}"
            if path in self.omitted:
                continue
            group.order.append(name)
            if is_model(kind):
                inner = group.groups[name] = self._build_group(kind, content.get(name) or {}, f"{path}.")
                inner.title = info.title or name
                inner.description = info.description or ""
                inner.is_required = info.is_required()
            elif is_model(item_of(kind)) and path not in self.text_tables:
                group.tables[name] = self._build_table(info, item_of(kind), list(content.get(name) or ()), path)
            else:
                self.fields[path] = self.leaf(kind, info, path)
                self.initial[path] = content.get(name)
                group.leaves[name] = self[path]
        return group

    def _build_table(self, info: FieldInfo, model: type[BaseModel], rows: list[Any], path: str) -> FieldTable:
        sent = set()
        typed = set()
        for key in self.data:
            if key.startswith(f"{path}."):
                row_number = key.removeprefix(f"{path}.").partition(".")[0]
                sent.add(row_number)
                if self.data[key]:
                    typed.add(row_number)
        in_use = max(len(rows), len(typed))
        count = min(max(in_use + self.spare_rows, len(sent)), MAX_ROWS)
        padded = [*rows, *[{}] * count][:count]
        groups = []
        for index, row in enumerate(padded):
            groups.append(self._build_group(model, row, f"{path}.{index}."))
        return FieldTable(path, info.title or path, info.description or "", groups)

    def leaf(self, kind: Any, info: FieldInfo, path: str) -> forms.Field:
        plain: dict[str, Any] = {"label": info.title or path, "help_text": info.description or "", "required": False}
        if path in self.text_tables:
            return self.text_tables[path](**plain)
        if get_origin(kind) is Literal:
            return forms.ChoiceField(choices=[("", ""), *choices_of(kind, info)], **plain)
        if get_origin(item_of(kind)) is Literal:
            return forms.MultipleChoiceField(
                choices=choices_of(item_of(kind), info), widget=forms.CheckboxSelectMultiple, **plain
            )
        if item_of(kind) is float:
            return QuantityField(probabilities, **plain)
        if item_of(kind):
            return NamesField(widget=WideInput, **plain)
        if get_origin(kind) is dict:
            return PairsField(**plain)
        if kind in (int, float):
            return QuantityField(_parser_for_unit(path), **plain)
        return forms.BooleanField(**plain) if kind is bool else forms.CharField(**plain)

    def _read_group(self, group: FieldGroup) -> dict[str, Any]:
        content: dict[str, Any] = {}
        for name, bound in group.leaves.items():
            value = self.cleaned_data.get(bound.name)
            if value not in (None, ""):
                content[name] = value
        for name, inner in group.groups.items():
            if (entries := self._read_group(inner)) or inner.is_required:
                content[name] = entries
        for name, table in group.tables.items():
            content[name] = list(self.filled_rows(table).values())
        return content

    def filled_rows(self, table: FieldTable) -> dict[int, dict[str, Any]]:
        """The rows that are not blank, by their place on the page."""
        rows = enumerate(map(self._read_group, table.rows))
        return {place: row for place, row in rows if _is_filled(row)}


def _parser_for_unit(name: str) -> Callable[[str], float]:
    for ending, parse in PARSERS.items():
        if name.endswith(ending):
            return parse
    return text_parsers.number


def _is_filled(row: Mapping[str, Any]) -> bool:
    """Whether a row holds anything but blanks and unticked boxes."""
    return any(value is not False and as_text(value) for value in row.values())


def unwrap_type(annotation: Any) -> Any:
    """A type without its constraints, and without `| None`."""
    if get_origin(annotation) is Annotated:
        return unwrap_type(get_args(annotation)[0])
    if get_origin(annotation) in (typing.Union, types.UnionType):
        return unwrap_type(next(option for option in get_args(annotation) if option is not type(None)))
    return annotation


def item_of(kind: Any) -> Any:
    return unwrap_type(get_args(kind)[0]) if get_origin(kind) in (tuple, list) else None


def is_model(kind: Any) -> bool:
    return isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, BaseModel)


def choices_of(literal: Any, info: FieldInfo) -> list[tuple[str, str]]:
    """The choices of a Literal, labelled and explained where the field has `hrmodels.Levels`."""
    if levels := hrmodels.levels_of(info):
        choices = []
        for name, level in levels.items():
            sentences = filter(None, (level.label, level.description))
            choices.append((name, ". ".join(sentences)))
        return choices
    return [(value, value.replace("_", " ")) for value in get_args(literal)]
