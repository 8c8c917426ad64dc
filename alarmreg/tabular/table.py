"""A header and the rows below it, whatever kind of file they came from."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.tabular import limits

if TYPE_CHECKING:
    from alarmreg.tabular.cell_formats import SheetFormats

Recognise = Callable[[Sequence[str]], bool]

BLANK = "blank row"
REPEATED_HEADER = "repeated header"
REPEATED_TITLE = "repeated title line"
SPACE = " \t\r\n\xa0\u3000\u200b\ufeff\x00"


class Batch(NamedTuple):
    """Rows as they stand in the file: `line`, then untrimmed text or null in columns `0`, `1`, ...

    There is a column for each header, and more if some row has more cells.
    """

    frame: pl.DataFrame
    done: float  # the share of the table read so far


@dataclass(frozen=True)
class Table:
    """One sheet or text file: its header, and a way to read its rows."""

    name: str
    headers: list[str]
    title_lines: list[str]
    decimal_comma: bool
    recognised: bool  # the header was accepted by `recognise`, and is not just the likeliest row
    separator: str | None  # None in a workbook, where cells cannot run into one another
    read: Callable[[bool], Iterator[Batch]]
    guessed_encoding: str | None = None  # a code page other than the Western one, which the user should check
    header_line: int = 0
    rows_above: Sequence[Sequence[str]] = ()  # from the top down; the last of them may group the columns
    formats: "SheetFormats | None" = None  # only of a sheet that was read as it shows

    @property
    def is_workbook(self) -> bool:
        return self.separator is None

    def batches(self, *, bare_text: bool = False) -> Iterator[Batch]:
        """Every row below the header. `bare_text` says that the writer does not quote, so a lone `"` is text."""
        total = 0
        for batch in self.read(bare_text):
            total += batch.frame.height
            limits.check(total, limits.ROWS, "rows", self.name)
            self._check_cell_lengths(batch.frame)
            yield batch

    def count_rows(self, most: int) -> int:
        """How many rows hold data. It stops counting once there are more than `most`."""
        total = 0
        for frame, _ in self.batches():
            if (total := total + frame.select(self.filler().is_null().sum()).item()) > most:
                break
        return total

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and trimmed cells, one for each header, of each row that holds data."""
        total = 0
        width = len(self.headers)
        for frame, _ in self.batches():
            frame = frame.filter(self.filler().is_null())
            total += frame.height
            limits.check(total, limits.ROWS_ONE_BY_ONE, "rows", self.name)
            for line, *cells in frame.select("line", trimmed(pl.exclude("line")).str.normalize("NFC")).iter_rows():
                if "\0" in "".join(cells):
                    raise InputError(f"{self.name}, line {line}: a cell holds a NUL character. Save the file again.")
                if extra := next(filter(None, cells[width:]), None):
                    raise InputError(
                        f"{self.name}, line {line}: {extra[:60]!r} stands beyond the last of the {width} headers. "
                        "Give its column a header, or put quotes round text that holds the separator."
                    )
                yield line, cells[:width]

    def filler(self) -> pl.Expr:
        """Why a row of a batch holds no data, or null if it does."""
        words = pl.concat_str(trimmed(pl.exclude("line")).replace("", None), separator=" ", ignore_nulls=True)
        matches = []
        for index, header in enumerate(self.headers):
            if header:
                matches.append(_letters(pl.col(str(index))) == _letters(pl.lit(header)))
        return (
            pl.when(words == "")
            .then(pl.lit(BLANK))
            .when(pl.sum_horizontal(matches) * 3 > len(matches) * 2)
            .then(pl.lit(REPEATED_HEADER))
            .when(words.is_in(self.title_lines))
            .then(pl.lit(REPEATED_TITLE))
        )

    def _check_cell_lengths(self, frame: pl.DataFrame) -> None:
        longest = frame.select(pl.exclude("line").str.len_bytes().max().fill_null(0)).row(0)
        if max(longest) > limits.CELL_CHARACTERS:
            lengths = frame.select("line", length=pl.max_horizontal(pl.exclude("line").str.len_chars()))
            for line, length in lengths.filter(pl.col("length") > limits.CELL_CHARACTERS).iter_rows():
                limits.check(length, limits.CELL_CHARACTERS, "characters in a cell", f"{self.name}, line {line}")


def trimmed(cells: pl.Expr) -> pl.Expr:
    return cells.str.strip_chars(SPACE).fill_null("")


def _letters(text: pl.Expr) -> pl.Expr:
    return text.str.to_lowercase().str.replace_many([" ", "_"], [""])


def trim_row(cells: Sequence[str | None]) -> list[str]:
    """The row without the space round each cell, or blank cells at the end."""
    row = []
    for cell in cells:
        row.append((cell or "").strip(SPACE).replace("\0", "\ufffd"))
    while row and not row[-1]:
        row.pop()
    return row


def line_text(cells: Sequence[str]) -> str:
    return " ".join(filter(None, cells))


def likeliest_header(rows: Sequence[Sequence[str]]) -> int | None:
    """The first row that is about as wide as the table and holds only names."""
    filled = [sum(map(bool, row)) for row in rows]
    if not any(filled):
        return None
    widths = sorted(width for width in filled if width > 1) or [1]
    usual = widths[len(widths) // 2]
    least = min(usual, max(2, 0.75 * usual))
    wide = []
    for index, width in enumerate(filled):
        if width >= least:
            wide.append(index)
    return next((index for index in wide[:10] if all(map(_is_name, rows[index]))), wide[0])


def _is_name(cell: str) -> bool:
    return not re.fullmatch(r"[-+]?\d[\d\s.,:/+TZ-]*", cell)
