"""The one shape that every journal takes, whatever DCS wrote it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal, get_args

import polars as pl

from alarmreg.common.spans import Span

PERIOD = timedelta(minutes=10)

EventKind = Literal[
    "alarm",
    "return",
    "ack",
    "shelve",
    "unshelve",
    "suppress",
    "unsuppress",
    "out_of_service",
    "in_service",
    "change",
    "other",
    "fault",  # the alarm's input has gone bad
    "fault_cleared",
    "operating_mode",  # the unit that is the row's tag has entered the mode that is its condition
]
KIND = pl.Enum(get_args(EventKind))
NOT_OF_AN_ALARM = ["change", "other", "operating_mode"]  # such a row does not show that its name is an alarm's
FAULT_KINDS = ["fault", "fault_cleared"]

# Each state in which an alarm is unavailable, and the kinds of event that start and end it.
UNAVAILABLE_STATES = {
    "shelved": ("shelve", "unshelve"),
    "suppressed": ("suppress", "unsuppress"),
    "out_of_service": ("out_of_service", "in_service"),
}


def _state_of_each_kind() -> dict[str, str]:
    states = {}
    for state, (start, end) in UNAVAILABLE_STATES.items():
        states[start] = state
        states[end] = state
    return states


STATE_OF = _state_of_each_kind()
UNAVAILABLE_STARTS = [start for start, _ in UNAVAILABLE_STATES.values()]

# The condition of an event that acts on a whole tag, as when Experion disables a point.
EVERY_CONDITION = "*"

SCHEMA = pl.Schema(
    {
        "time": pl.Datetime("us", "UTC"),
        "tag": pl.Categorical(),  # folded, never null
        "condition": pl.Categorical(),  # folded but in the DCS's spelling; "" if there is none, never null
        "kind": KIND,
        "priority": pl.Categorical(),  # the plant's own name, or null
        "log_only": pl.Boolean(),  # the priority is one that is logged and not annunciated
        "hidden": pl.Boolean(),  # the row itself is flagged as shelved, suppressed or disabled
    }
)

# Kept for people to read. No KPI needs them, so a frame may come without.
DETAILS = pl.Schema({"description": pl.String(), "value": pl.String()})

# Only from a DCS that logs an alarm's state and not what changed. The kind then depends on the row before, which may
# be in another file, so whoever stores events keeps this column (UInt16) for `merge.merge` to work the kind out again.
STATE = "state"

# Further columns (UInt8), which a frame has only if one of its rows needs them. Each has two bits for each state.
FLAGS = "flags"  # the state's bit if the row's flag for it is set, and that times `UPPER` if the flag is blank
HINTS = "hints"  # the state's bit if what is not read of the row tells of its start, and times `UPPER` of its end
FLAG_AND_HINT_COLUMNS = [FLAGS, HINTS]
STATE_BITS = {"shelved": 4, "suppressed": 8, "out_of_service": 16}
UPPER = 8
TAG_WIDE = 1  # beside a hint that does not say which of the tag's conditions it is of

# Optional (Categorical): the event word or flag cell that the layout did not know. The row's kind is `other`.
WORD = "word"
# Beside it, in the store only: what it takes to read the row again once the word is mapped.
WORD_CONTEXT = "word_context"

# Optional, and null on every row but a `change` of one of an alarm's settings.
SETTING = "setting"  # Categorical: a `SettingName`
SETTING_OF = "setting_of"  # Categorical: the folded condition that has the setting; "" if the alarm has none
SETTING_VALUE = "setting_value"  # String: a plain number (delays in seconds) or a priority's name; null if unreadable
SETTING_COLUMNS = [SETTING, SETTING_OF, SETTING_VALUE]
SettingName = Literal["setpoint", "priority", "on_delay_s", "off_delay_s", "deadband"]

# Only on what a reader gives, and never stored (Boolean): the row's time is not believed, and adds no covered time.
IMPLAUSIBLE_TIME = "stray"

OPTIONAL = [*FLAG_AND_HINT_COLUMNS, WORD, *SETTING_COLUMNS]


def hints_a_start() -> pl.Expr:
    """Whether a row hints that its alarm was shelved, suppressed or taken out of service."""
    return pl.col(HINTS).fill_null(0) & sum(STATE_BITS.values()) > 0


def columns_in(events: pl.DataFrame, names: Iterable[str]) -> list[str]:
    """Those of these columns that the frame has, in the order given."""
    return [name for name in names if name in events.columns]


def flag_and_hint_columns(events: pl.DataFrame) -> list[str]:
    """The flag and hint columns that the frame has."""
    return columns_in(events, FLAG_AND_HINT_COLUMNS)


def optional_columns(events: pl.DataFrame) -> list[str]:
    return columns_in(events, OPTIONAL)


def subject_columns(events: pl.DataFrame) -> list[str]:
    """The columns that tell apart an alarm's rows of one kind: the unknown word, or the setting that was changed."""
    return columns_in(events, [WORD, SETTING, SETTING_OF])


@dataclass(frozen=True)
class Journal:
    """One console's events, and the time that they are known to cover."""

    events: pl.DataFrame  # SCHEMA, oldest first; events at one instant stand in the order in which they happened
    coverage: tuple[Span, ...]  # whole periods, in order, no two touching
