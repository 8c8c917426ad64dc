"""Each scenario as the import understood it, for the preview to show."""

from collections.abc import Sequence
from typing import Any

from alarmreg.safety.layers import LAYER_KINDS
from alarmreg.studies.drafts import ScenarioDraft

MAX_SHOWN = 100


def scenarios_as_read(drafts: Sequence[ScenarioDraft]) -> list[dict[str, Any]]:
    shown = []
    for draft in drafts[:MAX_SHOWN]:
        if draft.is_disabled:
            continue
        shown.append(
            {
                "name": draft.name,
                "initiating_event": draft.values.get("initiating_event", ""),
                "initiating_per_year": draft.values.get("initiating_per_year"),
                "modifiers": draft.values.get("modifiers", []),
                "layers": [_layer_as_read(layer) for layer in draft.values.get("layers", [])],
                "mitigated_per_year": draft.mitigated_per_year,
                "tolerable_per_year": draft.values.get("tolerable_per_year"),
            }
        )
    return shown


def _layer_as_read(layer: dict[str, Any]) -> dict[str, Any]:
    return {
        "kind": LAYER_KINDS[layer.get("kind", "other")],
        "name": layer.get("name", ""),
        "tag": layer.get("tag", ""),
        "pfd": layer.get("pfd"),
    }
