"""A scenario as a file gives it."""

import re
from dataclasses import dataclass, field
from typing import Any

from alarmreg.imports.findings import Place
from alarmreg.safety.layers import LAYER_KINDS, LayerKind

# The first that matches. A trip that is called an alarm, or an alarm in the control system, is judged as an alarm.
KIND_WORDS: dict[LayerKind, str] = {
    "alarm": r"alarm|operator|human",
    "sif": r"\bsif\b|\bsis\b|instrumented|\btrip|\besd\b|\bsil\b",
    "bpcs": r"bpcs|\bdcs\b|control",
    "relief": r"relief|\bp[sr]v\b|\bprd\b|rupture|bursting",
}


@dataclass
class Draft:
    place: Place
    name: str
    values: dict[str, Any] = field(default_factory=dict)  # only what the file speaks of
    status: str = ""
    source_id: str = ""


def layer_kind(stated: str, name: str) -> LayerKind:
    """By the stated type, or without one by the layer's name. Any mention of an alarm makes it one, to be judged."""
    if stated.lower() in LAYER_KINDS:
        return next(kind for kind in LAYER_KINDS if kind == stated.lower())
    if re.search(r"\balarm", name, re.IGNORECASE) and not re.search(KIND_WORDS["sif"], stated, re.IGNORECASE):
        return "alarm"
    return next(
        (kind for kind, words in KIND_WORDS.items() if re.search(words, stated or name, re.IGNORECASE)), "other"
    )
