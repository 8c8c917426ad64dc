"""A scenario as a file gives it."""

import re
from dataclasses import dataclass, field
from typing import Any

from alarmreg.imports.findings import Place
from alarmreg.safety.layers import LayerKind

ALARM = r"alarm|operator|human"
CONTROL_SYSTEM = r"bpcs|\b[dp]cs\b|control"
# The first that matches. A trip counts among the control system's layers if it is there and is not called a SIF.
KIND_WORDS: list[tuple[LayerKind, str]] = [
    ("alarm", ALARM),
    ("sif", r"\bsif\b|\bsis\b|safety.instrumented|\besd\b|\bsil\b"),
    ("bpcs", CONTROL_SYSTEM),
    ("sif", r"instrumented|\btrip"),
    ("relief", r"relief|\bp[sr]v\b|\bprd\b|rupture|bursting"),
    ("other", r"^other$"),
]


@dataclass
class Draft:
    place: Place
    name: str
    values: dict[str, Any] = field(default_factory=dict)  # only what the file speaks of
    status: str = ""
    source_id: str = ""
    is_disabled: bool = False  # struck out in the study, which still has its id


def layer_kind(stated: str, name: str) -> LayerKind:
    """By the stated type, or by the name if that says nothing known. One that needs an operator is an alarm, to be judged."""
    kinds = (kind for text in (stated, name) for kind, words in KIND_WORDS if re.search(words, text, re.IGNORECASE))
    kind: LayerKind = next(kinds, "other")
    return "alarm" if kind in ("bpcs", "other") and re.search(ALARM, name, re.IGNORECASE) else kind
