"""How far a sheet's XML reaches. It is loaded as a full grid, so one stray cell costs as much as all those up to it."""

import re

from alarmreg.tabular import limits

FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
UNUSUAL_CELL = re.compile(rb'<(?:\w+:)?c(?! r="[A-Z]{1,3}\d{1,7}")[\s>]')
ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)\b([^>]*)>")
ADDRESS = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,9})0*(\d{0,18})""")


def check_extent(xml: bytes, name: str) -> None:
    columns, rows = _by_counting(xml) if UNUSUAL_CELL.search(xml) else _by_address(xml)
    limits.check(columns, limits.COLUMNS, "columns", name)
    limits.check(columns * rows, limits.WORKBOOK_CELLS, "cells in a sheet", name)


def _by_address(xml: bytes) -> tuple[int, int]:
    letters = set()
    rows = 0
    for cell in FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    return max(map(column_number, letters), default=0), rows


def _by_counting(xml: bytes) -> tuple[int, int]:
    """The columns and rows that a sheet reaches, by counting its elements.

    Slower, for writers other than Excel: a row or cell without an address follows the one before it.
    """
    column = row = columns = rows = 0
    for element in ROW_OR_CELL.finditer(xml):
        address = ADDRESS.search(element[2])
        letters, digits = address.groups() if address else (b"", b"")
        if element[1] == b"row":
            column = 0
            row = int(digits or row + 1)
        else:
            column = column_number(letters.upper()) or column + 1
            if not element[2].endswith(b"/"):
                columns = max(columns, column)
                rows = max(rows, int(digits or row))
    return columns, rows


def column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**index for index, code in enumerate(letters[::-1]))
