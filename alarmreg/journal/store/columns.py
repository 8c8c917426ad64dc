"""The columns of the store's Parquet files, for anyone who reads them with a program of their own."""

from typing import NamedTuple

import polars as pl

from alarmreg.journal import events
from alarmreg.journal.reading import shared_returns, state_changes


class Column(NamedTuple):
    name: str
    type: pl.DataType
    holds: str


def _of_every_file(name: str, holds: str) -> Column:
    return Column(name, events.SCHEMA[name], holds)


def _detail(name: str, holds: str) -> Column:
    return Column(name, events.DETAILS[name], f"{holds} Outlines leave it out.")


COLUMNS = [
    _of_every_file("time", "When the event happened."),
    _of_every_file("tag", "The tag, in capitals."),
    _of_every_file(
        "condition",
        "The control system's condition, in capitals. It is empty if there is none, and `*` for a whole tag.",
    ),
    _of_every_file("kind", "The event, as the native layout names it."),
    _of_every_file("priority", "The plant's own name for the priority, or null."),
    _of_every_file("log_only", "Whether the layout calls the priority log-only."),
    _of_every_file("hidden", "Whether the row is flagged as shelved, suppressed or disabled."),
]

# A file has one of these only if it needs it, and any of its values may be null.
OPTIONAL_COLUMNS = [
    _detail("description", "The row's description."),
    _detail("value", "The row's value."),
    Column(
        events.STATE,
        pl.UInt16(),
        "The bits below, from a layout that logs states. `kind` follows from this row and the one before.",
    ),
    Column(
        events.FLAGS,
        pl.UInt8(),
        "The row's flags for shelved, suppressed and disabled are set (4, 8, 16) or blank (32, 64, 128).",
    ),
    Column(
        events.HINTS,
        pl.UInt8(),
        "Text that was not read suggests the start (4, 8, 16) or end (32, 64, 128) of those states. 1 means that it names no condition.",
    ),
    Column(events.WORD, pl.Categorical(), "An event word that the layout did not know."),
    Column(
        events.WORD_CONTEXT,
        pl.Categorical(),
        "The layout, header and cells with which to read that row again, as JSON.",
    ),
    Column(events.SETTING, pl.Categorical(), "The setting that a change touches."),
    Column(events.SETTING_OF, pl.Categorical(), "The condition that has the setting."),
    Column(events.SETTING_VALUE, pl.String(), "The setting's new value."),
    Column("import_id", pl.Int64(), "In a pack, the import that brought the row."),
    Column("source", pl.Int32(), "In a pack, which part of that import."),
    Column("use", pl.String(), "In an outline: `carried`, `last_states` or `opening`."),
]

BITS_OF_STATE = {
    state_changes.ACTIVE: "active",
    state_changes.ACKED: "acknowledged",
    state_changes.SHELVED: "shelved",
    state_changes.SUPPRESSED: "suppressed",
    state_changes.DISABLED: "disabled",
    state_changes.FLAG_ONLY: "not said whether active",
    state_changes.AT_RESTART: "a return logged at a restart",
    state_changes.FAULTED: "bad quality",
    state_changes.GOOD: "good quality",
    state_changes.CAME_OR_WENT: "came or went",
    state_changes.STEADY: "neither came nor went",
    state_changes.OF_QUALITY: "a change of quality",
    shared_returns.ENDS_BOTH_LEVELS: "a return that ends both levels",
}
