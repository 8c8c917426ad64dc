"""An alarm's text as a table: line n of its cause, consequence, response and confirmation makes row n."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import NamedTuple

from alarmreg.common.formatting import BLANK
from alarmreg.register.models import AlarmRevision


class Row(NamedTuple):
    """One cause of an alarm, with its consequence, response and confirmation."""

    cause: str = ""
    consequence: str = ""
    response: str = ""
    confirmation: str = ""

    def named(self) -> list[tuple[str, str]]:
        return list(self._asdict().items())


COLUMNS = Row._fields


def cells_in(text: str) -> list[str]:
    return [_clean_cell(line) for line in text.splitlines()]


def rows_of(revision: AlarmRevision) -> list[Row]:
    return rows_from_columns(cells_in(getattr(revision, name)) for name in COLUMNS)


def rows_from_columns(columns: Iterable[Iterable[str]]) -> list[Row]:
    """The rows that these four columns make, without the empty ones."""
    rows = []
    for cells in zip_longest(*columns, fillvalue=""):
        row = Row(*map(_clean_cell, cells))
        if any(row):
            rows.append(row)
    return rows


def as_texts(rows: list[Row]) -> dict[str, str]:
    """The four fields that store these rows."""
    texts = {}
    for name in COLUMNS:
        texts[name] = _join_cells([getattr(row, name) for row in rows])
    return texts


def _clean_cell(text: str) -> str:
    line = " ".join(text.strip().splitlines())
    return "" if line == BLANK else line


def _join_cells(cells: list[str]) -> str:
    # Stored text loses the blank lines at its start, which would move every later cell up a row.
    return "\n".join([cells[0] or BLANK, *cells[1:]]).rstrip() if any(cells) else ""
