"""The register's columns for a tag's operating limits: their headers, and how a row's cells become the limits."""

import re
from collections.abc import Sequence
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.headers import EXPORT_HEADERS
from alarmreg.imports.schema import EXTRA, Column
from alarmreg.imports.sheets import Sheet
from alarmreg.imports.value_parsers import is_missing, optional
from alarmreg.register.operating_limits import LIMIT_FIELDS, LIMIT_LABELS, SIDES
from alarmreg.register.units import differ
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell
from alarmreg.tabular.quantities import Measure

Value = float | Measure

SIDE_WORDS = {"low": ("Low", "Lo", "Lower", "Min", "Minimum"), "high": ("High", "Hi", "Upper", "Max", "Maximum")}
KIND_WORDS = {
    "normal": ("Normal", "Normal Operating", "Normal Range", "Normal Limit", "Normal Operating Limit", "Operating"),
    "trip": ("Trip", "Trip Point", "Trip Setpoint", "Trip Limit", "Interlock", "Interlock Setpoint"),
    "consequence": ("Consequence", "Consequence Limit", "Consequence Threshold", "Consequence Value", "Hazard Limit"),
}
# A column that names no side is for the side of its row's condition.
ONE_SIDED = {"trip_value": "trip", "consequence_value": "consequence"}
RANGE = re.compile(r"(.*?\d.*?)\s*(?:\bto\b|\.{2,3}|[…–—~]|(?<![eE])-)\s*([-−+]?[\d.].*)")
STARTS_WITH_A_NUMBER = re.compile(r"[-−+<>~≤≥]?\s*[.,]?\d")
MAX_RANGE_LENGTH = 100


def _spellings(name: str) -> str:
    """The headers of one limit, with its side before or after, as in `High Trip` and `Trip Point High`."""
    kind, _, side = name.partition("_")
    spellings = []
    for kind_word in KIND_WORDS[kind]:
        for side_word in SIDE_WORDS[side]:
            spellings += [f"{side_word} {kind_word}", f"{kind_word} {side_word}"]
    return "|".join(spellings)


def _range(cell: Cell) -> tuple[Value, Value]:
    ends = RANGE.fullmatch(cell.text) if len(cell.text) < MAX_RANGE_LENGTH else None
    if not ends:
        raise InputError(f"{cell.text[:MAX_RANGE_LENGTH]!r} is not a range. Give both ends, as in 20 to 80.")
    return quantities.measure(cell.but(text=ends[1])), quantities.measure(cell.but(text=ends[2]))


_value = optional(quantities.measure)


def _range_in_words(ends: Sequence[Value]) -> str:
    return " to ".join(map(Column("").in_words, ends))


OWN_COLUMNS = {name: Column(LIMIT_LABELS[name].capitalize(), _spellings(name), parse=_value) for name in LIMIT_FIELDS}
SHORTHAND_COLUMNS = {
    "normal_range": Column(
        "Normal range", "Normal Operating Range|Operating Range", parse=optional(_range), show=_range_in_words
    ),
    # `Trip Point` alone is what some systems call the alarm's own setpoint.
    "trip_value": Column(
        "Trip point on the alarm's side",
        "Trip Setpoint|Trip Limit|Trip Setting|Interlock Setpoint|Interlock Trip Point|SIS Trip Point|SIF Trip Point",
        parse=_value,
    ),
    "consequence_value": Column(
        "Consequence limit on the alarm's side", "Consequence Limit|Consequence Threshold|Hazard Limit", parse=_value
    ),
}
OPERATING_LIMIT_COLUMNS = OWN_COLUMNS | SHORTHAND_COLUMNS


def without_stray_limits(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """The columns' names, with an extra field for each header that cannot be a limit in this sheet.

    An export has its own headers for limits. A limit that names no side needs the condition to give it one.
    """
    is_export = set(headers) >= EXPORT_HEADERS
    renamed = []
    for header, name in zip(headers, names, strict=True):
        is_of_an_extra = is_export and name in OPERATING_LIMIT_COLUMNS and header != name
        has_no_side = name in ONE_SIDED and "condition" not in names
        renamed.append(EXTRA if is_of_an_extra or has_no_side else name)
    return renamed


def leave_out_other_meanings(sheet: Sheet) -> None:
    """Keep as an extra field a column that holds no numbers, such as `High Trip` with Yes and No, or a trip's tag."""
    headers = sheet.headers
    for name, index in headers.places.items():
        if name not in OPERATING_LIMIT_COLUMNS or headers.texts[index] == name or headers.is_mapped(index):
            continue
        cells = [cell for cell in sheet.texts(name) if not is_missing(cell)]
        if cells and not any(map(STARTS_WITH_A_NUMBER.match, cells)):
            sheet.keep_as_extra(index)


def gather_limits(values: dict[str, Any], condition: str, units: str, place: Location, findings: Findings) -> None:
    """Replace the cells of the limits among an alarm's values by plain numbers, each under the field that it is for."""
    cells: list[tuple[str, str, Value | None]] = []  # the column, the field and the value
    if "normal_range" in values:
        low, high = values.pop("normal_range") or (None, None)
        cells += [("normal_range", "normal_low", low), ("normal_range", "normal_high", high)]
    for column in ONE_SIDED.keys() & values.keys():
        value = values.pop(column)
        if condition in SIDES:
            cells.append((column, f"{ONE_SIDED[column]}_{SIDES[condition]}", value))
        elif value is not None:
            message = "The alarm is neither high nor low, so this is not used. Put it under a header with High or Low."
            findings.warn(place, column, message)
    for name in OWN_COLUMNS.keys() & values.keys():
        cells.append((name, name, values.pop(name)))
    for column, name, value in cells:
        if isinstance(value, Measure) and differ(value.unit, units):
            findings.error(place, column, f"It is in {value.unit}, but the alarm's units are {units}.")
        amount = value.amount if isinstance(value, Measure) else value
        if values.get(name) is None:
            values[name] = amount
        elif amount not in (None, values[name]):
            findings.error(place, column, f"Another column gives the {LIMIT_LABELS[name]} as {values[name]:g}.")
