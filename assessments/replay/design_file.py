"""A design as a CSV file or a workbook: read as people save it, and written for `alarmreg replay` to read."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.names import AlarmKey, fold
from alarmreg.tabular import Table, quantities, read_all
from alarmreg.tabular.cell import Cell, CellParser
from alarmreg.tabular.text_parsers import UNIT_SECONDS, header_key, is_empty
from assessments.replay.design import Change, Design, TriggerLoopError, changes_by_alarm

COLUMNS = (
    "tag",
    "condition",
    "remove",
    "on_delay_s",
    "off_delay_s",
    "trigger_tag",
    "trigger_condition",
    "suppress_for_min",
)
# Each column's spellings, as `header_key` gives them and without a unit.
SPELLINGS = {
    "console": ("console",),
    "tag": ("tag", "tagname", "alarmtag"),
    "condition": ("condition", "alarmtype"),
    "remove": ("remove", "removed", "retire", "logonly"),
    "on_delay_s": ("ondelay", "ondelays", "delayon"),
    "off_delay_s": ("offdelay", "offdelays", "delayoff"),
    "trigger_tag": ("triggertag", "trigger"),
    "trigger_condition": ("triggercondition",),
    "suppress_for_min": ("suppressfor", "suppressformin"),
}
PARSERS: dict[str, CellParser] = {
    "remove": quantities.yes_no,
    "on_delay_s": quantities.seconds,
    "off_delay_s": quantities.seconds,
    "suppress_for_min": quantities.minutes,
}
NEEDS_PROCESS_VALUES = re.compile(r"setpoint|deadband|hysteresis|trippoint|^sp$|^(alarm)?limit$")
NAME_AND_UNIT = re.compile(r"(.+?)[\s_(\[]+([^\W\d_]+)[)\]]?")
# A spreadsheet would run text that starts so, unless an apostrophe stands before it.
FORMULA_STARTS = ("=", "+", "-", "@")
MAX_ROWS = 100_000


class DesignFile(NamedTuple):
    """What a design file holds. A row that names no console is for every console."""

    by_console: dict[str, list[Change]]  # by folded name
    warnings: list[str]

    def design(self, console: str = "") -> Design:
        """The changes for this console. A row of its own takes the place of one for every console."""
        changes = {}
        for name in ("", fold(console)):
            for change in self.by_console.get(name, ()):
                changes[change.key()] = change
        changes_by_alarm(list(changes.values()))  # to refuse a loop with an InputError
        return Design(changes=tuple(changes.values()))


class _Column(NamedTuple):
    field: str
    header: str
    unit: str


class _Row(NamedTuple):
    place: str
    change: Change


def read_design(path: Path, name: str = "") -> DesignFile:
    """Read a design file. `name` is shown in place of the file's own. Every bad row is refused with its line."""
    name = name or path.name
    every_table = read_all([path], [name], _is_header, MAX_ROWS)
    tables = [table for table in every_table if table.recognised]
    if not tables:
        raise InputError(f"{name}: no header was found. A design has the columns {', '.join(COLUMNS)}.")

    rows: dict[str, dict[AlarmKey, _Row]] = {}
    warnings: list[str] = []
    errors = []
    for table in tables:
        columns = _columns(table, warnings)
        for line, cells in table.rows():
            place = f"{table.name}, line {line}"
            try:
                values = _values(table, columns, cells)
                console = fold(values.pop("console", ""))
                _add(rows.setdefault(console, {}), _Row(place, _change(values)), warnings)
            except InputError as error:
                errors.append(f"{place}: {error}")
    if errors:
        raise InputError(_in_one_message(errors))

    by_console = {}
    for console, own_rows in rows.items():
        by_console[console] = [row.change for row in own_rows.values()]
        try:
            changes_by_alarm(by_console[console])
        except TriggerLoopError as error:
            raise InputError(f"{own_rows[error.alarm].place}: {error}") from None
    return DesignFile(by_console, warnings)


def _column_of(header: str) -> _Column | None:
    readings = [(header, "")]
    with_unit = NAME_AND_UNIT.fullmatch(header.strip())
    if with_unit and with_unit[2].lower() in UNIT_SECONDS:
        readings.append((with_unit[1], with_unit[2].lower()))
    for name, unit in readings:
        for field, spellings in SPELLINGS.items():
            if header_key(name) in spellings:
                return _Column(field, header, unit)
    return None


def _is_header(cells: Sequence[str]) -> bool:
    return any(header_key(cell) in SPELLINGS["tag"] for cell in cells)


def _columns(table: Table, warnings: list[str]) -> dict[int, _Column]:
    """The columns that replay reads, by position. Each other one gets a warning."""
    columns: dict[int, _Column] = {}
    for position, header in enumerate(table.headers):
        column = _column_of(header)
        if column is None:
            if header:
                warnings.append(f"{table.name}: {_why_not_read(header)}")
            continue
        for earlier in columns.values():
            if earlier.field == column.field:
                raise InputError(f"{table.name}: the columns {earlier.header!r} and {header!r} mean the same.")
        columns[position] = column
    return columns


def _why_not_read(header: str) -> str:
    if NEEDS_PROCESS_VALUES.search(header_key(header)):
        return (
            f"the column {header!r} is left out. Replay cannot tell what a new setpoint or deadband would do, "
            "since a journal has no process values."
        )
    return f"the column {header!r} is not one of a design's, and is left out."


def _values(table: Table, columns: Mapping[int, _Column], cells: Sequence[str]) -> dict[str, Any]:
    values = {}
    for position, column in columns.items():
        text = cells[position]
        is_own_name = column.field in ("console", "tag", "condition", "trigger_condition")
        if not text or (is_empty(text) and not is_own_name):
            continue
        if column.field not in PARSERS:
            values[column.field] = text[1:] if text[0] == "'" and text[1:].startswith(FORMULA_STARTS) else text
            continue
        cell = Cell(text, column.header, column.unit, table.decimal_comma, is_workbook=table.is_workbook)
        try:
            values[column.field] = PARSERS[column.field](cell)
        except InputError as error:
            raise InputError(f"{column.header}: {error}") from None
    return values


def _change(values: Mapping[str, Any]) -> Change:
    if "tag" not in values:
        raise InputError("The tag is blank.")
    if "trigger_tag" not in values and not is_empty(values.get("trigger_condition", "")):
        raise InputError("The trigger has a condition but no tag.")
    try:
        return Change(**values)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"{problem['loc'][0]}: {problem['msg']}.") from None


def _add(rows: dict[AlarmKey, _Row], row: _Row, warnings: list[str]) -> None:
    change = row.change
    earlier = rows.setdefault(change.key(), row)
    if earlier.change.in_words != change.in_words:
        raise InputError(f"{change.key()} has a different change at {earlier.place}. Put all of it in one row.")
    if change.suppress_for_min is not None and not change.trigger_tag:
        warnings.append(f"{row.place}: there is a limit but no trigger, so nothing is suppressed.")
    elif change.suppress_for_min == 0:
        warnings.append(f"{row.place}: a limit of 0 minutes suppresses nothing. Leave it blank for no limit.")


def _in_one_message(errors: Sequence[str], most: int = 20) -> str:
    lines = list(errors[:most])
    if len(errors) > most:
        lines.append(f"There are {len(errors) - most:,} more bad rows.")
    return "\n".join(lines)


def design_as_csv(designs: Mapping[str, Design]) -> str:
    """The design of each console as one file, which has a column for the console only if there are several.

    The file has no place for `Change.suppressed_during`.
    """
    columns = [*COLUMNS, "console"] if len(designs) > 1 else COLUMNS
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for console, design in designs.items():
        for change in design.changes:
            values = change.model_dump() | {"console": console}
            writer.writerow(_as_cell(column, values[column]) for column in columns)
    return text.getvalue()


def _as_cell(column: str, value: str | float | None) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(FORMULA_STARTS) else value
    if column == "remove":
        return "yes" if value else ""
    is_blank = value is None if column == "suppress_for_min" else not value
    return "" if is_blank else f"{value:.12g}"
