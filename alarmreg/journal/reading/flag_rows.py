"""Rows that set or clear a flag of an alarm, such as `HI_ALM.OPSUP`. Most make the alarm unavailable when set."""

import re
from functools import lru_cache

from alarmreg.journal.events import UNAVAILABLE_STATES, EventKind
from alarmreg.names import CONDITION_SPELLINGS, canonical_condition, fold
from alarmreg.tabular.text_parsers import NO, YES, header_key

# The names of flags, by the event that it is to set one.
FLAGS: dict[EventKind, str] = {
    "shelve": r"shelv(ed?|ing)",
    "suppress": r"opsup|supp?ress(ed|ion)?|journalonly",
    "out_of_service": r"disabled?|inhibi?t(ed)?|outofservice|oos",
    "in_service": r"enab(led?)?|alenbst|almenbstate|inservice",
}
POINT_FLAGS = "alenbst|almenbstate|journalonly"  # Experion names these without an alarm before them
WHOLE_TAG_CONDITIONS = ("ALARMS", "ALL")  # as when DeltaV disables a module's alarms together
ENABLE = {"enable", "enabled"}
ON = {*YES, *ENABLE, "-1", "set", "active"}
OFF = {*NO, "disable", "disabled", "reset", "cleared", "inactive"}
OPPOSITE = dict(UNAVAILABLE_STATES.values())  # from each start to its end, and back
OPPOSITE |= {end: start for start, end in UNAVAILABLE_STATES.values()}


@lru_cache(maxsize=2**14)
def flag_named(name: str) -> EventKind | None:
    """The event that it is to set the flag of this name, or None if the name is no flag's."""
    key = header_key(name)
    for kind, names in FLAGS.items():
        if re.fullmatch(names, key):
            return kind
    return None


def flag_in(parameter: str, condition: str) -> tuple[str | None, str]:
    """The flag that a parameter such as `HI_ALM.OPSUP` names, and its alarm. `PUMP.DISABLED` is an alarm itself."""
    alarm, dot, name = parameter.rpartition(".")
    if not dot:
        return None, ""
    alarm = fold(alarm)
    is_alarm = alarm == condition or canonical_condition(alarm) in (*CONDITION_SPELLINGS, *WHOLE_TAG_CONDITIONS)
    return flag_named(name) if is_alarm else None, alarm


def event_of_flag(flag: str, word: str) -> str | None:
    """The event that it is to give the flag this word, if that is an on or an off."""
    plain = word.lower()
    if plain in ON:
        return flag
    if plain in OFF:
        return OPPOSITE[flag]
    return None
