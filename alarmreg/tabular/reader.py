"""The way in: a path, and the tables that it holds."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from alarmreg.common.errors import InputError
from alarmreg.tabular import limits
from alarmreg.tabular.archives import sources
from alarmreg.tabular.delimited import text_table
from alarmreg.tabular.table import Recognise, Table
from alarmreg.tabular.workbooks import workbook_tables

SURELY_FEW_ROWS_BYTES = 2**21


def read_tables(
    path: Path, *, recognise: Recognise | None = None, name: str | None = None, as_shown: bool = False
) -> Iterator[Table]:
    """One table for each file in an archive and each sheet that holds anything.

    The header is the first row that `recognise` accepts, and failing that the likeliest: see `Table.recognised`.
    `name` is shown in place of the file's own. `as_shown` applies a workbook's number formats and gives each
    table its `formats`, which takes several times as long.
    """
    name = name or path.name
    empty = True
    for source in sources(path, name):
        tables = workbook_tables(source, recognise, as_shown) if source.is_workbook else [text_table(source, recognise)]
        for table in tables:
            if table:
                empty = False
                yield table
    if empty:
        raise InputError(f"{name}: the file is empty.")


def read_all(
    paths: Sequence[Path],
    names: Sequence[str],
    recognise: Recognise,
    most_rows: int = limits.ROWS_ONE_BY_ONE,
    *,
    as_shown: bool = False,
) -> list[Table]:
    """The tables of one import. Too many rows are refused here, before any is handled and kept in memory."""
    size = sum(path.stat().st_size for path in paths if path.is_file())
    if as_shown and size > SURELY_FEW_ROWS_BYTES:
        # The quick reading refuses too many rows before the slow one starts.
        read_all(paths, names, recognise, most_rows)
    tables = []
    total = 0
    for path, name in zip(paths, names, strict=True):
        for table in read_tables(path, recognise=recognise, name=name, as_shown=as_shown):
            total += table.count_rows(most_rows - total)
            limits.check(total, most_rows, "rows in one import", table.name)
            tables.append(table)
    return tables
