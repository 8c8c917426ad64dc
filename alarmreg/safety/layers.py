"""A scenario's protection layers and modifiers. Plain data, kept in its revision."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

from alarmreg.names import AlarmKey, fold, is_meant
from alarmreg.register.policy import Policy

Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200, pattern=r"^[^\x00]*$")]
LayerKind = Literal["bpcs", "alarm", "sif", "relief", "other"]
ModifierKind = Literal["enabling", "conditional"]

LAYER_KINDS: dict[LayerKind, str] = {
    "bpcs": "Control system",
    "alarm": "Alarm",
    "sif": "Instrumented function",
    "relief": "Relief",
    "other": "Other",
}
MODIFIER_KINDS: dict[ModifierKind, str] = {"enabling": "Enabling condition", "conditional": "Conditional modifier"}
MOST = 20


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Layer(Entry):
    kind: LayerKind
    name: Text = ""
    tag: Text = Field(
        "", description="An alarm layer is linked by it: the tag, and the condition if there are several."
    )
    pfd: float | None = Field(None, gt=0, le=1, description="Blank earns nothing. A claim on an alarm takes its place.")
    equipment: tuple[Text, ...] = Field((), max_length=50, description="Without the control system's controller.")
    responder: Text = ""

    @model_validator(mode="after")
    def _named(self) -> Self:
        if not (self.name or self.tag):
            raise ValueError("a layer needs a name or a tag")
        return self

    def __str__(self) -> str:
        return self.tag or self.name

    @property
    def hardware(self) -> tuple[str, ...]:
        return *self.equipment, self.tag


class Modifier(Entry):
    kind: ModifierKind = "conditional"
    name: Text = Field(min_length=1)
    probability: float = Field(gt=0, le=1)


def place_among(layers: Sequence[Layer], alarm: AlarmKey, policy: Policy) -> tuple[int, Layer | None]:
    """Where an alarm stands, and the layer that names it. One that none names comes just after the control system."""
    alarms = [(at, layer) for at, layer in enumerate(layers) if layer.kind == "alarm"]
    exact = [(at, layer) for at, layer in alarms if is_meant(str(layer), alarm, policy.condition_aliases)]
    by_tag = [(at, layer) for at, layer in alarms if fold(str(layer)) == alarm.tag]
    after_control = max((at + 1 for at, layer in enumerate(layers) if layer.kind == "bpcs"), default=0)
    only = alarms if len(alarms) == 1 and not alarms[0][1].tag else []
    return next(iter(exact or by_tag or only), (after_control, None))


def shared(ours: Iterable[str], theirs: Iterable[str]) -> list[str]:
    """The names in both. `LT-101` and `lt 101` are one transmitter."""

    def bare(name: str) -> str:
        return "".join(filter(str.isalnum, name)).casefold()

    others = set(map(bare, theirs)) - {""}
    return [name for name in dict.fromkeys(ours) if bare(name) in others]
