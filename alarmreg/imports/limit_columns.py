"""Headers of a wide sheet, which has a row for each point and a column for each setting of each of its limits."""

import re
from functools import lru_cache
from typing import NamedTuple

from alarmreg.imports.header_synonyms import BRACKETS, LAST_WORD_UNIT
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition

EXPERION = re.compile(r"(\w+ALM)\.(TP|PR|TM|TMO)", re.IGNORECASE)
EXPERION_PARTS = {"TP": "setpoint", "PR": "priority", "TM": "on_delay_s", "TMO": "off_delay_s"}
# The first that a header has. Each is named after the column that a sheet with a row for each alarm would have.
PART_WORDS = {
    "priority": "priority|prio|pri",
    "off_delay_s": "off ?delay( time)?|delay off",
    "on_delay_s": "(on ?|time )?delay( time| on)?",
    "deadband": "dead ?band|hysteresis",
    "enabled": "enab(led?)?( state)?",
    "disabled": "disabled?",
    "inhibited": "inhibit(ed)?",
    "out_of_service": "out of service|oos",
    "in_service": "in service",
    "suppressed": "suppress(ed)?|opsup",
    "shelved": "shelved?",
    "status": "state|status",
    "setpoint": "",
}
SETTINGS = ("setpoint", "priority", "on_delay_s", "off_delay_s", "deadband")  # the other parts are switches
FILLERS = re.compile(r"\b(?:alarm|alm|limit|lim|set ?point|sp|value)\b")
WORD_BREAK = re.compile(r"[\s_.-]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


class Limit(NamedTuple):
    """What one column of a wide sheet holds."""

    condition: str
    part: str  # one of PART_WORDS


@lru_cache(maxsize=4096)
def limit_of(header: str) -> Limit | None:
    """The limit and the part of it that a header names, if it names any.

    `PVHIALM.TP`, `H`, `HiLimit` and `HI_LIM` are the setpoint of HI. `H Priority` and `HI_ALM.ENAB` are other parts.
    """
    bare = BRACKETS.sub("", header).strip()
    if found := EXPERION.fullmatch(bare):
        return Limit(canonical_condition(found[1]), EXPERION_PARTS[found[2].upper()])
    words = FILLERS.sub("", WORD_BREAK.sub(" ", bare).lower())
    for part, spellings in PART_WORDS.items():
        rest = LAST_WORD_UNIT.sub("", words) if part.endswith("_s") else words
        rest, count = re.subn(rf"\b(?:{spellings})\b", "", rest)
        condition = canonical_condition(rest)
        if count and condition in CONDITION_SPELLINGS:
            return Limit(condition, part)
    return None
