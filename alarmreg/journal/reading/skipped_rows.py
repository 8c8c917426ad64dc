"""The running account of the rows that give no event, and of what the user should be told."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from alarmreg.journal.reading.results import Rejection

MAX_LINES = 1000


@dataclass
class SkippedRows:
    rows: int = 0
    ignored: Counter[str] = field(default_factory=Counter)
    rejected: dict[str, Rejection] = field(default_factory=dict)
    unknown_words: Counter[str] = field(default_factory=Counter)
    doubts: dict[str, Rejection] = field(default_factory=dict)  # rows that are used, but deserve a warning
    warnings: list[str] = field(default_factory=list)

    def reject(self, cause: str, lines: pl.Series, example: str = "") -> None:
        _note(self.rejected, _rows(cause, lines, example))

    def doubt(self, cause: str, lines: pl.Series) -> None:
        _note(self.doubts, _rows(cause, lines, ""))

    def add(self, later: "SkippedRows") -> None:
        self.rows += later.rows
        self.ignored += later.ignored
        self.unknown_words += later.unknown_words
        for notes, more in [(self.rejected, later.rejected), (self.doubts, later.doubts)]:
            for rows in more.values():
                _note(notes, rows)

    def all_warnings(self) -> list[str]:
        warnings = list(self.warnings)
        for rows in self.rejected.values():
            warnings.append(f"Rejected {describe_rows(rows)}.")
        for rows in self.doubts.values():
            warnings.append(f"In {describe_rows(rows)}.")
        return warnings


def describe_rows(rows: Rejection) -> str:
    """Some rejected or doubtful rows in words, such as `2 rows (lines 5, 9): no tag`."""
    lines = ", ".join(map(str, rows.lines[:5])) + (" and more" if rows.rows > 5 else "")
    where = f"1 row (line {lines})" if rows.rows == 1 else f"{rows.rows:,} rows (lines {lines})"
    return f"{where}: {rows.cause}" + (f", as in {rows.example!r}" if rows.example else "")


def _rows(cause: str, lines: pl.Series, example: str) -> Rejection:
    return Rejection(cause=cause, rows=len(lines), lines=lines.head(MAX_LINES).to_list(), example=example[:120])


def _note(notes: dict[str, Rejection], rows: Rejection) -> None:
    if earlier := notes.get(rows.cause):
        earlier.rows += rows.rows
        earlier.lines = (earlier.lines + rows.lines)[:MAX_LINES]
    elif rows.rows:
        notes[rows.cause] = rows
