"""AVEVA InTouch's DBDump: a CSV file in sections, each with a header of its own that starts with a colon."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from alarmreg.common.errors import InputError
from alarmreg.dcs.native_formats.base import (
    CHUNK_BYTES,
    MAX_ALARMS,
    MAX_DEPTH,
    MAX_ITEMS,
    ExportedAlarm,
    Flag,
    FormatReader,
    NoValue,
    Number,
    Value,
    enabled_unless_barred,
    negated,
)
from alarmreg.imports.findings import Location
from alarmreg.names import fold
from alarmreg.tabular import encodings, limits, text_parsers
from alarmreg.tabular.archives import Source

SECTION = re.compile(r'^[ \t]*"?[ \t]*:(mode\s*=|(IO|Memory|Indirect)\w+|AlarmGroup)', re.IGNORECASE | re.MULTILINE)
HEADER = re.compile(r'\s*"?\s*:[^,;\t|]*(?P<separator>[,;\t|])?')


class AlarmType(NamedTuple):
    condition: str  # as InTouch's journal has it
    prefix: str  # of its state, value and priority
    switch_prefix: str  # of its columns to disable and to inhibit it
    deadband: str = ""


DISCRETE = AlarmType("DSC", "", "DSC")
ALARM_TYPES = [
    AlarmType("HIHI", "HiHi", "HiHi", "AlarmValueDeadband"),
    AlarmType("HI", "Hi", "Hi", "AlarmValueDeadband"),
    AlarmType("LO", "Lo", "Lo", "AlarmValueDeadband"),
    AlarmType("LOLO", "LoLo", "LoLo", "AlarmValueDeadband"),
    AlarmType("MINDEV", "MinorDev", "MinDev", "AlarmDevDeadband"),
    AlarmType("MAJDEV", "MajorDev", "MajDev", "AlarmDevDeadband"),
    AlarmType("ROC", "ROC", "Roc"),
    DISCRETE,
]


@dataclass(slots=True)
class Row:
    """A tag or an alarm group."""

    place: Location
    section: str
    columns: dict[str, int]  # by header, in lower case
    cells: list[str]
    decimal_comma: bool

    @property
    def name(self) -> str:
        return self.cells[0]

    def text(self, header: str) -> str:
        index = self.columns.get(header.lower(), len(self.cells))
        return self.cells[index] if index < len(self.cells) else ""

    def number(self, header: str) -> Number:
        if not self.text(header):
            return None
        try:
            return text_parsers.number(self.text(header), decimal_comma=self.decimal_comma)
        except InputError:
            return NoValue.UNKNOWN

    def flag(self, header: str) -> Flag:
        if self.columns.get(header.lower(), 0) >= len(self.cells):  # the line is cut short
            return NoValue.UNKNOWN
        if not self.text(header):
            return None
        try:
            return text_parsers.yes_no(self.text(header))
        except InputError:
            return NoValue.UNKNOWN

    def allows(self, kind: AlarmType) -> Flag:
        """What its own switches say of an alarm. An inhibitor is another tag, whose value the file does not have."""
        is_not_disabled = negated(self.flag(f"{kind.switch_prefix}AlarmDisable"))
        inhibitor = NoValue.COMPUTED if self.text(f"{kind.switch_prefix}AlarmInhibitor") else None
        return enabled_unless_barred(is_not_disabled, inhibitor)


class DbDumpReader(FormatReader):
    """AVEVA InTouch DBDump

    - An analog tag gives HIHI, HI, LO, LOLO, `MINDEV`, `MAJDEV` and `ROC`. One that is off with a value of 0 is not an
      alarm. The deadband is `AlarmValueDeadband`†, or `AlarmDevDeadband`† for a deviation. The file has no delays.
    - A discrete tag has the condition `DSC`, unless its `AlarmState` is `None`.
    - `…AlarmDisable` disables the alarm, on the tag or on any alarm group above it†. With an `…AlarmInhibitor`, the
      enabled state is computed.
    """

    title = "an InTouch DBDump"
    journal_layout = "intouch"

    @staticmethod
    def recognises(head: str) -> bool:
        return bool(SECTION.search(head, 0, 2000))

    def read(self, sources: Iterable[Source]) -> Iterator[ExportedAlarm]:
        """An alarm is disabled by its own tag, or by any alarm group above it."""
        for source in sources:
            self.warn_of_guessed_encoding(source)
            groups: dict[str, Row] = {}
            found = []
            for row in _rows(source):
                if row.section == ":alarmgroup":
                    groups[fold(row.name)] = row
                    limits.check(len(groups), MAX_ITEMS, "alarm groups", source.name)
                    continue
                for kind in ALARM_TYPES:
                    if values := _settings(row, kind):
                        found.append((row.place, row.name, row.text("Group"), kind, values))
                limits.check(len(found), MAX_ALARMS, "alarms in one import", source.name)
            for place, tag, group, kind, values in found:
                switches = [above.allows(kind) for above in _groups_from(group, groups)]
                values["enabled"] = enabled_unless_barred(_as_flag(values["enabled"]), *switches)
                other_conditions = ("",) if kind is DISCRETE else ()
                yield ExportedAlarm(place, tag, kind.condition, values, other_conditions=other_conditions)


def _as_flag(value: Value) -> Flag:
    return value if isinstance(value, bool | NoValue) else None


def _groups_from(name: str, groups: dict[str, Row]) -> list[Row]:
    """The group of this name and those above it."""
    found: list[Row] = []
    while fold(name) in groups and len(found) < MAX_DEPTH:
        found.append(groups[fold(name)])
        name = found[-1].text("Group")
    return found


def _settings(row: Row, kind: AlarmType) -> dict[str, Value] | None:
    """The settings of the tag's alarm of this type, or None if it has no such alarm."""
    state = row.text(f"{kind.prefix}AlarmState")
    if not state or state.lower() == "none":
        return None
    values: dict[str, Value] = {
        "description": row.text("Comment") or row.text("AlarmComment"),
        "priority": row.text(f"{kind.prefix}AlarmPri"),
    }
    is_on = row.flag(f"{kind.prefix}AlarmState")
    if kind is DISCRETE:  # On and Off both name the state that raises the alarm
        is_on = isinstance(is_on, bool) or is_on
    else:
        values["setpoint"] = row.number(f"{kind.prefix}AlarmValue")
        if is_on is False and values["setpoint"] in (0, None):  # it has never been set
            return None
        values["deadband"] = row.number(kind.deadband) if kind.deadband else None
    if kind.deadband == "AlarmValueDeadband":  # deviations and rates are in percent
        values["units"] = row.text("EngUnits")
    values["enabled"] = enabled_unless_barred(is_on, row.allows(kind))
    return values


def _rows(source: Source) -> Iterator[Row]:
    """The rows of the sections that can hold alarms or disable them."""
    section = ""
    columns: dict[str, int] = {}
    separator = ","
    width = 0
    for number, line in enumerate(_lines(source), 1):
        place = Location(source.name, number, {})
        if header := HEADER.match(line):
            if line.lower().lstrip('" \t').startswith(":mode"):
                continue
            separator = header["separator"] or separator
            headers = [cell.lower() for cell in _cells(line, separator, place)]
            section = headers[0]
            width = len(headers)
            columns = {text: index for index, text in enumerate(headers)}
            if not any("alarm" in text for text in headers[1:]):
                section = ""
        elif section and line.strip() and not line.startswith(";"):  # a semicolon starts a comment
            cells = _cells(line, separator, place)
            if len(cells) > width and any(cells[1:]):
                cause = "the line has more cells than its header. Put quotes round text that holds the separator"
                raise InputError(f"{source.name}, line {number}: {cause}.")
            if cells[0]:
                yield Row(place, section, columns, cells, decimal_comma=separator == ";")


def _lines(source: Source) -> Iterator[str]:
    for block in encodings.blocks(source, CHUNK_BYTES):
        yield from block.decode().replace("\r", "").split("\n")[:-1]


def _cells(line: str, separator: str, place: Location) -> list[str]:
    try:
        cells = next(csv.reader([f"{line}\n"], delimiter=separator, skipinitialspace=separator != "\t"))
    except csv.Error as error:
        raise InputError(f"{place.file}, line {place.line}: the line cannot be read ({error}).") from error
    if cells[-1].endswith("\n"):
        raise InputError(f"{place.file}, line {place.line}: a quote opens a cell and is never closed.")
    return [cell.strip() for cell in cells]
