"""What an export's columns say of whether an alarm is enabled, suppressed or shelved."""

import re
from collections.abc import Collection, Mapping

from alarmreg.tabular import text_parsers

# Each column about an alarm's state, with the fact that it tells of and what a yes in it means for that fact.
STATE_COLUMNS = {
    "enabled": ("enabled", True),
    "in_service": ("enabled", True),
    "status": ("enabled", True),
    "disabled": ("enabled", False),
    "inhibited": ("enabled", False),
    "out_of_service": ("enabled", False),
    "suppressed": ("suppressed", True),
    "shelved": ("shelved", True),
}
AVAILABLE = {"enabled": True, "suppressed": False, "shelved": False}
# Whether a yes in the column is good news.
STATES = {name: said in AVAILABLE.items() for name, said in STATE_COLUMNS.items()}
STATE_WORDS = {
    "enabled": True,
    "disabled": False,
    "inhibited": False,
    "suppressed": False,
    "out of service": False,
    "oos": False,
    "shelved": False,
    "in service": True,
}


def means_available(column: str, text: str, *, is_deciding: bool) -> bool | None:
    """Whether the cell says that the alarm is available, or None if it says nothing of the alarm's state."""
    word = text.lower()
    denial = f"none|(not|un){text_parsers.header_key(column)}"  # as in `Not inhibited`
    if not STATES[column] and re.fullmatch(denial, text_parsers.header_key(text)):
        return True
    if not STATES[column] and column != "disabled" and word == "enabled":
        return False  # it may well be the suppression that is enabled
    if word in STATE_WORDS or not is_deciding:
        return STATE_WORDS.get(word)
    return text_parsers.yes_no(text) == STATES[column]


def state_facts(states: Mapping[str, bool | None], texts: Mapping[str, str]) -> dict[str, bool | None]:
    """Whether the alarm is enabled, suppressed and shelved, as far as the cells say. Where two disagree, bad news wins."""
    facts: dict[str, bool | None] = {}
    for column, is_good in states.items():
        word = texts[column].lower()
        fact = word if word in ("suppressed", "shelved") else STATE_COLUMNS[column][0]
        facts.setdefault(fact, None)
        if is_good is False:
            facts[fact] = not AVAILABLE[fact]
        elif is_good and facts[fact] is None:
            facts[fact] = AVAILABLE[fact]
    return facts


def deciding_columns(columns: Collection[str]) -> set[str]:
    """The columns that say whether the alarm is available.

    Beside a column that says outright whether an alarm is enabled, a status may speak of other things.
    """
    states = STATES.keys() & columns
    return states - {"status"} if states & {"enabled", "in_service"} else states
