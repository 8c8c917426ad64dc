"""A scenario as a file gives it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from alarmreg.imports.findings import Location
from alarmreg.names import fold
from alarmreg.safety.layers import LayerKind, needs_a_person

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
PROCEDURE = re.compile(r"procedur|\bsop\b|\badmin\b", re.IGNORECASE)
PLAIN_TYPES = re.compile(
    r"alarm|bpcs|dcs|control( system)?|si[fs]|(safety )?instrumented function|relief( valve)?|p[sr]v", re.IGNORECASE
)


@dataclass(eq=False)
class ScenarioDraft:
    """One cause and consequence of a study, before it is matched to a scenario of the site."""

    place: Location
    name: str
    values: dict[str, Any] = field(default_factory=dict)  # only what the file speaks of
    status: str = ""
    source_id: str = ""
    is_disabled: bool = False  # struck out in the study, which still has its id
    uncredited: list[dict[str, Any]] = field(default_factory=list)  # safeguards that it lists, but not as IPLs
    mode_cells: list[str] = field(default_factory=list)  # what each of its rows says of its operating modes
    case_of: str = ""  # its name in a sheet, which may give that name several causes and consequences

    @property
    def mitigated_per_year(self) -> float | None:
        """The product of the file's own figures, before any layer is judged."""
        per_year: float | None = self.values.get("initiating_per_year")
        if per_year is None:
            return None
        for modifier in self.values.get("modifiers", []):
            per_year *= modifier["probability"]
        for layer in self.values.get("layers", []):
            per_year *= layer.get("pfd") or 1
        return per_year


def normalize_wording(text: str) -> str:
    return " ".join(fold(text).split()).rstrip(".")


def cause_and_consequence(values: Mapping[str, Any]) -> tuple[str, str]:
    """The cause and the consequence."""
    return normalize_wording(values.get("initiating_event", "")), normalize_wording(values.get("consequence", ""))


def layer_kind(stated: str, name: str) -> LayerKind:
    """The kind of a layer, by its stated type or else by its name. One in which a person acts is an alarm."""
    if needs_a_person(stated) or needs_a_person(name) or PROCEDURE.search(stated):
        return "alarm"
    kind = _kind_in(stated) or _kind_in(name) or "other"
    return "alarm" if kind in ("bpcs", "other") and re.search(ALARM, name, re.IGNORECASE) else kind


def _kind_in(text: str) -> LayerKind | None:
    for kind, words in KIND_WORDS:
        if re.search(words, text, re.IGNORECASE):
            return kind
    return None


def described_layer(wording: str, stated_type: str) -> dict[str, Any]:
    """A layer's kind and name. A type that says more than the kind does, such as `Manual trip`, stays in the name."""
    kind = layer_kind(stated_type, wording)
    is_plain = PLAIN_TYPES.fullmatch(stated_type) and layer_kind(stated_type, "") == kind
    is_bare_tag = kind != "alarm" and re.fullmatch(r"\S*\d\S*", wording)  # compared with the initiator's equipment
    type_adds_nothing = stated_type.lower() in ("other", "ipl", "") or stated_type.lower() in wording.lower()
    if is_plain or is_bare_tag or type_adds_nothing:
        return {"kind": kind, "name": wording}
    return {"kind": kind, "name": f"{wording} ({stated_type})" if wording else stated_type}
