"""A worksheet's inputs by their dotted names, such as `diagnosis.stress`."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic.fields import FieldInfo

import hrmodels

Inputs = Mapping[str, Any]


def value_at(inputs: Inputs, path: str) -> Any:
    group, _, name = path.rpartition(".")
    return ((inputs.get(group) or {}) if group else inputs).get(name)


def with_value(inputs: Inputs, path: str, value: object) -> dict[str, Any]:
    group, _, name = path.rpartition(".")
    return {**inputs, group: {**(inputs.get(group) or {}), name: value}} if group else {**inputs, name: value}


def field_at(method: str, path: str) -> FieldInfo:
    group, _, name = path.rpartition(".")
    model = hrmodels.METHODS[method].input_model
    if group:  # an optional model
        model = get_args(model.model_fields[group].annotation)[0]
    return model.model_fields[name]


def title_at(method: str, path: str) -> str:
    """Such as “Stress”, or where a method rates it twice, “Stress (diagnosis)”."""
    title = str(field_at(method, path).title)
    return f"{title} ({path.partition('.')[0]})" if method == "spar-h" and "." in path else title
