"""Reports without quotes whose description is not the last column.

A separator in the description moves the later cells along, and a line break takes them to the next line. Blank cells
at the end of a line leave no trace, so the cells are put back where their content fits.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import polars as pl

from alarmreg.journal.reading import parameters
from alarmreg.journal.reading.event_words import word_key
from alarmreg.journal.reading.layout import ColumnRole, Layout
from alarmreg.tabular import Table
from alarmreg.tabular.table import Batch

TIME = re.compile(r"\s*(\d[\d/. T-]*:\d\d|\d{5}[.,]\d)")
NUMBER = re.compile(r"[-+]?\d[\d.]*")
MAX_LINES = 10  # of one description

Cells = list[str]
Line = tuple[int, Cells]


class Realigner:
    """Puts the cells that a description has moved back under their headers."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.width = len(table.headers)
        self.separator = table.separator or ","
        self.places = layout.positions(table.headers)
        self.description = self.places["description"]
        self.later = {role: at for role, at in self.places.items() if at > self.description}
        self.priority = re.compile(layout.patterns.get("priority", ".*"))
        self.words = set(map(word_key, layout.words))
        self.conditions: set[str] = set()
        for rule in layout.rules:
            self.conditions.update(map(word_key, rule.when.get("condition", ())))

    def batches(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        held: list[Line] = []
        for frame, done in batches:
            lines = list(held)
            for line, *cells in frame.iter_rows():
                lines.append((line, _without_blank_end(cells)))
            rows, held = self._rows(lines, keep_back=MAX_LINES)
            yield Batch(self._frame(rows), done)
        yield Batch(self._frame(self._rows(held, keep_back=0)[0]), 1.0)

    def _rows(self, lines: list[Line], keep_back: int) -> tuple[list[Line], list[Line]]:
        """The rows, and the last lines, whose row may go on in the next batch."""
        rows = []
        at = 0
        while at < len(lines) - keep_back:
            cells, count = self._row([cells for _, cells in lines[at : at + MAX_LINES]])
            rows.append((lines[at][0], cells))
            at += count
        return rows, lines[at:]

    def _row(self, lines: Sequence[Cells]) -> tuple[Cells, int]:
        """The row that starts with the first line, and how many lines it takes. One that cannot be mended is left."""
        first = lines[0]
        alone = self._aligned(first)
        is_whole = alone is not None and self._score(alone)
        if is_whole or not self._may_run_on(first):
            return alone or first, 1
        joined = first
        for count, cells in enumerate(lines[1:], 2):
            if self._starts_a_row(cells):
                break
            joined = [*joined[:-1], "\n".join([joined[-1], *cells[:1]]), *cells[1:]]
            if (aligned := self._aligned(joined)) and self._score(aligned):
                return aligned, count
        return alone or first, 1

    def _may_run_on(self, cells: Cells) -> bool:
        """Whether this line may be the start of a row whose description goes on in the next."""
        reaches_description = len(cells) > self.description
        return reaches_description and ("time" in self.later or self._starts_a_row(cells))

    def _starts_a_row(self, cells: Cells) -> bool:
        if "time" in self.later:
            return self.description > 0 and self._aligned(cells[: self.width]) == cells
        return bool(TIME.match(_cell(cells, self.places["time"])))

    def _aligned(self, cells: Cells) -> Cells | None:
        """The row, with as many cells given back to the description as makes the later ones fit best."""
        least = max(len(cells) - self.width, 0)
        most = max(len(cells) - self.description - 2, least)
        best = None
        best_score = -1
        for candidate in map(partial(self._with_spill, cells), range(least, most + 1)):
            score = self._score(candidate)
            if score is None or score <= best_score:
                continue
            is_least_spill = len(cells) - len(candidate) == least
            if score or is_least_spill:
                best = candidate
                best_score = score
        if best is None and least and self._score(cells):  # a spreadsheet has moved the columns but not the spill
            cells = list(cells)
            cells[self.description] = self.separator.join([cells[self.description], *cells[self.width :]])
            return cells[: self.width]
        return best

    def _with_spill(self, cells: Cells, spill: int) -> Cells:
        if not spill:
            return cells
        end = self.description + spill + 1
        return [*cells[: self.description], self.separator.join(cells[self.description : end]), *cells[end:]]

    def _score(self, cells: Cells) -> int | None:
        """How many of the later cells are plainly in their place. None if one cannot be."""
        score = 0
        for role, at in self.later.items():
            fit = self._fit(role, _cell(cells, at))
            if fit is None:
                return None
            score += fit
        return score

    def _fit(self, role: ColumnRole, cell: str) -> int | None:
        text = cell.strip()
        if role == "time":
            return 1 if TIME.match(cell) else None
        if role == "event" and text:
            return 1 if word_key(text) in self.words else None
        if role == "priority" and text:
            return 1 if self.priority.fullmatch(text) else None
        if role == "condition" and text:
            return 2 * (word_key(text) in self.conditions or parameters.is_standard_condition(text))
        if role == "value":
            return int(bool(NUMBER.fullmatch(text)))
        if role == "tag":
            return 0 if text and " " not in text else None
        return 0

    def _frame(self, rows: list[Line]) -> pl.DataFrame:
        width = self.width
        for _, cells in rows:
            width = max(width, len(cells))
        filled = []
        for line, cells in rows:
            padding = [None] * (width - len(cells))
            filled.append([line, *(cell or None for cell in cells), *padding])
        return pl.DataFrame(
            filled, {"line": pl.UInt32, **dict.fromkeys(map(str, range(width)), pl.String)}, orient="row"
        )


def _cell(cells: Cells, at: int) -> str:
    return cells[at] if at < len(cells) else ""


def _without_blank_end(cells: Sequence[str | None]) -> Cells:
    row = [cell or "" for cell in cells]
    while row and not row[-1].strip():
        row.pop()
    return row
