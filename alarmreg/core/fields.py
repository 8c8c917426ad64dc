"""Model fields for what engineers type."""

import math
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models

MAX_PROSE = 10_000


def finite(value: float) -> None:
    """Validate that a number is neither infinite nor NaN."""
    if not math.isfinite(value):
        raise ValidationError("Enter a finite number.")


class Prose(models.TextField[str, str]):
    """Lines of text, stored alike whether a browser, a workbook or a script sent them."""

    default_validators = [MaxLengthValidator(MAX_PROSE)]

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return text and "\n".join(line.rstrip() for line in text.strip().splitlines())


def prose(label: str, help_text: str = "") -> Prose:
    return Prose(label, blank=True, help_text=help_text)


def quantity(
    label: str, help_text: str = "", *, low: float = 0, high: float = 1e6
) -> "models.FloatField[float | None, float | None]":
    """A number that may be unknown. Blank is never zero."""
    validators: list[Any] = [finite, MinValueValidator(low), MaxValueValidator(high)]
    return models.FloatField(label, null=True, blank=True, validators=validators, help_text=help_text)


def answer(question: str, help_text: str = "") -> "models.BooleanField[bool | None, bool | None]":
    """Yes, no, or not yet answered."""
    return models.BooleanField(question, null=True, blank=True, help_text=help_text)


def texts(value: object) -> None:
    """Validate a list of short names."""
    if not isinstance(value, list) or not all(isinstance(item, str) and 0 < len(item) <= 200 for item in value):
        raise ValidationError("Give a list of names, each of at most 200 characters.")


def names(label: str, help_text: str = "") -> "models.JSONField[Any, Any]":
    return models.JSONField(label, default=list, blank=True, validators=[texts], help_text=help_text)


def numbers_by_name(value: object) -> None:
    if not isinstance(value, dict):
        raise ValidationError("Give names with a number for each.")
    for name, number in value.items():
        is_number = isinstance(number, int | float) and not isinstance(number, bool)
        if not is_number or not abs(number) <= 1e15:
            raise ValidationError(f"Give a number for {name}.")
