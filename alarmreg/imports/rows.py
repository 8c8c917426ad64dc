"""From files to rows of values. This part needs no lock on the site."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from alarmreg.errors import InputError
from alarmreg.imports.columns import Columns
from alarmreg.imports.findings import Findings, Place
from alarmreg.imports.values import Parser, parser_of
from alarmreg.tabular import Table, cells, read_tables

MAX_ROWS = 500_000


@dataclass
class Row:
    place: Place
    values: dict[str, Any]  # only the columns that the file has
    extra: dict[str, str]  # the cells under headers that name no column


@dataclass
class Reader:
    columns: Columns
    findings: Findings
    date_order: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)  # header: column, or "" for an extra field
    understood: dict[str, str] = field(default_factory=dict)  # the same, as it turned out

    def read(self, paths: Sequence[Path], names: Sequence[str]) -> list[Row]:
        rows: list[Row] = []
        for path, name in zip(paths, names, strict=True):
            for table in read_tables(path, recognise=self.is_header, name=name):
                rows += self.rows_of(table, room=MAX_ROWS - len(rows))
        if not rows and not self.findings.errors:
            raise InputError(f"{', '.join(names)} has no rows below its header.")
        return rows

    def column_of(self, header: str) -> str:
        return self.mapping[header] if header in self.mapping else self.columns.recognise(header) or ""

    def is_header(self, texts: Sequence[str]) -> bool:
        return self.columns.key in map(self.column_of, texts)

    def rows_of(self, table: Table, room: int) -> Iterator[Row]:
        targets = self.targets(table)
        headers = {column: header for header, column in targets if column}
        self.understood |= dict(targets)
        lines = []
        for line in table.rows():
            lines.append(line)
            if len(lines) > room:
                raise InputError(f"{table.name} goes past the limit of {MAX_ROWS:,} rows. Import it in parts.")
        parsers = [self.parser(table, *target, [texts[at] for _, texts in lines]) for at, target in enumerate(targets)]
        for number, texts in lines:
            row = Row(Place(table.name, number, headers), {}, {})
            for (header, column), parse, text in zip(targets, parsers, texts, strict=True):
                try:
                    (row.values if column else row.extra)[column or header] = parse(text)
                except InputError as error:
                    self.findings.refused(row.place, column, error)
            yield row

    def targets(self, table: Table) -> list[tuple[str, str]]:
        """Each header and its column. Of two that name one column, the product's own wins; the other is an extra."""
        headers = [header or f"Column {at}" for at, header in enumerate(table.headers, 1)]
        if twice := [header for header in headers if headers.count(header) > 1]:
            raise InputError(f"{table.name} has two columns headed {twice[0]!r}. Rename or remove one.")
        owners: dict[str, list[str]] = {}
        for header in headers:
            owners.setdefault(self.column_of(header), []).append(header)
        if self.columns.key not in owners:
            raise InputError(f"{table.name} has no {self.columns.key} column. Its headers are: {', '.join(headers)}.")
        chosen = {self.owner(table, column, rivals): column for column, rivals in owners.items() if column}
        return [(header, chosen.get(header, "")) for header in headers]

    def owner(self, table: Table, column: str, headers: list[str]) -> str:
        mapped = [header for header in headers if header in self.mapping]
        exact = [header for header in headers if cells.header_key(header) == cells.header_key(column)]
        best = mapped or exact or headers
        if len(best) > 1:
            raise InputError(
                f"{table.name}: both {best[0]!r} and {best[1]!r} could be the {column}. Map or rename one."
            )
        return best[0]

    def parser(self, table: Table, header: str, column: str, texts: list[str]) -> Parser:
        if not column:
            return str
        field = self.columns.fields[column]
        order = self.date_order or (cells.date_order(texts) if field.get_internal_type() == "DateField" else None)
        return parser_of(field, header, decimal_comma=table.decimal_comma, date_order=order)
