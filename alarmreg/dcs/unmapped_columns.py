"""Columns of an export that are not read, but that may hold a setting or say that the alarm is unavailable.

Such a cell makes its fact unknown, until the column is mapped or left out.
"""

import re
from functools import lru_cache

from alarmreg.dcs.columns import BLANKS
from alarmreg.dcs.states import STATE_WORDS
from alarmreg.tabular import text_parsers

POSSIBLE_SETPOINT = re.compile(r"limit|thresh|trip|set|level|value", re.IGNORECASE)
POSSIBLE_ON_DELAY = re.compile(r"(?!.*(off|clear|return|reset|shelv|max|unit)).*(delay|debounce|minduration|ondly)")
POSSIBLE_ENABLING = re.compile(r"enab|active|inuse|armed")
POSSIBLE_DISABLING = re.compile(r"disab|inhib|suppr|bypass|block(ed|ing)|masked")
# These say what may be done to the alarm, or speak of something else that can be switched off.
NO_STATE = re.compile(r"allow|permit|^(can|may)|ssible|[vl]able|shelv\w*enab|suppress\w*enab|mail|sms|print")
# These are so plainly about the alarm itself that they count even beside a column that says that it is enabled.
UNAVAILABLE_WORDS = (
    r"(is|alarm|point|tag|eff)?(disabled|inhibited|suppressed|shelved|bypass(ed)?|blocked|masked|opsup|oos)"
)
UNAVAILABLE_IF_YES = re.compile(rf"{UNAVAILABLE_WORDS}(state|status|flag|by(design|logic|operator))?")
UNAVAILABLE_IF_FILLED = re.compile(rf"{UNAVAILABLE_WORDS}(by|until)")
UNAVAILABLE_IF_NO = re.compile(r"(is|alarm|point|tag)?(annunciated?|onscan|(alarm|alarms|alarming)enabled?)")
STATE_HEADER = re.compile(r"(alarm|point|tag|current)?(state|status|mode)")
NO_USER_OR_TIME = re.compile(r"\W*|0|null|none|.*\b(0001|1601|1899|1900|1970)\b.*")  # or no time

header_key = lru_cache(maxsize=1024)(text_parsers.header_key)


def may_be_the_setpoint(header: str, text: str) -> bool:
    return bool(POSSIBLE_SETPOINT.search(header)) and text.lower() not in BLANKS


def may_be_an_on_delay(header: str, text: str) -> bool:
    return bool(POSSIBLE_ON_DELAY.match(header_key(header)) and re.search("[1-9]", text))


@lru_cache(maxsize=4096)
def may_say_disabled(header: str, text: str, *, is_said_enabled: bool = False) -> bool:
    """Whether a cell of a column that is not read may say that the alarm is unavailable."""
    key = header_key(header)
    word = text.lower()
    if word in BLANKS or NO_STATE.search(key):
        return False
    if STATE_HEADER.fullmatch(key):
        return STATE_WORDS.get(word) is False
    if UNAVAILABLE_IF_FILLED.fullmatch(key):
        return not NO_USER_OR_TIME.fullmatch(word) and word not in text_parsers.NO
    if UNAVAILABLE_IF_YES.fullmatch(key) or (not is_said_enabled and POSSIBLE_DISABLING.search(key)):
        return word in text_parsers.YES
    if UNAVAILABLE_IF_NO.fullmatch(key) or (not is_said_enabled and POSSIBLE_ENABLING.search(key)):
        return word in text_parsers.NO or word == "disabled"
    return False
