"""The released reader of tables with fixed columns. `alarmreg.imports.reader` has taken its place."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import join_with_and
from alarmreg.compat.merges import Line, Merge, fill_down, merges_of
from alarmreg.core.models import Job
from alarmreg.imports.findings import Findings, Location
from alarmreg.imports.header_synonyms import HeaderSynonyms
from alarmreg.imports.sheets import TOTAL
from alarmreg.tabular import Table, limits, read_all


@dataclass(frozen=True)
class PlainRow:
    place: Location
    cells: dict[str, str]  # only the columns that the file has
    others: dict[str, str]  # by header
    decimal_comma: bool
    is_workbook: bool

    def parsed(self, parsers: Mapping[str, Callable[[str], Any]], findings: Findings) -> dict[str, Any]:
        """The values of those columns that the file has and that can be read. The rest go to `findings`."""
        values = {}
        for name in parsers.keys() & self.cells.keys():
            with findings.at(self.place, name):
                values[name] = parsers[name](self.cells[name])
        return values


def data_rows(table: Table, findings: Findings, merges: Sequence[Merge] = ()) -> Iterator[Line]:
    """The table's rows, without the totals that people put under one."""
    lines: Iterable[Line] = table.rows()
    if merges:
        fill_down(lines := list(lines), merges)
    for line, texts in lines:
        if TOTAL.fullmatch(next(filter(None, texts), "")):
            findings.warn(Location(table.name, line, {}), "", "The row looks like a footer, and is not used.")
        else:
            yield line, texts


def data_tables(tables: Sequence[Table], vocabulary: HeaderSynonyms, findings: Findings) -> Iterator[Table]:
    """The tables, without the covers and pick lists that a workbook has beside its data."""
    has_data = any(table.recognised for table in tables)
    for table in tables:
        if has_data and not table.recognised and len(vocabulary.places(table.headers)) < 2:
            findings.warn(Location(table.name, 0, {}), "", "It lacks the columns, so it is not used.")
        else:
            yield table


def plain_rows(
    job: Job,
    paths: Sequence[Path],
    headers: Mapping[str, str],
    findings: Findings,
    *,
    needed: Sequence[str],
    most_rows: int = limits.ROWS_ONE_BY_ONE,
) -> list[PlainRow]:
    """The rows of a job's files. `headers` gives each column's spellings, as `HeaderSynonyms` takes them."""
    vocabulary = HeaderSynonyms(headers)
    rows = []

    def is_header(texts: Sequence[str]) -> bool:
        return vocabulary.places(texts).keys() >= set(needed) and sum(map(bool, texts)) > 1

    names = [upload.name for upload in job.uploads.all()]
    tables = read_all(paths, names, is_header, most_rows)
    merges = merges_of(paths, names)
    for table in data_tables(tables, vocabulary, findings):
        columns = vocabulary.places(table.headers)
        if lacking := [name.replace("_", " ") for name in needed if name not in columns]:
            raise InputError(
                f"{table.name} has no column for {join_with_and(lacking)}. Its headers are: {', '.join(table.headers)}."
            )
        named = {name: table.headers[at] for name, at in columns.items()}
        others = {}
        for at, header in enumerate(table.headers):
            if at not in columns.values():
                others[header] = at
        for line, texts in data_rows(table, findings, merges.get(table.name, ())):
            own = {name: texts[at] for name, at in columns.items()}
            rest = {header: texts[at] for header, at in others.items()}
            rows.append(PlainRow(Location(table.name, line, named), own, rest, table.decimal_comma, table.is_workbook))
    if not rows:
        raise InputError("The file has no rows below its header.")
    return rows
