"""What a workbook shows besides its values: number formats, strike-through, hidden parts and merged cells.

fastexcel gives the values, quickly and from every kind of workbook. openpyxl gives the formats of .xlsx, and xlrd of .xls.
"""

import io
import logging
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import xlrd
from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange

from alarmreg.tabular import limits
from alarmreg.tabular.archives import ZIP
from alarmreg.tabular.number_formats import as_displayed
from alarmreg.tabular.text_parsers import BARE_NUMBER
from alarmreg.tabular.units import is_unit

logger = logging.getLogger(__name__)

Address = tuple[int, int]  # the line, from 1, and the column, from 0


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class TextRun(NamedTuple):
    """A stretch of a cell's text that has one font."""

    text: str
    is_struck: bool
    is_raised: bool


@dataclass
class SheetFormats:
    """The formats of one sheet."""

    is_hidden: bool = False
    counts_from_1904: bool = False
    strikes_by_rule: bool = False  # conditional formatting may strike cells through, which only Excel can work out
    texts: dict[Address, str] = field(default_factory=dict)  # of the cells that may show otherwise than their value
    struck: set[Address] = field(default_factory=set)
    partly_struck: set[Address] = field(default_factory=set)  # their `texts` lack the part that is struck
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    first_column: int = 0  # where the table starts, since empty columns at the left are no part of it

    def add_number(self, address: Address, value: float, code: str) -> None:
        if code.lower() != "general":
            self.texts[address] = as_displayed(value, code, counts_from_1904=self.counts_from_1904)

    def add_text(self, address: Address, text: str, code: str) -> None:
        """Note the unit that a text cell's number format gives.

        A number that is stored as text shows without its format's unit, but was surely meant in it.
        """
        if '"' in code or "\\" in code:
            unit = as_displayed(1, code).lstrip("01., ")
            if unit != "%" and is_unit(unit) and BARE_NUMBER.fullmatch(text):
                self.texts[address] = f"{text} {unit}"

    def add_runs(self, address: Address, runs: list[TextRun]) -> None:
        remaining = "".join(_as_shown(run) for run in runs if not run.is_struck)
        if not remaining.strip():
            self.struck.add(address)
            return
        self.texts[address] = remaining
        if any(run.is_struck and run.text.strip() for run in runs):
            self.partly_struck.add(address)


def _as_shown(run: TextRun) -> str:
    """The run's text, in superscript if it is raised. Flattened, 10² would read as 102."""
    return run.text.translate(str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")) if run.is_raised else run.text


def read_formats(workbook: bytes) -> dict[str, SheetFormats]:
    """Each sheet's formats by its name, or nothing if they cannot be read, as in .xlsb. Check the size first."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl speaks of what it would lose if it saved the file
            return _of_xlsx(workbook) if workbook.startswith(ZIP) else _of_xls(workbook)
    except Exception as error:  # both libraries raise whatever their parsing happens to meet
        logger.info("The formats of a workbook cannot be read: %r", error)
        return {}


def _of_xlsx(workbook: bytes) -> dict[str, SheetFormats]:
    """The formats of an .xlsx file.

    Row by row: `load_workbook` either holds every cell in memory, or leaves out merges and hidden rows.
    """
    reader: Any = ExcelReader(io.BytesIO(workbook), read_only=True, data_only=True, keep_links=False, rich_text=True)
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    found = {}
    for sheet, link in reader.parser.find_sheets():
        formats = SheetFormats(is_hidden=sheet.state != "visible", counts_from_1904=reader.wb.epoch.year == 1904)
        with reader.archive.open(link.target) as source:
            parser = WorkSheetParser(source, reader.shared_strings, data_only=True, rich_text=True)
            _add_xlsx_cells(formats, parser.parse(), reader.wb)
        _add_xlsx_layout(formats, parser, reader.wb)
        found[sheet.name] = formats
    return found


def _add_xlsx_cells(formats: SheetFormats, rows: Iterable[Any], book: Any) -> None:
    codes = [_format_code(book, style.numFmtId) for style in book._cell_styles]
    strikes = [bool(book._fonts[style.fontId].strike) for style in book._cell_styles]
    for _, cells in rows:
        for cell in cells:
            value = cell["value"]
            if value is None:
                continue
            address = (cell["row"], cell["column"] - 1)
            style = cell["style_id"] or 0
            if isinstance(value, CellRichText):
                formats.add_runs(address, [_xlsx_run(part, strikes[style]) for part in value])
            elif strikes[style]:
                formats.struck.add(address)
            if cell["data_type"] == "n":
                formats.add_number(address, value, codes[style])
            elif isinstance(value, str):
                formats.add_text(address, value, codes[style])


def _format_code(book: Any, number: int) -> str:
    if number < BUILTIN_FORMATS_MAX_SIZE:
        return BUILTIN_FORMATS.get(number, "General")
    return str(book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE])


def _xlsx_run(part: Any, cell_is_struck: bool) -> TextRun:
    if isinstance(part, str):
        return TextRun(part, cell_is_struck, is_raised=False)
    return TextRun(part.text or "", bool(part.font.strike), part.font.vertAlign == "superscript")


def _add_xlsx_layout(formats: SheetFormats, parser: Any, book: Any) -> None:
    for line, attributes in parser.row_dimensions.items():
        if attributes.get("hidden") in ("1", "true"):
            formats.hidden_lines.add(int(line))
    for attributes in parser.column_dimensions.values():
        if attributes.get("hidden") in ("1", "true"):
            last = min(int(attributes["max"]), limits.COLUMNS)
            formats.hidden_columns.update(range(int(attributes["min"]) - 1, last))
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = CellRange(merged.ref).bounds
        formats.merges.append(Merge(top, left - 1, bottom, right - 1))
    for formatting in parser.formatting:
        for rule in formatting.rules:
            font = None if rule.dxfId is None else book._differential_styles[rule.dxfId].font
            formats.strikes_by_rule |= bool(font and font.strike)


def _of_xls(workbook: bytes) -> dict[str, SheetFormats]:
    book = xlrd.open_workbook(file_contents=workbook, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    found = {}
    for sheet in book.sheets():
        formats = SheetFormats(is_hidden=sheet.visibility != 0, counts_from_1904=book.datemode == 1)
        for row in range(sheet.nrows):
            for column in range(sheet.row_len(row)):
                _add_xls_cell(formats, sheet, row, column)
        formats.hidden_lines = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        formats.hidden_columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
        for top, bottom, left, right in sheet.merged_cells:
            formats.merges.append(Merge(top + 1, left, bottom, right - 1))
        found[sheet.name] = formats
    return found


def _add_xls_cell(formats: SheetFormats, sheet: Any, row: int, column: int) -> None:
    cell = sheet.cell(row, column)
    if cell.value == "":
        return
    book = sheet.book
    style = book.xf_list[cell.xf_index]
    address = (row + 1, column)
    if changes := sheet.rich_text_runlist_map.get((row, column)):
        starts = [(0, style.font_index), *changes]
        ends = [*(start for start, _ in changes), None]
        runs = []
        for (start, font_index), end in zip(starts, ends, strict=True):
            font = book.font_list[font_index]
            runs.append(TextRun(cell.value[start:end], bool(font.struck_out), font.escapement == 1))
        formats.add_runs(address, runs)
    elif book.font_list[style.font_index].struck_out:
        formats.struck.add(address)
    code = book.format_map[style.format_key].format_str or "General"
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        formats.add_number(address, cell.value, code)
    elif cell.ctype == xlrd.XL_CELL_TEXT and not changes:
        formats.add_text(address, cell.value, code)
