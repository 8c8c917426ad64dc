"""One form for every method, drawn from its input model: bare as a calculator, or with reasons as a worksheet."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from pydantic.fields import FieldInfo

import hrmodels
from alarmreg.common.formatting import as_text
from alarmreg.core.forms import errors_on
from alarmreg.core.validation.schema_forms import FieldGroup, FieldTable, SchemaForm
from alarmreg.register.multiplier_field import MultiplierLevelsField
from alarmreg.safety.worksheets import MAX_REASON, WORKSHEETS, as_validation_error


@dataclass
class Row:
    fields: list[forms.BoundField]
    reason: forms.BoundField | None = None
    suggestion: str = ""


@dataclass
class Section:
    title: str = ""
    description: str = ""
    is_table: bool = False
    rows: list[Row] = field(default_factory=list)


class MethodForm(SchemaForm):
    template_name = "methods/form.html"
    spare_rows = 3
    text_tables = {"levels": MultiplierLevelsField}
    custom_inputs: tuple[str, ...] = ()  # those for which a subclass adds fields of its own

    def __init__(
        self, name: str, data: Any = None, *, content: Mapping[str, Any], omit: Collection[str] = (), **options: Any
    ) -> None:
        self.method = hrmodels.METHODS[name]
        super().__init__(self.method.input_model, data, content=content, omit={*omit, *self.custom_inputs}, **options)
        self.add_custom_fields(content)

    def add_custom_fields(self, content: Mapping[str, Any]) -> None:
        """Add the fields for `custom_inputs`, starting from this content."""

    def leaf(self, kind: Any, info: FieldInfo, path: str) -> forms.Field:
        """The field for one input.

        A blank says what it counts as. A yes or no is chosen, since an unticked box would pass for a no.
        """
        form_field = super().leaf(kind, info, path)
        levels = hrmodels.levels_of(info)
        if kind is bool:
            form_field = forms.TypedChoiceField(
                label=form_field.label,
                help_text=form_field.help_text,
                required=False,
                choices=[("", ""), ("True", "Yes"), ("False", "No")],
                coerce=lambda text: text == "True",
                empty_value=None,
            )
        default = None if self.is_demanded(path, info) else info.default
        blank = levels[default].label if levels and default else as_text(default)
        if isinstance(form_field, forms.ChoiceField):
            _, *choices = form_field.choices  # type: ignore[misc]
            form_field.choices = [("", f"Not rated: {blank.lower()}" if blank else "Choose…"), *choices]
        elif blank:
            form_field.widget.attrs["placeholder"] = blank
        return form_field

    def is_demanded(self, path: str, info: FieldInfo) -> bool:
        return info.is_required()

    def sections(self) -> Iterator[Section]:
        """The form's sections, in the order of the method's inputs."""
        root = self.root
        for are_leaves, names in groupby(root.order, key=root.leaves.__contains__):
            if are_leaves:
                yield Section(rows=self._leaf_rows(root.leaves[name] for name in names))
            else:
                for name in names:
                    yield self._section(root.groups.get(name) or root.tables[name])

    def _leaf_rows(self, leaves: Iterable[forms.BoundField]) -> list[Row]:
        return [self.row(leaf.name, [leaf]) for leaf in leaves]

    def _section(self, part: FieldGroup | FieldTable) -> Section:
        if isinstance(part, FieldGroup):
            return Section(part.title, part.description, rows=self._leaf_rows(part.leaves.values()))
        section = Section(part.title, part.description, is_table=True)
        for place, row in enumerate(part.rows):
            section.rows.append(self.row(f"{part.path}.{place}", list(row.leaves.values())))
        return section

    def row(self, path: str, fields: list[forms.BoundField]) -> Row:
        return Row(fields)

    def row_names(self) -> dict[str, str]:
        """Each filled row's name in the content, and its name on the page, where blank rows may come between."""
        names = {}
        for table in self.root.tables.values():
            for index, place in enumerate(self.filled_rows(table)):
                names[f"{table.path}.{index}"] = f"{table.path}.{place}"
        return names

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        with errors_on(self):
            try:
                yield
            except (hrmodels.InvalidInputError, ValidationError) as refusal:
                error = refusal if isinstance(refusal, ValidationError) else as_validation_error(refusal)
                if not hasattr(error, "error_dict"):
                    raise
                raise ValidationError(
                    {self._on_page(path): text for path, text in error.message_dict.items()}
                ) from refusal

    def _on_page(self, path: str) -> str:
        row, _, name = path.rpartition(".")
        return f"{self.row_names()[row]}.{name}" if row in self.row_names() else path


class WorksheetForm(MethodForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    change_reason = forms.CharField(label="Reason for the change", max_length=1000, required=False)

    def __init__(
        self, name: str, data: Any = None, *, sheet: Mapping[str, Any], known: Collection[str], seen: int
    ) -> None:
        omit = {*WORKSHEETS[name].from_claim, *known}
        super().__init__(name, data, content=sheet.get("inputs", {}), omit=omit, initial={"seen": seen})
        self.suggestions: dict[str, str] = {}
        self.judgements: list[str] = []
        for section in self.sections():
            for place, row in enumerate(section.rows, 1):
                first = row.fields[0]
                path = first.name.rpartition(".")[0] if section.is_table else first.name
                about = [section.title, f"row {place}" if section.is_table else str(first.label)]
                label = f"Reason for {', '.join(filter(None, about))}"
                widget = forms.Textarea(attrs={"rows": 1, "placeholder": "Why?", "aria-label": label})
                self.fields[f"why.{path}"] = forms.CharField(
                    label=label, max_length=MAX_REASON, required=False, widget=widget
                )
                self.initial[f"why.{path}"] = sheet.get("reasons", {}).get(path)
                self.judgements.append(path)

    def is_demanded(self, path: str, info: FieldInfo) -> bool:
        return info.is_required() or path in WORKSHEETS[self.method.name].demands

    def row(self, path: str, fields: list[forms.BoundField]) -> Row:
        reason = self[f"why.{path}"] if f"why.{path}" in self.fields else None
        return Row(fields, reason, self.suggestions.get(path, ""))

    def reason_names(self) -> dict[str, str]:
        """The name under which each reason is stored, and its name on the page."""
        return {path: path for path in self.judgements if path in self.fields} | self.row_names()

    def sheet(self) -> dict[str, Any]:
        """The worksheet to store. A reason moves with its row, and goes with a row that is emptied."""
        reasons = {}
        for path, name_on_page in self.reason_names().items():
            if text := self.cleaned_data[f"why.{name_on_page}"]:
                reasons[path] = "\n".join(text.splitlines())
        return {"inputs": self.content(), "reasons": reasons}
