"""The form field in which a multiplier table is typed, or pasted from a spreadsheet."""

import re
from collections.abc import Mapping
from typing import Any

import pydantic
from django import forms
from django.core.exceptions import ValidationError

import hrmodels
from alarmreg.common.errors import InputError
from alarmreg.common.formatting import as_text
from alarmreg.tabular import text_parsers
from hrmodels.custom.multiplier_table import levels_by_factor
from hrmodels.custom.names import name_key
from hrmodels.fields import MAX_ITEMS

CERTAIN_FAILURE = "certain failure"
LAYOUT = "factor; level; multiplier"
HELP = (
    f"One level to a line, as “{LAYOUT}”, or paste those columns from a spreadsheet. For a multiplier you may write "
    f"“{CERTAIN_FAILURE}”. If a factor rates the time, add the minutes for diagnosis that each level needs as a fourth column."
)


class MultiplierLevelsField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 6, "class": "table-text", "placeholder": LAYOUT, "spellcheck": "false"})

    def __init__(self, **options: Any) -> None:
        super().__init__(**{**options, "help_text": HELP, "strip": False})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(map(_as_line, value)) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> list[dict[str, Any]]:
        lines = {}
        for number, line in enumerate(super().clean(value).splitlines(), 1):
            if line.strip() and not _is_heading(line):
                lines[number] = line
        if len(lines) > MAX_ITEMS:
            raise ValidationError(f"A table has at most {MAX_ITEMS} levels.")
        levels: list[hrmodels.MultiplierLevel] = []
        for number, line in lines.items():
            try:
                levels.append(_read_line(line, levels[-1].factor if levels else ""))
                levels_by_factor(levels)
            except hrmodels.InvalidInputError as error:
                raise ValidationError(f"Line {number}: {'; '.join(error.faults.values())}.") from error
            except InputError as error:
                raise ValidationError(f"Line {number}: {error}") from error
        return [level.model_dump() for level in levels]


def _as_line(level: Mapping[str, Any]) -> str:
    cells = [level["factor"], level["level"], as_text(level.get("multiplier")) or CERTAIN_FAILURE]
    if level.get("needs_min"):
        cells.append(f"{as_text(level['needs_min'])} min")
    return "; ".join(cells)


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"[;\t]", line.rstrip("; \t"))]


def _is_heading(line: str) -> bool:
    return [name_key(cell) for cell in _cells(line)[:3]] == _cells(LAYOUT)


def _read_line(line: str, factor_above: str) -> hrmodels.MultiplierLevel:
    """One level. A blank factor is the one above, as a spreadsheet's merged cells are pasted."""
    cells = _cells(line)
    if len(cells) not in (3, 4):
        raise InputError(f"Write it as “{LAYOUT}”.")
    factor, level, multiplier, *needs = cells
    row: dict[str, Any] = {"factor": factor or factor_above, "level": level}
    if name_key(multiplier) == CERTAIN_FAILURE:
        row["certain_failure"] = True
    else:
        row["multiplier"] = text_parsers.number(multiplier)
    if needs:
        row["needs_min"] = text_parsers.minutes(needs[0])
    try:
        return hrmodels.MultiplierLevel.model_validate(row)
    except pydantic.ValidationError as error:
        raise InputError(f"{hrmodels.InvalidInputError.from_pydantic(error)}.") from error
