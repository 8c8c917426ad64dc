"""Excel workbooks, with each cell as text that reads only one way."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import polars as pl

from alarmreg.errors import InputError
from alarmreg.tabular import limits
from alarmreg.tabular.sources import DAMAGE, ZIP, Source
from alarmreg.tabular.table import Batch, Recognise, Table, likeliest_header, line_text, trim_row

if TYPE_CHECKING:
    from fastexcel import ExcelReader

FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
MAY_BE_ROUNDED = r"^-?\d+(\.\d{1,9})?$"
ERROR_CELL = re.compile(rb'(<c [^>]*?\bt=")e"')


def workbook_tables(source: Source, recognise: Recognise | None) -> Iterator[Table]:
    import fastexcel  # start-up counts, and most files are text

    limits.check(source.size, limits.WORKBOOK_BYTES, "bytes in a workbook", source.name)
    data = source.head(limits.WORKBOOK_BYTES)
    try:
        reader = fastexcel.read_excel(_checked(data, source.name) if data.startswith(ZIP) else data)
        for sheet in reader.sheet_names:
            name = source.name if len(reader.sheet_names) == 1 else f"{source.name} [{sheet}]"
            if table := _table(_cells(reader, sheet, name), name, recognise):
                yield table
    except (fastexcel.FastExcelError, *DAMAGE) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{source.name}: the workbook is damaged or has a password ({cause}).") from error


def _checked(data: bytes, name: str) -> bytes:
    """Refuse what would exhaust memory, and turn errors such as #REF!, which would read as blanks, into text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check(sum(part.file_size for part in archive.infolist()), limits.WORKBOOK_BYTES, "bytes unpacked", name)
        mended = {}
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and part.endswith(".xml"):
                xml = archive.read(part)
                _check_extent(xml, name)
                if b't="e"' in xml:
                    mended[part] = ERROR_CELL.sub(rb'\1str"', xml)
        if not mended:
            return data
        with zipfile.ZipFile(output := io.BytesIO(), "w") as copy:
            for part in archive.namelist():
                copy.writestr(part, mended.get(part) or archive.read(part))
        return output.getvalue()


def _check_extent(xml: bytes, name: str) -> None:
    """A sheet is loaded as a full grid, so one stray cell far away costs as much as all the cells up to it."""
    letters, last_row = set(), 0
    for cell in FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    columns = max((sum((code - 64) * 26**at for at, code in enumerate(text[::-1])) for text in letters), default=0)
    limits.check(columns, limits.COLUMNS, "columns", name)
    limits.check(columns * last_row, limits.WORKBOOK_CELLS, "cells in a sheet", name)


def _cells(reader: "ExcelReader", sheet: str, name: str) -> pl.DataFrame:
    load = partial(reader.load_sheet, sheet, header_row=None, skip_rows=0)
    frame = load(dtypes="string").to_polars()
    limits.check(frame.width, limits.COLUMNS, "columns", name)
    if frame.is_empty():
        return frame
    # As text, numbers are rounded to nine decimals, which would turn a small failure rate into 0 and cut 1/30 short.
    if frame.select(pl.any_horizontal(pl.all().str.contains(MAY_BE_ROUNDED).any())).item():
        numbers = load(dtypes="float").to_polars()
        frame = frame.with_columns(
            pl.when(_is_rounded(pl.col(column.name), column))
            .then(column.cast(pl.String))
            .otherwise(column.name)
            .alias(column.name)
            for column in numbers
        )
    return frame.select(_durations(pl.nth(index)).alias(str(index)) for index in range(frame.width))


def _is_rounded(text: pl.Expr, number: pl.Series) -> pl.Expr:
    return text.str.contains(MAY_BE_ROUNDED) & (text.cast(pl.Float64, strict=False) != number)


def _durations(cells: pl.Expr) -> pl.Expr:
    """Excel holds a time of day or a duration as a date at the very start of its calendar."""
    early = pl.when(cells.str.contains(r"^(1899-12-31|1900-0[12]-\d\d) \d\d:\d\d:\d\d")).then(cells)
    hours = (early.str.head(19).str.to_datetime("%F %T", strict=False) - pl.datetime(1899, 12, 31)).dt.total_hours()
    return pl.coalesce(hours.cast(pl.String) + early.str.slice(13), cells)


def _table(frame: pl.DataFrame, name: str, recognise: Recognise | None) -> Table | None:
    top = [trim_row(row) for row in frame.head(2 * limits.TITLE_ROWS).iter_rows()]
    recognised = next((index for index, row in enumerate(top) if recognise and row and recognise(row)), None)
    index = likeliest_header(top) if recognised is None else recognised
    if index is None:
        return None
    body = frame.with_row_index("line", offset=1).slice(index + 1)
    return Table(
        name=name,
        headers=top[index],
        title_lines=[line_text(row) for row in top[:index] if row],
        decimal_comma=False,
        recognised=recognised is not None,
        separator=None,
        read=lambda _bare_text: iter([Batch(body, 1.0)]),
    )
