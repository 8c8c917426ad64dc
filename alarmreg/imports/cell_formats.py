"""What merged cells, strike-through and hidden rows and columns do to the rows of a sheet."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import TYPE_CHECKING

from alarmreg.common.formatting import join_with_and
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.grid import Grid
from alarmreg.imports.headers import Headers
from alarmreg.imports.schema import EXTRA, LEFT_OUT
from alarmreg.tabular import Table
from alarmreg.tabular.questions import Question, question_key

if TYPE_CHECKING:
    from alarmreg.tabular.cell_formats import SheetFormats

CellsByLine = dict[int, set[int]]  # by line, the places of some of its cells

STRUCK_CHOICES = {
    "blank": "Read the struck cells as blank",
    "leave-out": "Leave out the whole row",
    "read": "Read them as if they were not struck",
}


def apply_cell_formats(table: Table, headers: Headers, grid: Grid, findings: Findings) -> None:
    formats = table.formats
    if formats is None:
        if table.is_workbook:
            message = "Its number formats, strike-through and hidden parts cannot be read. Save it again as .xlsx."
            findings.warn(Location(table.name, 0, {}), "", message)
        return
    struck: CellsByLine = defaultdict(set)
    for line, column in formats.struck:
        struck[line].add(column - formats.first_column)
    shared = _fill_down(grid, formats, struck)
    key_index = headers.places.get(headers.schema.key)
    for number, texts in grid.lines:
        if number in struck:
            filled = {index for index, text in enumerate(texts) if text}
            place = Location(table.name, number, {})
            is_key_struck = key_index in struck[number] & filled
            if is_key_struck or _is_all_struck(filled, struck[number], shared[number]):
                _leave_out(place, grid, findings)
            elif struck[number] & filled:
                _read_struck_cells(place, texts, sorted(struck[number] & filled), headers, grid, findings)
    _warn_of_hidden_parts(table.name, formats, headers, grid, findings)


def _fill_down(grid: Grid, formats: "SheetFormats", struck: CellsByLine) -> CellsByLine:
    """Give each row the value of the merged cells that it is part of. The result has all the cells of such merges."""
    numbers = [number for number, _ in grid.lines]
    shared: CellsByLine = defaultdict(set)
    for merge in formats.merges:
        index = merge.left - formats.first_column
        start = bisect_left(numbers, merge.top)
        end = bisect_right(numbers, merge.bottom)
        if end - start < 2 or numbers[start] != merge.top or not 0 <= index < len(grid.lines[start][1]):
            continue
        if index in shared[merge.top]:  # merges overlap only in a damaged file
            continue
        shared[merge.top].add(index)
        for number, texts in grid.lines[start + 1 : end]:
            shared[number].add(index)
            texts[index] = grid.lines[start][1][index]
            grid.merged[number].add(index)
            if index in struck.get(merge.top, ()):
                struck[number].add(index)
    return shared


def _is_all_struck(filled: set[int], struck: set[int], shared: set[int]) -> bool:
    """Whether all the row's filled cells are struck through, leaving aside those that are merged with other rows."""
    own = filled - shared
    return bool(own) and own <= struck


def _leave_out(place: Location, grid: Grid, findings: Findings) -> None:
    grid.left_out.add(place.line)
    findings.warn(place, "", "The row is struck through, so it is left out.")


def _read_struck_cells(
    place: Location, texts: list[str], struck: list[int], headers: Headers, grid: Grid, findings: Findings
) -> None:
    """Read a row's struck cells as blank, or ask what they mean if any of them bears on a verdict.

    Striking out a safeguard's name may be meant to take its PFD with it, so a blank is not assumed.
    """
    significant = []
    for index in struck:
        name = headers.names[index]
        if name not in (EXTRA, LEFT_OUT) and not headers.schema.column(name).is_minor:
            significant.append(headers.texts[index])
    answer: str | None = "blank"
    if significant and not headers.schema.blanks_struck_cells:
        text = f"Only part of the row is struck through: {join_with_and(significant)}. What does that mean?"
        question = Question(question_key("struck", *significant[:3]), text, STRUCK_CHOICES, is_saved=False)
        answer = findings.ask(place, significant[0], question)
    if answer == "leave-out":
        _leave_out(place, grid, findings)
    elif answer == "blank":
        for index in struck:
            texts[index] = ""
            grid.blanked[place.line].add(index)
            findings.warn(place, headers.texts[index], "The cell is struck through, so it is read as blank.")


def _warn_of_hidden_parts(name: str, formats: "SheetFormats", headers: Headers, grid: Grid, findings: Findings) -> None:
    included = {number for number, _ in grid.included()}
    for line in sorted(formats.hidden_lines & included):
        findings.warn(Location(name, line, {}), "", "The row is hidden or filtered out, and is read all the same.")
    for index, header in enumerate(headers.texts):
        if index + formats.first_column in formats.hidden_columns and headers.names[index] not in (EXTRA, LEFT_OUT):
            findings.warn(Location(name, 0, {}), header, "The column is hidden, and is read all the same.")
    for line, column in sorted(formats.partly_struck):
        index = column - formats.first_column
        if line in included and 0 <= index < len(headers.texts):
            message = "Part of the cell is struck through. Only the rest is read."
            findings.warn(Location(name, line, {}), headers.texts[index], message)
    if formats.strikes_by_rule:
        message = "Conditional formatting may strike rows through. Such rows are read like any other: check them."
        findings.warn(Location(name, 0, {}), "", message)
