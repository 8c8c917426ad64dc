"""Excel workbooks, with each cell as text that reads only one way."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.tabular import crash_guard, limits
from alarmreg.tabular.archives import DAMAGE, ZIP, Source
from alarmreg.tabular.sheet_size import check_extent
from alarmreg.tabular.table import Batch, Recognise, Table, likeliest_header, line_text, trim_row

if TYPE_CHECKING:
    from fastexcel import ExcelReader

    from alarmreg.tabular.cell_formats import SheetFormats

MAY_BE_ROUNDED = r"^-?\d+(\.\d{1,9})?$"
STRING_COUNT = re.compile(rb"""\buniqueCount\s*=\s*["'](\d{1,30})["']""")
ERROR_CELL = re.compile(rb'(<c [^>]*?\bt=")e"')
UNCALCULATED_CELL = re.compile(
    rb'(<c r="\w+")(?![^>]*\bt="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


def workbook_tables(source: Source, recognise: Recognise | None, as_shown: bool = False) -> Iterator[Table]:
    import fastexcel  # start-up counts, and most files are text

    limits.check(source.size, limits.WORKBOOK_BYTES, "bytes in a workbook", source.name)
    data = source.whole(limits.WORKBOOK_BYTES)
    try:
        data = _checked_and_repaired(data, source.name) if data.startswith(ZIP) else data
        if _is_binary(data) and not crash_guard.reads_without_crashing(data):
            raise InputError(f"{source.name}: the workbook is damaged or too large. Save it again, as .xlsx or CSV.")
        reader = fastexcel.read_excel(data)
        all_formats = _formats_of(data) if as_shown else {}
        for sheet in reader.sheet_names:
            name = source.name if len(reader.sheet_names) == 1 else f"{source.name} [{sheet}]"
            formats = all_formats.get(sheet)
            if table := _table(_cells(reader, sheet, name, formats), name, recognise, formats):
                yield table
    except BaseException as error:
        # The reader panics at some damage. That is no Exception, and its class cannot be imported.
        if not isinstance(error, (fastexcel.FastExcelError, *DAMAGE)) and type(error).__name__ != "PanicException":
            raise
        cause = str(error).partition("\n")[0]
        raise InputError(f"{source.name}: the workbook is damaged or has a password ({cause}).") from error


def _formats_of(data: bytes) -> dict[str, "SheetFormats"]:
    from alarmreg.tabular.cell_formats import read_formats  # its libraries are slow to import, and journals do without

    return read_formats(data)


def _is_binary(data: bytes) -> bool:
    """Whether the workbook is binary, as .xls and .xlsb are."""
    return not data.startswith(ZIP) or "xl/workbook.bin" in zipfile.ZipFile(io.BytesIO(data)).namelist()


def _checked_and_repaired(data: bytes, name: str) -> bytes:
    """Refuse what would exhaust memory, and turn errors and formulas without a result, which would read as blanks, into text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check(sum(part.file_size for part in archive.infolist()), limits.WORKBOOK_BYTES, "bytes unpacked", name)
        repaired = {}
        for part in archive.infolist():
            if part.filename.lower().startswith("xl/") and part.filename.lower().endswith(".xml"):
                with archive.open(part) as stream:
                    xml = stream.read(part.file_size + 1)  # no further, whatever it would really unpack to
                if (usable := _repaired(xml, name)) != xml:
                    repaired[part.filename] = usable
        if not repaired:
            return data
        with zipfile.ZipFile(output := io.BytesIO(), "w") as copy:
            for filename in archive.namelist():
                copy.writestr(filename, repaired.get(filename) or archive.read(filename))
        return output.getvalue()


def _repaired(xml: bytes, name: str) -> bytes:
    if b"sheetData" in xml:
        check_extent(xml, name)
        xml = ERROR_CELL.sub(rb'\1str"', xml) if b't="e"' in xml else xml
        xml = UNCALCULATED_CELL.sub(rb'\1 t="str"><v>#UNCALCULATED</v></c>', xml) if b"<f" in xml else xml
    # The reader reserves room for as many texts as this promises, and ends the process if there is none.
    promised = STRING_COUNT.search(xml, 0, 2**16)
    return xml.replace(promised[0], b"", 1) if promised and int(promised[1]) > len(xml) else xml


def _cells(reader: "ExcelReader", sheet: str, name: str, formats: "SheetFormats | None") -> pl.DataFrame:
    load = partial(reader.load_sheet, sheet, header_row=None, skip_rows=0)
    loaded = load(dtypes="string")
    frame = loaded.to_polars()
    limits.check(frame.width, limits.COLUMNS, "columns", name)
    if frame.is_empty():
        return frame
    # As text, numbers are rounded to nine decimals, which would turn a small failure rate into 0 and cut 1/30 short.
    if frame.select(pl.any_horizontal(pl.all().str.contains(MAY_BE_ROUNDED).any())).item():
        numbers = load(dtypes="float").to_polars()
        exact = []
        for column in numbers:
            is_rounded = _is_rounded(pl.col(column.name), column)
            exact.append(pl.when(is_rounded).then(column.cast(pl.String)).otherwise(column.name).alias(column.name))
        frame = frame.with_columns(exact)
    columns = []
    for index in range(frame.width):
        columns.append(_durations(pl.nth(index)).alias(str(index)))
    frame = frame.select(columns)
    if formats is None:
        return frame
    formats.first_column = loaded.selected_columns[0].absolute_index
    return _as_shown(frame, formats)


def _as_shown(frame: pl.DataFrame, formats: "SheetFormats") -> pl.DataFrame:
    by_column: dict[int, dict[int, str]] = defaultdict(dict)
    for (line, column), text in formats.texts.items():
        if 0 <= column - formats.first_column < frame.width and 0 < line <= frame.height:
            by_column[column - formats.first_column][line - 1] = text
    formats.texts.clear()
    columns = []
    for index, texts in by_column.items():
        columns.append(frame.to_series(index).scatter(list(texts), list(texts.values())))
    return frame.with_columns(columns)


def _is_rounded(text: pl.Expr, number: pl.Series) -> pl.Expr:
    return text.str.contains(MAY_BE_ROUNDED) & (text.cast(pl.Float64, strict=False) != number)


def _durations(cells: pl.Expr) -> pl.Expr:
    """The cells, with durations as h:mm:ss.

    Excel holds a time of day or a duration as a date at the very start of its calendar.
    """
    early = pl.when(cells.str.contains(r"^(1899-12-31|1900-0[12]-\d\d) \d\d:\d\d:\d\d")).then(cells)
    hours = (early.str.head(19).str.to_datetime("%F %T", strict=False) - pl.datetime(1899, 12, 31)).dt.total_hours()
    return pl.coalesce(hours.cast(pl.String) + early.str.slice(13), cells)


def _recognised_header(rows: list[list[str]], recognise: Recognise) -> int | None:
    for index, row in enumerate(rows):
        if row and recognise(row):
            return index
    return None


def _table(frame: pl.DataFrame, name: str, recognise: Recognise | None, formats: "SheetFormats | None") -> Table | None:
    top = []
    for row in frame.head(2 * limits.TITLE_ROWS).iter_rows():
        top.append(trim_row(row))
    recognised = _recognised_header(top, recognise) if recognise else None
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
        header_line=index + 1,
        rows_above=top[:index],
        formats=formats,
    )
