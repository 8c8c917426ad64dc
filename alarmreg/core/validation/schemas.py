"""Validating with pydantic models, with Django's errors, and comparing their content."""

from collections.abc import Mapping
from typing import Any, TypeVar

import pydantic
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

Model = TypeVar("Model", bound=pydantic.BaseModel)


def validated(model: type[Model], content: Any) -> Model:
    """The content as this model. Errors come under dotted names, as a SchemaForm calls its fields."""
    try:
        return model.model_validate(content)
    except pydantic.ValidationError as error:
        messages: dict[str, list[str]] = {}
        for fault in error.errors():
            place = ".".join(map(str, fault["loc"])) or NON_FIELD_ERRORS
            text = fault["msg"].removeprefix("Value error, ")
            messages.setdefault(place, []).append(f"{text[0].upper()}{text[1:]}.")
        raise ValidationError(messages) from error


def flattened(content: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested mappings under dotted names."""
    flat: dict[str, Any] = {}
    for name, value in content.items():
        flat |= flattened(value, f"{prefix}{name}.") if isinstance(value, Mapping) else {f"{prefix}{name}": value}
    return flat


def changes_between(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, tuple[Any, Any]]:
    old = flattened(old)
    new = flattened(new)
    changes = {}
    for name in {**new, **old}:
        if old.get(name) != new.get(name):
            changes[name] = (old.get(name), new.get(name))
    return changes


def validated_entries(
    name: str, model: type[pydantic.BaseModel], entries: object, *, limit: int
) -> list[dict[str, Any]]:
    """A field's list of entries, checked and in one spelling, so that the same entries always compare equal."""
    if not isinstance(entries, list | tuple) or len(entries) > limit:
        raise ValidationError({name: f"Give a list of at most {limit}."})
    checked = []
    for number, entry in enumerate(entries, 1):
        try:
            checked.append(validated(model, entry).model_dump(mode="json", exclude_defaults=True))
        except ValidationError as error:
            faults = []
            for field, texts in error.message_dict.items():
                faults.append(f"{field} {' '.join(texts)}".removeprefix(f"{NON_FIELD_ERRORS} "))
            raise ValidationError({name: f"Number {number}: {' '.join(faults)}"}) from error
    return checked
