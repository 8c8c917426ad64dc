"""A claim's worksheets: for each method, the team's inputs and the reason for each judgement."""

from typing import Any

from django.core.exceptions import ValidationError
from pydantic import BaseModel, ConfigDict, RootModel

import hrmodels
from alarmreg.core.schemas import validated


class Worksheet(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    inputs: dict[str, Any] = {}
    reasons: dict[str, str] = {}


def validate_worksheets(content: object) -> None:
    try:
        sheets = validated(RootModel[dict[str, Worksheet]], content).root
    except ValidationError as error:
        raise ValidationError(error.messages) from error
    for method, sheet in sheets.items():
        if method != "spar-h":
            raise ValidationError(f"There is no worksheet {method!r}.")
        try:
            hrmodels.evaluate(method, sheet.inputs)
        except ValueError as error:
            raise ValidationError(str(error)) from error
