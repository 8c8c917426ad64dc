"""A method's result, as a page shows it."""

from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

import hrmodels
from alarmreg.common.formatting import BLANK, as_text, format_number, format_rounded_down, format_rounded_up
from assessments.verdicts import method_charts
from hrmodels.diagnosis.cues import CriticalCue

# A time that is needed, or a chance of failure, must not look smaller than it is, nor a time in hand larger.
ROUNDED_UP = ("minimum_min", "needed_min", "dead_time_min", "t99_min", "pfd", "hep", "failure")
ROUNDED_DOWN = ("available_min", "mart_min", "process_safety_time_min", "time_for_diagnosis_min")


class Output(NamedTuple):
    label: str
    text: str


def shown_result(method: hrmodels.Method, result: hrmodels.Result) -> dict[str, Any]:
    """The context of `methods/result.html`."""
    fields = {
        name: info for name, info in type(result).model_fields.items() if name not in hrmodels.Result.model_fields
    }
    tables = {
        name: rows
        for name in fields
        if isinstance(rows := getattr(result, name), tuple) and rows and isinstance(rows[0], BaseModel)
    }
    outputs = {name: output(result, name, info) for name, info in fields.items() if name not in tables}
    return {
        "result": result,
        "headline": outputs.pop(method.headline),
        "outputs": outputs.values(),
        "tables": [
            [[output(row, *field) for field in type(row).model_fields.items()] for row in rows]
            for rows in tables.values()
        ],
        "standing": hrmodels.STANDINGS[result.standing],
        "picture": method_charts.cues(result) if isinstance(result, CriticalCue) else None,
    }


def output(record: BaseModel, name: str, info: FieldInfo) -> Output:
    value = getattr(record, name)
    levels = hrmodels.levels_of(info)
    return Output(info.title or name, levels[value].label if value in levels else in_words(name, value))


def in_words(name: str, value: object) -> str:
    if isinstance(value, tuple):
        return "; ".join(in_words(name, item) for item in value) or BLANK
    if isinstance(value, float):
        return (
            format_rounded_up
            if name.endswith(ROUNDED_UP)
            else format_rounded_down
            if name in ROUNDED_DOWN
            else format_number
        )(value)
    return as_text(value).replace("_", " ") or BLANK
