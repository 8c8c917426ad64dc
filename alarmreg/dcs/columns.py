"""The columns of a DCS's export: one row an alarm, one row a point, or the sheets of a TIA workbook."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import Enum
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.dcs.comparison import LABELS
from alarmreg.dcs.states import STATES, means_available
from alarmreg.imports import value_parsers
from alarmreg.imports.header_synonyms import BRACKETS
from alarmreg.imports.limit_columns import EXPERION, limit_of
from alarmreg.imports.register_columns import (
    LIMIT_PREFIX,
    OFFERED_LIMITS,
    REGISTER,
    column_for_limit,
    lacks_its_setpoint,
    limit_named,
)
from alarmreg.imports.schema import EXTRA, Column, TableSchema
from alarmreg.tabular import quantities, text_parsers
from alarmreg.tabular.cell import Cell, CellParser

BLANKS = {"", "nan", "<no value>", "-", "n/a"}
# What a DCS writes for a value that it could not read.
BAD_QUALITY = re.compile(r"\*{3,}|\?{2,}|bad( ?(value|quality))?|no comm\w*", re.IGNORECASE)
DIRECTIONS = {"HI": r"upper|high(er)?|above|rising", "LO": r"low(er)?|below|falling"}


class Unknown(Enum):
    """A cell that says that its value is not known."""

    VALUE = "not known"

    def __str__(self) -> str:
        return self.value


def setting(parse: CellParser) -> CellParser:
    """A parser that gives None for a blank, and `Unknown.VALUE` for a value that the DCS could not read."""

    def blank_or_unknown_or_value(cell: Cell) -> Any:
        if cell.text.lower() in BLANKS:
            return None
        if text_parsers.is_unknown(cell.text) or BAD_QUALITY.fullmatch(cell.text):
            return Unknown.VALUE
        return parse(cell)

    return blank_or_unknown_or_value


def text(cell: Cell) -> str:
    return "" if cell.text.lower() in BLANKS else cell.text


def tag(cell: Cell) -> str:
    """The cell's tag. A program that takes TIA's ids for numbers may write 12 as 12.0."""
    is_id = re.fullmatch(r"\d+\.0", cell.text) and text_parsers.header_key(cell.header) in ("id", "alarmid")
    return cell.text.removesuffix(".0") if is_id else text(cell)


def state(column: str, *, is_deciding: bool = True) -> CellParser:
    return setting(lambda cell: means_available(column, cell.text, is_deciding=is_deciding))


def limit_status(cell: Cell) -> bool | Unknown | None:
    """What a limit's status says. `Off` may mean that the limit is not in use, or only that it is not exceeded."""
    return Unknown.VALUE if cell.text.lower() == "off" else means_available("status", cell.text, is_deciding=False)


def is_switched_on(cell: Cell) -> bool:
    word = cell.text.lower()
    return word == "enabled" if word in ("enabled", "disabled") else text_parsers.yes_no(cell.text)


def state_in_words(is_good: bool | Unknown) -> str:
    if isinstance(is_good, Unknown):
        return str(is_good)
    return "does not block the alarm" if is_good else "the alarm is unavailable"


def limit_value(cell: Cell) -> Any:
    """A TIA limit. It is unknown if the cell has the name of a tag that holds it."""
    return Unknown.VALUE if re.match(r"[^\W\d]|\"", cell.text) else quantities.measure(cell)


def limit_mode(cell: Cell) -> str:
    for condition, words in DIRECTIONS.items():
        if re.search(words, cell.text, re.IGNORECASE):
            return condition
    if text(cell):
        raise InputError(f"{cell.text!r} is neither an upper nor a lower limit.")
    return ""


def limit_column(header: str) -> tuple[str, Column] | None:
    limit = limit_named(header) or limit_of(header)
    if limit is None:
        return None
    column = SNAPSHOT.fields[limit.part]
    if limit.part == "setpoint":
        column = replace(column, parse=setting(quantities.measure))
    elif limit.part == "status":
        column = replace(column, parse=setting(limit_status))
    return column_for_limit(limit, column)


def is_experion(header: str) -> bool:
    return bool(EXPERION.fullmatch(BRACKETS.sub("", header).strip()))


def rename_by_context(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """The columns' names, corrected by what else the sheet has.

    Beside a setpoint or a condition, `High` and `Low` are the instrument's range, and no limits.
    """
    renamed = list(names)
    second_limits = (f"{LIMIT_PREFIX}HIHI", f"{LIMIT_PREFIX}LOLO")
    has_second_limits = any(name.startswith(second_limits) for name in names)
    is_long = "condition" in names or ("setpoint" in names and not has_second_limits)
    for index, header in enumerate(headers):
        is_range = names[index].startswith(LIMIT_PREFIX) and is_long and not is_experion(header)
        if is_range or lacks_its_setpoint(names[index], names):
            renamed[index] = EXTRA
        elif names[index] == "setpoint" and "limit_mode" in names:
            renamed[index] = "limit_value"
    return renamed


def has_settings(names: Collection[str]) -> bool:
    is_wide = any(name.startswith(LIMIT_PREFIX) for name in names)
    return is_wide or not {*LABELS, *STATES, "trigger", "limit_value"}.isdisjoint(names)


def _as_in_a_register(name: str, parse: CellParser, unit: str = "") -> Column:
    return Column(LABELS[name].capitalize(), REGISTER.synonyms[name], parse=parse, unit=unit)


def _state_column(name: str, others: str = "") -> Column:
    label = name.replace("_", " ").capitalize()
    return Column(label, f"Alarm {label}|{others}", parse=state(name), show=state_in_words)


SNAPSHOT: TableSchema = TableSchema(
    kind="dcs-config",
    title="DCS snapshot",
    key="tag",
    fields={
        "console": Column("Console", fallbacks="Operating Position", parse=text),
        "tag": Column(
            "Tag", fallbacks="Tag Name|Point Name|Point|Module|Source|ID|Alarm ID|Alarm Tag|Tag No", parse=tag
        ),
        "condition": Column("Condition", fallbacks="Alarm Type|Condition Name|Parameter|Type", parse=text),
        "description": Column(
            "Description", fallbacks="Desc|Alarm Text|Alarm text, Alarm text|Message", parse=text, is_minor=True
        ),
        "units": Column("Units", REGISTER.synonyms["units"], parse=text),
        "setpoint": _as_in_a_register("setpoint", setting(value_parsers.setpoint)),
        "priority": _as_in_a_register("priority", text),
        "on_delay_s": _as_in_a_register("on_delay_s", setting(quantities.seconds), "s"),
        "off_delay_s": _as_in_a_register("off_delay_s", setting(quantities.seconds), "s"),
        "deadband": _as_in_a_register("deadband", setting(quantities.measure)),
        **{name: _state_column(name) for name in STATES},
        "enabled": _state_column("enabled", "Enable|Alarm Enable State|ALMENBSTATE"),
        "journal_only": Column("Journal only", "Log Only", parse=setting(is_switched_on)),
        "trigger": Column("Trigger tag (not compared)", "Trigger Tag", is_minor=True),
        "limit_value": Column("Limit value", parse=setting(limit_value)),
        "limit_mode": Column("Limit mode", parse=limit_mode),
    },
    telling=frozenset({"tag", "condition", "setpoint", "enabled"}),
    family=limit_column,
    offered=OFFERED_LIMITS,
    rename=rename_by_context,
    is_data=has_settings,
    needs="a tag column and one of setpoint, priority or enabled, or limit columns such as PVHIALM.TP",
    unused_warning="It is not compared with the register.",
)
