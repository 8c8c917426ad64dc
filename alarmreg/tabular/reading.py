"""The way in: a path, and the tables that it holds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from alarmreg.errors import InputError
from alarmreg.tabular import limits
from alarmreg.tabular.delimited import text_table
from alarmreg.tabular.sources import sources
from alarmreg.tabular.table import Recognise, Table
from alarmreg.tabular.workbooks import workbook_tables


def read_tables(
    path: Path, *, recognise: Recognise | None = None, name: str | None = None, encoding: str | None = None
) -> Iterator[Table]:
    """One table for each file in an archive and each sheet that holds anything.

    The header is the first row that `recognise` accepts, and failing that the likeliest: see `Table.recognised`.
    `name` is shown in place of the file's own. `encoding` is used for text that is not Unicode, in place of a guess.
    """
    name, empty = name or path.name, True
    _check_encoding(encoding)
    for found in sources(path, name):
        source = replace(found, encoding=encoding)
        for table in workbook_tables(source, recognise) if source.is_workbook else [text_table(source, recognise)]:
            if table:
                empty = False
                yield table
    if empty:
        raise InputError(f"{name}: the file is empty.")


def read_all(
    paths: Sequence[Path], names: Sequence[str], recognise: Recognise, most_rows: int = limits.ROWS_ONE_BY_ONE
) -> list[Table]:
    """The tables of one import. Too many rows are refused here, before any is handled and kept in memory."""
    tables, total = [], 0
    for path, name in zip(paths, names, strict=True):
        for table in read_tables(path, recognise=recognise, name=name):
            total += table.count_rows(most_rows - total)
            limits.check(total, most_rows, "rows in one import", table.name)
            tables.append(table)
    return tables


def _check_encoding(encoding: str | None) -> None:
    try:
        usable = encoding is None or b"a,\n".decode(encoding, errors="replace") == "a,\n"
    except (LookupError, ValueError):
        usable = False
    if not usable:
        raise InputError(f"{encoding!r} is not a code page such as cp1250 or gbk.")
