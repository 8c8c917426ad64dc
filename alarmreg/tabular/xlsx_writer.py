"""Workbooks for people to take away. Text stays text: it never becomes a formula, a link or a number."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

import xlsxwriter

from alarmreg.tabular import limits

Sheet = tuple[Sequence[str], Iterable[Sequence[object]]]

SHEET_ROWS = 1_048_576
SHEET_NAME_CHARACTERS = 31
WIDEST_COLUMN = 60


def workbook(sheets: Mapping[str, Sheet]) -> bytes:
    """An .xlsx file with a sheet of headers and rows for each name. Times with a zone are written in UTC."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        formats = {
            "header": book.add_format({"bold": True, "bottom": 1}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        for name, (headers, rows) in sheets.items():
            taken = {sheet.name.lower() for sheet in book.worksheets()}
            _fill(book.add_worksheet(_sheet_name(name, taken)), headers, rows, formats)
    return output.getvalue()


def _sheet_name(name: str, taken: set[str]) -> str:
    name = re.sub(r"[\[\]:*?/\\]", " ", name)[:SHEET_NAME_CHARACTERS].strip("' ") or "Sheet"
    choice = name
    number = 1
    while choice.lower() in taken:
        number += 1
        choice = f"{name[: SHEET_NAME_CHARACTERS - 5]} {number}"
    return choice


def _fill(sheet: Any, headers: Sequence[str], rows: Iterable[Sequence[object]], formats: Mapping[str, Any]) -> None:
    widths = dict(enumerate(map(len, headers)))
    for column, header in enumerate(headers):
        _write_text(sheet, 0, column, header, formats["header"])
    row = 0
    for row, values in enumerate(rows, 1):
        limits.check(row, SHEET_ROWS - 1, "rows in a sheet", sheet.name)
        for column, value in enumerate(values):
            if value is not None and value != "":
                _write(sheet, row, column, value, formats)
                widths[column] = max(widths.get(column, 0), len(str(value)))
    for column, width in widths.items():
        sheet.set_column(column, column, min(width + 3, WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    if headers:
        sheet.autofilter(0, 0, row, len(headers) - 1)


def _write(sheet: Any, row: int, column: int, value: object, formats: Mapping[str, Any]) -> None:
    match value:
        case bool():
            sheet.write_boolean(row, column, value)
        case int() | float() | Decimal() if math.isfinite(value):
            sheet.write_number(row, column, value)
        case datetime():
            naive = value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value
            sheet.write_datetime(row, column, naive, formats["time"])
        case date():
            sheet.write_datetime(row, column, value, formats["date"])
        case _:
            _write_text(sheet, row, column, str(value), None)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    limits.check(len(text), limits.CELL_CHARACTERS, "characters in a cell", f"{sheet.name}, row {row + 1}")
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own rich-text XML
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
