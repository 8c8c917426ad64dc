"""Headers of a wide sheet, which has a row for each point and a column for each of its limits."""

import re
from typing import Literal, NamedTuple

from alarmreg.imports.vocabulary import BRACKETS
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition

EXPERION = re.compile(r"(\w+ALM)\.(TP|PR)", re.IGNORECASE)
SETPOINT_WORDS = re.compile(r"(?<![a-z])(?:alarm|alm|limit|lim|set ?point|sp|value)(?![a-z])", re.IGNORECASE)
PRIORITY_WORDS = re.compile(r"(?<![a-z])(?:priority|prio|pri)(?![a-z])", re.IGNORECASE)


class Limit(NamedTuple):
    condition: str
    part: Literal["setpoint", "priority"]


def limit_of(header: str) -> Limit | None:
    """`PVHIALM.TP`, `H`, `High Limit` and `HI_LIM` are the setpoint of HI; `PVHIALM.PR` and `H Priority` its priority."""
    bare = BRACKETS.sub("", header).strip()
    if found := EXPERION.fullmatch(bare):
        return Limit(canonical_condition(found[1]), "setpoint" if found[2].upper() == "TP" else "priority")
    condition = canonical_condition(SETPOINT_WORDS.sub("", PRIORITY_WORDS.sub("", bare)))
    if condition not in CONDITION_SPELLINGS:
        return None
    return Limit(condition, "priority" if PRIORITY_WORDS.search(bare) else "setpoint")
