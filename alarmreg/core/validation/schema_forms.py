"""A Django form drawn from a pydantic model, so that a setting or a method's input is declared only once."""

import re
import types
import typing
from collections.abc import Collection, Mapping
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
}


class WideInput(forms.TextInput):
    """Its field takes two columns."""


class PairsField(forms.CharField):
    """A mapping, typed as `from = to`, one to a line."""

    widget = forms.Textarea(attrs={"rows": 2, "placeholder": "PV_HIGH = HI"})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(f"{key} = {item}" for key, item in value.items()) if isinstance(value, Mapping) else value

    def clean(self, value: Any) -> dict[str, str]:
        pairs = [line.partition("=") for line in super().clean(value).splitlines() if line.strip()]
        if wrong := [key for key, equals, _ in pairs if not equals]:
            raise ValidationError(f"Write {wrong[0]!r} as: spelling = name.")
        return {key.strip(): item.strip() for key, _, item in pairs}


def probabilities(text: str) -> list[float]:
    """With semicolons between, or commas that a space follows, since a comma alone may be a decimal one."""
    return [text_parsers.probability(item) for item in re.split(r";|,\s", text) if item.strip()]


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
    """Fields have dotted names, such as `limits.window_days`. The model checks `content()`; the form does not."""

    template_name = "forms/schema.html"
    spare_rows = 2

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
        self.root = self._group(model, content, "")

    def content(self) -> dict[str, Any]:
        """What was entered. A blank is left out, so that the model's default applies."""
        return self._read(self.root)

    def _group(self, model: type[BaseModel], content: Mapping[str, Any], prefix: str) -> FieldGroup:
        group = FieldGroup()
        for name, info in model.model_fields.items():
            kind = unwrap_type(info.annotation)
            path = f"{prefix}{name}"
            if path in self.omitted:
                continue
            group.order.append(name)
            if is_model(kind):
                inner = group.groups[name] = self._group(kind, content.get(name) or {}, f"{path}.")
                inner.title = info.title or name
                inner.description = info.description or ""
                inner.is_required = info.is_required()
            elif is_model(item_of(kind)):
                group.tables[name] = self._table(info, item_of(kind), list(content.get(name) or ()), path)
            else:
                self.fields[path] = self.leaf(kind, info, path)
                self.initial[path] = content.get(name)
                group.leaves[name] = self[path]
        return group

    def _table(self, info: FieldInfo, model: type[BaseModel], rows: list[Any], path: str) -> FieldTable:
        sent = {key.removeprefix(f"{path}.").partition(".")[0] for key in self.data if key.startswith(f"{path}.")}
        typed = {
            key.removeprefix(f"{path}.").partition(".")[0]
            for key in self.data
            if key.startswith(f"{path}.") and self.data[key]
        }
        count = min(max(max(len(rows), len(typed)) + self.spare_rows, len(sent)), MAX_ROWS)
        padded = [*rows, *[{}] * count][:count]
        groups = [self._group(model, row, f"{path}.{index}.") for index, row in enumerate(padded)]
        return FieldTable(path, info.title or path, info.description or "", groups)

    def leaf(self, kind: Any, info: FieldInfo, path: str) -> forms.Field:
        plain: dict[str, Any] = {"label": info.title or path, "help_text": info.description or "", "required": False}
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
            return QuantityField(
                next((parse for end, parse in PARSERS.items() if path.endswith(end)), text_parsers.number), **plain
            )
        return forms.BooleanField(**plain) if kind is bool else forms.CharField(**plain)

    def _read(self, group: FieldGroup) -> dict[str, Any]:
        entered = {name: self.cleaned_data.get(bound.name) for name, bound in group.leaves.items()}
        content: dict[str, Any] = {name: value for name, value in entered.items() if value not in (None, "")}
        for name, inner in group.groups.items():
            if (entries := self._read(inner)) or inner.is_required:
                content[name] = entries
        return content | {name: list(self.filled_rows(table).values()) for name, table in group.tables.items()}

    def filled_rows(self, table: FieldTable) -> dict[int, dict[str, Any]]:
        """By their place on the page."""
        rows = enumerate(map(self._read, table.rows))
        return {
            place: row for place, row in rows if any(value is not False and as_text(value) for value in row.values())
        }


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
    """Labelled, and explained, where the field has `hrmodels.Levels`."""
    if levels := hrmodels.levels_of(info):
        return [(name, ". ".join(filter(None, (level.label, level.description)))) for name, level in levels.items()]
    return [(value, value.replace("_", " ")) for value in get_args(literal)]
