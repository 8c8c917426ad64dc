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


def result_context(method: hrmodels.Method, result: hrmodels.Result) -> dict[str, Any]:
    """The context of `methods/result.html`."""
    outputs = {}
    tables = []
    for name, info in type(result).model_fields.items():
        if name in hrmodels.Result.model_fields:
            continue
        value = getattr(result, name)
        if _is_table(value):
            tables.append([_cells(row) for row in value])
        else:
            outputs[name] = output(result, name, info)
    return {
        "result": result,
        "headline": outputs.pop(method.headline),
        "outputs": outputs.values(),
        "tables": tables,
        "standing": hrmodels.STANDINGS[result.standing],
        "picture": method_charts.cues(result) if isinstance(result, CriticalCue) else None,
    }


def _is_table(value: object) -> bool:
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], BaseModel)


def _cells(row: BaseModel) -> list[Output]:
    return [output(row, name, info) for name, info in type(row).model_fields.items()]


def output(record: BaseModel, name: str, info: FieldInfo) -> Output:
    value = getattr(record, name)
    levels = hrmodels.levels_of(info)
    return Output(info.title or name, levels[value].label if value in levels else format_output(name, value))


def format_output(name: str, value: object) -> str:
    if isinstance(value, tuple):
        return "; ".join(format_output(name, item) for item in value) or BLANK
    if isinstance(value, float):
        if name.endswith(ROUNDED_UP):
            return format_rounded_up(value)
        if name in ROUNDED_DOWN:
            return format_rounded_down(value)
        return format_number(value)
    return as_text(value).replace("_", " ") or BLANK
