"""A claim's worksheets: for each method, the team's judgements and the reason for each.

A worksheet stores nothing that the claim holds already. The judge adds that when it reads the method.
"""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, NamedTuple

from django.core.exceptions import ValidationError
from pydantic import BaseModel, ConfigDict, Field, RootModel, StringConstraints

import hrmodels
from alarmreg.common.formatting import as_text
from alarmreg.core.validation.schema_forms import is_model, item_of, unwrap_type
from alarmreg.core.validation.schemas import validated

MAX_REASON = 1000
MAX_ROWS = 50


class WorksheetInputs(NamedTuple):
    """How a method's inputs are shared between a worksheet and its claim."""

    from_claim: tuple[str, ...] = ()  # never stored
    if_unknown: tuple[str, ...] = ()  # stored only where the record lacks them
    demands: tuple[str, ...] = ()  # the method's default for these would flatter the claim


WORKSHEETS = {
    "human-factors-time": WorksheetInputs(),
    "process-safety-time": WorksheetInputs(if_unknown=("setpoint", "rate_per_min")),
    "spar-h": WorksheetInputs(),
    "therp-response": WorksheetInputs(("available_min", "dead_time_min")),
    "critical-cue": WorksheetInputs(("total_time_min", "recognition_min", "execution_min")),
    "hcr": WorksheetInputs(("available_min",)),
    "hcr-ore": WorksheetInputs(("available_min",)),
    "expert-screen": WorksheetInputs(
        ("mart_min", "detection_min", "action_time_min", "explicit_instructions", "hardware_pfd"),
        demands=("left_unattended",),
    ),
    "practice-adjusted": WorksheetInputs(if_unknown=("practices_per_year",)),
    "response-category": WorksheetInputs(("available_min", "trained")),
    "heart": WorksheetInputs(),
    "cream": WorksheetInputs(),
    "slim": WorksheetInputs(),
    "time-sufficiency": WorksheetInputs(("available_min",)),
    "multipliers": WorksheetInputs(("source", "nominal_hep", "levels", "available_min")),
    "influence-diagram": WorksheetInputs(),
}


class Worksheet(BaseModel):
    """A reason stands under the dotted name of its input, such as `diagnosis.stress`, or of its row, `cues.0`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    inputs: dict[str, Any] = {}
    reasons: dict[str, Annotated[str, StringConstraints(max_length=MAX_REASON, pattern=r"^[^\x00]*$")]] = Field(
        {}, max_length=2 * MAX_ROWS
    )


def validate_worksheets(content: object) -> None:
    try:
        for name, sheet in validated(RootModel[dict[str, Worksheet]], content).root.items():
            check_inputs(name, sheet.inputs)
    except ValidationError as error:
        messages = []
        for place, causes in error.message_dict.items():
            messages.append(f"{place}: {' '.join(causes)}".removeprefix("__all__: "))
        raise ValidationError(messages) from error


def check_inputs(name: str, inputs: Mapping[str, Any]) -> None:
    """Validate one worksheet's inputs. Errors come under the inputs' dotted names."""
    if name not in WORKSHEETS:
        raise ValidationError({"method": f"There is no worksheet {name[:40]!a}. Choose from {', '.join(WORKSHEETS)}."})
    sharing = WORKSHEETS[name]
    method = hrmodels.METHODS[name]
    faults = {}
    for key in sharing.from_claim:
        if key in inputs:
            faults[key] = "The claim gives this."
    for key in sharing.demands:
        if key not in inputs:
            faults[key] = "Is required."
    for key, value in inputs.items():
        if isinstance(value, list) and len(value) > MAX_ROWS:
            faults[key] = f"Give at most {MAX_ROWS} rows."
    if faults:
        raise ValidationError(faults)
    # The method's example stands in for the claim, so that a worksheet is sound whatever the claim comes to say.
    given_by_claim = (*sharing.from_claim, *sharing.if_unknown)
    stand_ins = {key: method.example[key] for key in given_by_claim}
    parts: dict[str, Any] = {"diagnosis": {}} if name == "spar-h" and inputs.get("diagnosis") is None else {}
    # Whether ratings fit the site's table is for the judge to say, since the table can change under a stored worksheet.
    check = method.check if name == "multipliers" else method.run
    try:
        check({**stand_ins, **inputs, **parts})
    except hrmodels.InvalidInputError as error:
        raise as_validation_error(error) from error


def as_validation_error(error: hrmodels.InvalidInputError) -> ValidationError:
    messages = {}
    for place, cause in error.faults.items():
        messages[place] = f"{cause[0].upper()}{cause[1:]}."
    return ValidationError(messages)


def worksheet_differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """Each judgement that changed, under a name such as “SPAR-H, Diagnosis, Stress”, with its reason."""
    was = dict(_labelled_judgements(old))
    now = dict(_labelled_judgements(new))
    changed = {}
    for label in now | was:
        if was.get(label) != now.get(label):
            changed[label] = (was.get(label, ""), now.get(label, ""))
    # Two revisions that differ must never look alike, even if only in the way that a blank is written.
    if not changed and old != new:
        return {"Worksheets": (as_text(old), as_text(new))}
    return changed


def _labelled_judgements(worksheets: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, sheet in worksheets.items():
        method = hrmodels.METHODS[name]
        reasons = dict(sheet.get("reasons", {}))
        yield f"{method.title} (worksheet)", "filled in"
        for path, label, text in _judgements(method.input_model, sheet.get("inputs", {})):
            reason = reasons.pop(path, "")
            if text or reason:
                yield f"{method.title}, {label}", f"{text or 'Not rated'}\nReason: {reason}" if reason else text
        for path, reason in reasons.items():
            yield f"{method.title}, reason for {path}", reason


def _judgements(model: type[BaseModel], inputs: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    """The dotted name, the label and the value in words of each input."""
    for name, info in model.model_fields.items():
        kind = unwrap_type(info.annotation)
        value = inputs.get(name)
        levels = hrmodels.levels_of(info)
        if is_model(kind):
            for path, label, text in _judgements(kind, value or {}):
                yield f"{name}.{path}", f"{info.title}, {label}", text
        elif is_model(item_of(kind)):
            for index, row in enumerate(value or ()):
                cells = []
                for _, label, text in _judgements(item_of(kind), row):
                    if text:
                        cells.append(f"{label}: {text}")
                yield f"{name}.{index}", f"{info.title}, row {index + 1}", "; ".join(cells)
        else:
            yield name, str(info.title), levels[value].label if levels and value else as_text(value)
