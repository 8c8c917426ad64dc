"""Blocks of lines into cells, each row with the line that it starts on."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.tabular import limits

SPARE_COLUMNS = 4  # room for what spills from text without quotes, which saves a second pass
BATCH_CELLS = 8_000_000  # a block of very short lines would otherwise make a huge frame


@dataclass
class LineSplitter:
    """Splits the blocks of one file into frames of cells."""

    name: str
    separator: str
    width: int  # grows to the widest row seen
    line: int  # the number of the next line
    bare_text: bool
    pending: bytes = b""  # a quoted cell that runs on into the next block

    def split(self, block: bytes) -> Iterator[pl.DataFrame]:
        block = self.pending + block
        self.pending = b""
        lines = pl.scan_lines(block).select(pl.len()).collect().item() if len(block) > 2**20 else block.count(b"\n")
        middle = block.rfind(b"\n", 0, len(block) // 2) + 1 if lines * self.width > BATCH_CELLS else 0
        if middle:
            yield from self.split(block[:middle])
            yield from self.split(block[middle:])
        elif block and (frame := self._by_polars(block, lines)) is not None:
            self.line += lines
            yield frame
        elif block and self._widen(block):
            yield from self.split(block)
        elif block:
            yield from self._by_python(block, last=False)

    def finish(self) -> Iterator[pl.DataFrame]:
        return self._by_python(self.pending, last=True)

    def _by_polars(self, block: bytes, lines: int) -> pl.DataFrame | None:
        # A quote that opens no cell is an inch mark. Searching from the quote is far quicker than from the separator.
        mark = re.escape(self.separator).encode()
        quoted = b'"' in block and re.search(rb'"(?:(?<![^%b\n]")|(?<=%b "))' % (mark, mark), block)
        if quoted and re.search(rb'"(?<=%b ")' % mark, block):
            return None
        try:
            frame = pl.read_csv(
                block,
                has_header=False,
                separator=self.separator,
                quote_char='"' if quoted else None,
                schema=self._schema(SPARE_COLUMNS if self.bare_text else 0),
                missing_columns="insert",
            )
        except pl.exceptions.PolarsError:
            return None
        while frame.width > self.width and frame[:, -1].null_count() == frame.height:
            frame = frame.drop(frame.columns[-1])
        self.width = frame.width
        numbers = pl.int_range(self.line, self.line + frame.height, dtype=pl.UInt32, eager=True)
        if frame.height != lines:
            breaks = frame.select(pl.sum_horizontal(pl.all().str.count_matches("\n", literal=True))).to_series()
            if frame.height + breaks.sum() != lines or _has_stray_quotes(block, self.separator):
                return None
            numbers += breaks.cum_sum() - breaks
        return frame.insert_column(0, numbers.alias("line"))

    def _widen(self, block: bytes) -> bool:
        """Make room for the row with the most cells. False if there was room already."""
        unquoted = pl.col("line").str.replace_all(r'"[^"]*"', "") if b'"' in block else pl.col("line")
        most = pl.scan_lines(block).select(unquoted.str.count_matches(self.separator, literal=True).max())
        width = min(most.collect().item() + 1, limits.COLUMNS)
        widened = width > self.width
        self.width = max(width, self.width)
        return bool(widened)

    def _by_python(self, block: bytes, *, last: bool) -> Iterator[pl.DataFrame]:
        lines = block.decode().replace("\r", "").split("\n")[:-1]
        records = self._records([line + "\n" for line in lines], last)
        while batch := list(islice(records, BATCH_CELLS // limits.COLUMNS)):
            for line, cells in batch:
                limits.check(len(cells), limits.COLUMNS, "columns", f"{self.name}, line {line}")
                self.width = max(self.width, len(cells))
            rows = []
            for line, cells in batch:
                values = [cell or None for cell in cells]
                padding = [None] * (self.width - len(cells))
                rows.append([line, *values, *padding])
            yield pl.DataFrame(rows, schema={"line": pl.UInt32, **self._schema()}, orient="row")

    def _records(self, lines: list[str], last: bool) -> Iterator[tuple[int, list[str]]]:
        index = 0
        while index < len(lines):
            cells, count = self._record(lines, index)
            if cells is None and index + count == len(lines) and not last:
                self.pending = "".join(lines[index:]).encode()
                return
            if cells is None:
                cells = self._loose_record(lines[index])
                count = 1
            yield self.line, cells
            index = index + count
            self.line = self.line + count

    def _record(self, lines: list[str], index: int) -> tuple[list[str] | None, int]:
        """The cells of the row that starts at `index`, if its quotes are in order, and the lines read for it."""
        if '"' not in lines[index]:
            return lines[index][:-1].split(self.separator), 1
        following = (lines[number] for number in range(index, len(lines)))
        reader = csv.reader(following, delimiter=self.separator, skipinitialspace=True, strict=True)
        try:
            return next(reader), reader.line_num
        except csv.Error:
            return None, reader.line_num

    def _loose_record(self, line: str) -> list[str]:
        """One line on its own, such as `"A" PUMP TRIP`, where text follows the closing quote."""
        place = f"{self.name}, line {self.line}"
        if self.bare_text:
            return line[:-1].split(self.separator)
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(
                f"{place}: more than the limit of {limits.CELL_CHARACTERS:,} characters in a cell."
            ) from error
        if cells[-1].endswith("\n"):
            raise InputError(f"{place}: a quote opens a cell and is never closed. Close it or take it out.")
        return cells

    def _schema(self, spare: int = 0) -> dict[str, type[pl.String]]:
        width = min(self.width + spare, limits.COLUMNS)
        return dict.fromkeys(map(str, range(width)), pl.String)


def _has_stray_quotes(block: bytes, separator: str) -> bool:
    """Whether any quote in the block neither opens nor closes a cell.

    Polars would let two stray quotes swallow the rows between them, so cells with line breaks must be faultless.
    """
    mark = re.escape(separator) if separator != "\t" else r"\t"
    cell = rf'(?:"(?:[^"]|"")*"|[^"{mark}\n]*)'
    return not pl.Series([block.decode()]).str.contains(rf"^(?:{cell}(?:{mark}|\r?\n))*$").item()
