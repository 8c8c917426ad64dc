"""Rows that set or clear a flag of an alarm, such as `HI_ALM.OPSUP`. To enable most of these is to hide the alarm."""

import re

from alarmreg.journal.events import HIDDEN_STATES, Kind
from alarmreg.tabular.cells import NO, YES, header_key

# The names of flags, by the event that it is to set one.
FLAGS: dict[Kind, str] = {
    "shelve": r"shelv(ed?|ing)",
    "suppress": r"opsup|supp?ress(ed|ion)?",
    "out_of_service": r"disabled?|inhibi?t(ed)?|outofservice|oos",
    "in_service": r"enab(led?)?|alenbst|inservice",
}
ENABLE = {"enable", "enabled"}
ON = {*YES, *ENABLE, "-1", "set", "active"}
OFF = {*NO, "disable", "disabled", "reset", "cleared", "inactive"}
OPPOSITE = {kind: other for pair in HIDDEN_STATES.values() for kind, other in (pair, pair[::-1])}


def flag_named(name: str) -> Kind | None:
    key = header_key(name)
    return next((kind for kind, names in FLAGS.items() if re.fullmatch(names, key)), None)


def switched(flag: str, word: str) -> str | None:
    """The event that it is to give the flag this word, if that is an on or an off."""
    plain = word.lower()
    return flag if plain in ON else OPPOSITE[flag] if plain in OFF else None
