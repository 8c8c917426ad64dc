"""What one header of a LOPA sheet says of a layer or a modifier.

Teams build these headers from a few words in any order: `IPL 2 PFD`, `PFD of relief`, `Conditional modifiers Ignition`.
A header counts only if every word of it is known, so `Required SIF PFD` and `Total PFD` are no layers.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from alarmreg.safety.layers import LayerKind, ModifierKind


class Family(NamedTuple):
    """A kind of layer or modifier that a sheet may give columns of its own."""

    label: str
    kind: LayerKind | ModifierKind | None
    words: str


# The columns of IEC 61511's worksheet are among these.
LAYER_FAMILIES = {
    "bpcs": Family(
        "Control system", "bpcs", "bpcs|dcs|basic process control( system)?|(process )?control( system| loop)?"
    ),
    "alarm": Family(
        "Alarm", "alarm", "((critical|safety) )?alarms?|(operator|human) (response|action|intervention)|operator"
    ),
    "sif": Family("SIF", "sif", "sifs?|sis|esd|trips?|interlocks?|safety instrumented (function|system)s?"),
    "relief": Family(
        "Relief",
        "relief",
        "(pressure |mechanical )?relief( valves?| devices?)?|p[sr]vs?|prds?|(rupture|bursting) dis[ck]",
    ),
    "design": Family("Process design", "other", "(general )?process design|inherently safer? design"),
    "bund": Family("Bund", "other", "bunds?|d[iy]kes?|(secondary )?containment|passive( protection)?"),
    "access": Family("Restricted access", "other", "restricted access"),
    "mitigation": Family("Mitigation", "other", "(additional )?mitigation"),
    "other": Family("Other layer", "other", "others?|additional|mechanical"),
}
MODIFIER_FAMILIES = {
    "ignition": Family("Ignition", "conditional", "ignition|ign"),
    "explosion": Family("Explosion", "conditional", "explosion"),
    "presence": Family(
        "Presence", "conditional", "((personnel|operator|people) )?(presence|present|occupancy|exposure)"
    ),
    "harm": Family("Harm", "conditional", "fatal injury|fatality|injury|harm|death|vulnerability"),
    "time_at_risk": Family("Time at risk", "enabling", "time at risk|use factor"),
}
# These say only that the column is about a layer or a modifier. A family above is more exact, and wins.
GENERAL_FAMILIES = {
    "layer": Family(
        "Layer",
        None,
        "ipls?|pl|(independent )?(protection |protective )?layers?( of protection)?|safeguards?|barriers?",
    ),
    "enabling": Family("Enabling condition", "enabling", "enabling( conditions?| events?| factors?)?|enablers?|ec|ee"),
    "conditional": Family("Modifier", "conditional", "(conditional |frequency )?modifiers?|conditional|cm"),
}
FAMILIES = GENERAL_FAMILIES | MODIFIER_FAMILIES | LAYER_FAMILIES

PART_WORDS = {
    "credited": "y n|yes no|credited|credit taken|take credit|claimed as|is|valid|qualifies|counts",
    "qualifies": "independent|independence|effective|auditable|dependable|specific",
    "name": "description|desc|name|details?",
    "kind": "type|kind|category",
    "tag": "(instrument )?tag( name| no| number| id)?s?",
    "pfd": "pfd(avg)?s?|probability of failure( on demand)?|failure probability",
    "rrf": "rrf|risk reduction( factor)?",
    "credit": "credits?",
    "probability": "probability|prob|p|factor",
    "equipment": "equipment",
    "controller": "controller",
    "responder": "responder",
}
FILLERS = "of|the|and|with|an?|as|for|etc|no|value|avg|average|claimed|existing|per demand"
NO_CREDIT = r"requir|propos|recommend|future|\bno[nt][- ](an? )?ipl|\b(not |un)credited|\bno credit"
NOT_IN_PLACE = re.compile(rf"{NO_CREDIT}|need|target|total|overall|new|old|previous|gap")
BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
MAX_HEADER_LENGTH = 120


class Term(NamedTuple):
    """Words that a header may have, and what they stand for."""

    role: str  # family, part, number or filler
    name: str
    pattern: re.Pattern[str]


def _term(role: str, name: str, words: str) -> Term:
    return Term(role, name, re.compile(rf"(?:{words}) "))


TERMS = [
    *(_term("family", name, family.words) for name, family in FAMILIES.items()),
    *(_term("part", name, words) for name, words in PART_WORDS.items()),
    _term("number", "", r"\d{1,2}"),
    _term("filler", "", FILLERS),
]


@dataclass(frozen=True)
class EntryHeader:
    """What a header says of a layer or a modifier."""

    family: str = ""  # none for a bare `PFD` or `Tag`
    number: int | None = None
    part: str = "label"  # a header such as `IPL 1` or `Relief` does not say what its cells hold

    @property
    def group(self) -> str:
        return self.family if self.number is None else f"{self.family}_{self.number}"


def is_modifier(family: str) -> bool:
    return FAMILIES[family].kind in ("enabling", "conditional")


@lru_cache(maxsize=4096)
def entry_header(header: str) -> EntryHeader | None:
    """What the header says of a layer or a modifier, or None if it is about neither.

    A remark in brackets is passed over, unless it says that the layer is not the one in place.
    """
    if len(header) > MAX_HEADER_LENGTH or NOT_IN_PLACE.search(header.lower()):
        return None
    return _parsed(header) or _parsed(BRACKETS.sub(" ", header))


def is_uncredited_group(group: str, header: str) -> bool:
    """Whether the header would be a layer's, but stands under a group such as `Recommendations`."""
    return bool(re.search(NO_CREDIT, group.lower())) and entry_header(header) is not None


def names_an_uncredited_layer(header: str) -> bool:
    """Whether the header is one such as `Proposed IPL` or `Required SIL`. A bare `PFD` after it is its own."""
    rest, count = re.subn(rf"({NOT_IN_PLACE.pattern})\w*", " ", header.lower()[:MAX_HEADER_LENGTH])
    parsed = _parsed(re.sub(r"\bsil\b", "sif", rest))
    if not count or parsed is None:
        return False
    return bool(parsed.family) and parsed.part in ("label", "name", "safeguard", "tag")


def _parsed(header: str) -> EntryHeader | None:
    terms = _terms_in(header)
    if not terms:
        return None
    families = [name for role, name in terms if role == "family"]
    parts = [name for role, name in terms if role == "part"]
    numbers = set()
    for role, name in terms:
        if role == "number":
            numbers.add(int(name))
    if not (families or parts) or len(numbers) > 1:
        return None
    family = _most_exact(families)
    if family in MODIFIER_FAMILIES and re.search(r"\bno [a-z]", header.lower()):
        return None  # the probability of no ignition is the opposite
    return EntryHeader(family, min(numbers, default=None), _part(header, family, parts))


def _part(header: str, family: str, parts: list[str]) -> str:
    if "qualifies" in parts:
        return "qualifies"
    is_question = "?" in header or "credited" in parts
    if is_question and set(parts) <= {"credited", "credit"}:
        return "credited"
    if "pfd" in parts:  # of `PFD/RRF`, since an RRF cannot pass for a PFD
        return "pfd"
    if others := [part for part in parts if part != "credited"]:
        return others[-1]
    if family == "layer" and re.search("safeguard|barrier", header, re.IGNORECASE):
        return "safeguard"
    return "label"


def _terms_in(header: str) -> list[tuple[str, str]] | None:
    """The role and name of each of its terms, the longest first at each step. None if a word is unknown."""
    words = re.findall(r"[^\W\d_]+|\d+", header.lower())
    rest = "".join(f"{word} " for word in words)
    terms = []
    while rest:
        matches = []
        for term in TERMS:
            if match := term.pattern.match(rest):
                matches.append((match.end(), term))
        if not matches:
            return None
        end, term = max(matches, key=lambda pair: pair[0])
        terms.append((term.role, term.name or rest[:end].strip()))
        rest = rest[end:]
    return terms


def _most_exact(families: list[str]) -> str:
    """The family that a header means, of those that it names.

    `IPL additional mitigation, dikes, pressure relief` names three. The last is taken.
    """
    exact = []
    for family in families:
        if family not in GENERAL_FAMILIES:
            exact.append(family)
    return (exact or families or [""])[-1]
