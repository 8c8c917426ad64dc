"""A scenario as a file gives it."""

import re
from dataclasses import dataclass, field
from typing import Any

from alarmreg.imports.findings import Place
from alarmreg.safety.layers import LayerKind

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
    """By the stated type, or without one by the layer's name. One that needs an operator is an alarm, to be judged."""
    kind: LayerKind = next(
        (kind for kind, words in KIND_WORDS.items() if re.search(words, stated or name, re.IGNORECASE)), "other"
    )
    return "alarm" if kind in ("bpcs", "other") and re.search(KIND_WORDS["alarm"], name, re.IGNORECASE) else kind
