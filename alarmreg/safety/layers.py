"""A scenario's protection layers and modifiers. Plain data, kept in its revision."""

import re
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

from alarmreg.names import CONDITION_SPELLINGS, AlarmKey, fold, names_this_alarm
from alarmreg.register.policy import Policy
from alarmreg.register.tags import compare_tags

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
MAX_ENTRIES = 20

PERSON = r"supervisors?|drivers?|personnel|staff|crew|workers?|foreman|engineers?|loaders?|somebody|someone"
ACTION = (
    r"(clos|open|stop|shut|trip|isolat|initiat|start|respond|act|divert|activat|interven|switch|turn|call)(e|es|s)?"
)
PERSON_ACTS = re.compile(
    "|".join(
        [
            r"\b(operators?|CRO|human|technician|attendant|administrative)\b",
            r"\b(manual(ly)?|by hand|hand[- ]?switch|(push|stop)[- ]?buttons?|press(es|ed|ing)|e-?stop)\b",
            rf"\b({PERSON}) (\w+ )?{ACTION}\b",
            rf"\bby (the |a )?(\w+ )?({PERSON})\b",
            r"\b(response|responds?|action) (to|on) .*\balarm\b|\balarm response\b",
        ]
    ),
    re.IGNORECASE,
)
# Wording that names a person or a hand, although the layer acts without one.
NOBODY_ACTS = re.compile(
    r"\b(no|not|without|independent(ly)? of)( \w+){0,2} (operators?|human|manual)\b|\bmanual(ly)? reset\b|\breset (manually|by hand)"
    r"|\b(locked|sealed)[- ](open|closed) manual\b|\bmanual( \w+)? valves? (locked|car)",
    re.IGNORECASE,
)
NO_RESPONDER = re.compile(r"\W*|n/?a|none|nobody|auto\w*|sis|bpcs|dcs|plc|logic solver", re.IGNORECASE)
TAG_IN_WORDS = re.compile(r"[^\s,;()]*[^\W\d_][-_.]?\d[^\s,;()]*")
# A measured variable, then an alarm, indicator, switch or transmitter, as in LAH-101 and TSH-30. Tanks and valves differ.
INSTRUMENT_TAG = re.compile(r"\b(?P<variable>[A-Z])D?[AISTE][ACHILST]{0,3}[-_]?0*(?P<loop>\d+)")


def needs_a_person(wording: str) -> bool:
    """Whether a layer's wording says that somebody has to act."""
    return bool(PERSON_ACTS.search(NOBODY_ACTS.sub(" ", wording)))


class ScenarioEntry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Layer(ScenarioEntry):
    kind: LayerKind
    name: Text = ""
    tag: Text = Field(
        "", description="An alarm layer is linked by it: the tag, and the condition if there are several."
    )
    pfd: float | None = Field(None, gt=0, le=1, description="Blank earns nothing. A claim on an alarm takes its place.")
    equipment: tuple[Text, ...] = Field((), max_length=50, description="Its sensor and final element.")
    controller: Text = Field("", description="The controller or logic solver that it runs in.")
    responder: Text = ""

    @model_validator(mode="before")
    @classmethod
    def _alarm_if_a_person_acts(cls, given: Any) -> Any:
        """Treat a layer that needs a person as an alarm layer.

        Such a layer earns only what a claim supports, even if the study calls it a trip.
        """
        if not isinstance(given, dict) or given.get("kind") not in list(LAYER_KINDS):
            return given
        responder = str(given.get("responder", "")).strip()
        has_a_responder = bool(responder) and not NO_RESPONDER.fullmatch(responder)
        if has_a_responder or needs_a_person(str(given.get("name", ""))):
            return {**given, "kind": "alarm"}
        return given

    @model_validator(mode="after")
    def _check_name_or_tag(self) -> Self:
        if not (self.name or self.tag):
            raise ValueError("a layer needs a name or a tag")
        return self

    def __str__(self) -> str:
        return self.tag or self.name

    @property
    def hardware(self) -> tuple[str, ...]:
        return *self.equipment, self.tag


class Modifier(ScenarioEntry):
    kind: ModifierKind = "conditional"
    name: Text = Field(min_length=1)
    probability: float = Field(gt=0, le=1)


def position_among(layers: Sequence[Layer], alarm: AlarmKey, policy: Policy) -> tuple[int, Layer | None]:
    """An alarm's position, and the layer that names it. One that none names comes just after the control system."""
    alarm_layers = {}
    after_control = 0
    for position, layer in enumerate(layers):
        if layer.kind == "alarm":
            alarm_layers[position] = layer
        elif layer.kind == "bpcs":
            after_control = position + 1
    ranks = {}
    for position, layer in alarm_layers.items():
        if reference := alarm_reference(layer, alarm, policy):
            ranks[position] = ALARM_REFERENCES.index(reference.how)
        elif len(alarm_layers) == 1 and not layer.tag and not _names_another_alarm(fold(layer.name), alarm):
            ranks[position] = len(ALARM_REFERENCES)  # the study's one alarm layer, which names no alarm
    if ranks:
        best = min(ranks, key=ranks.__getitem__)
        return best, layers[best]
    return after_control, None


class AlarmReference(NamedTuple):
    """How a layer names an alarm, and by which folded tag."""

    how: str
    tag: str


ALARM_REFERENCES = ["tag and condition", "tag", "near match"]  # the surest first


def alarm_reference(layer: Layer, alarm: AlarmKey, policy: Policy) -> AlarmReference | None:
    """How a layer names this alarm, if it does: by its tag, or if it has none, by a tag in its wording."""
    text = fold(str(layer))
    if names_this_alarm(text, alarm, policy.condition_aliases):
        return AlarmReference("tag and condition", alarm.tag)
    if text == alarm.tag:
        return AlarmReference("tag", alarm.tag)

    tag, _, last_word = text.rpartition(" ")
    if layer.tag:
        is_its_condition = policy.key(tag, last_word).condition == alarm.condition
        tags = [tag] if tag and is_its_condition else [text]
        if _is_tag_dot_condition(text, alarm.tag, policy):
            return None  # another condition of the tag
    else:
        tags = []
        for word in TAG_IN_WORDS.finditer(text):
            condition = _condition_at_start_of(text[word.end() :], policy)
            if condition in ("", alarm.condition) or not alarm.condition:
                tags.append(word[0].rstrip(".:"))
    if alarm.tag in tags:
        return AlarmReference("tag", alarm.tag)
    for candidate in tags:
        if compare_tags(candidate, alarm.tag):
            return AlarmReference("near match", candidate)
    return None


def _is_tag_dot_condition(text: str, tag: str, policy: Policy) -> bool:
    """Whether the text is this tag with a usual condition after a dot, as in `LI-101.LO`."""
    if not text.startswith(f"{tag}."):
        return False
    ending = text.rpartition(".")[2]
    return policy.key("", ending).condition in CONDITION_SPELLINGS


def _condition_at_start_of(text: str, policy: Policy) -> str:
    """The usual condition that the next words spell, as in `HIGH HIGH LEVEL`. Blank if they spell none."""
    words = re.findall(r"\w+", text)
    for count in (2, 1):
        condition = policy.key("", " ".join(words[:count])).condition
        if condition in CONDITION_SPELLINGS:
            return condition
    return ""


def _names_another_alarm(wording: str, alarm: AlarmKey) -> bool:
    """Whether a wording that does not name this alarm names another. An instrument of its own loop does not count."""
    own = INSTRUMENT_TAG.search(alarm.tag)
    for tag in INSTRUMENT_TAG.finditer(wording):
        is_of_its_loop = own is not None and tag.groups() == own.groups()
        is_an_alarm = "A" in tag[0][1:]
        if is_an_alarm or not is_of_its_loop:
            return True
    return False


def shared_equipment(ours: Iterable[str], theirs: Iterable[str]) -> list[str]:
    """The equipment that is in both lists. `LT-101` and `lt 101` are one transmitter."""

    def bare(name: str) -> str:
        return "".join(filter(str.isalnum, name)).casefold()

    others = set(map(bare, theirs)) - {""}
    return [name for name in dict.fromkeys(ours) if bare(name) in others]
