"""From files to rows of values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from django.db import models

from alarmreg.errors import InputError
from alarmreg.imports.columns import CLAIM_FIELDS, EXTRA, LEFT_OUT, SPAR_H_PARTS, Columns
from alarmreg.imports.findings import Findings, Place
from alarmreg.imports.headers import Headers
from alarmreg.imports.merges import Line, Merge, fill_down, merges_of
from alarmreg.imports.plain_tables import TOTAL
from alarmreg.imports.values import Parser, UnknownValueError, parser_of
from alarmreg.tabular import Table, cells, limits, read_all

SAMPLES = 3
FOOTER = re.compile(
    r"((grand |sub-?)?totals?|count|page|end of|notes?|confidential|\d+ (alarms|rows|records)"
    r"|(printed|exported|generated|prepared|checked|reviewed|approved|signed|issued))(\s|:|$)",
    re.IGNORECASE,
)
UNIT = re.compile(
    r"[(\[]?(m?s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|months|years|%|y/n|[-–—])[)\]]?|", re.IGNORECASE
)


class UnmappedError(InputError):
    """The headers leave open which column is which."""


def is_units_row(texts: list[str], key_at: int) -> bool:
    """A second line of the header, with the unit of each column."""
    return not texts[key_at] and all(map(UNIT.fullmatch, texts))


@dataclass(slots=True)
class Row:
    place: Place
    values: dict[str, Any]  # only the columns that the file has
    extra: dict[str, str]  # the cells under headers that name no column
    continues: bool = False  # it has no key of its own, and adds to the row above
    unknowns: tuple[tuple[str, InputError], ...] = ()  # cells that are errors only if the row has a claim


@dataclass
class Reader:
    columns: Columns
    findings: Findings
    date_order: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)  # header: column, EXTRA or LEFT_OUT
    understood: dict[str, str] = field(default_factory=dict)  # the same, as it turned out
    samples: dict[str, list[str]] = field(default_factory=dict)  # header: its first few cells

    def read(self, paths: Sequence[Path], names: Sequence[str]) -> list[Row]:
        tables = self.usable(read_all(paths, names, self.is_header, limits.ROWS_OF_RECORDS))
        merges = merges_of(paths, names)
        rows = [row for table, headers in tables for row in self.rows_of(table, headers, merges.get(table.name, ()))]
        if not rows and not self.findings.errors:
            raise InputError(f"{', '.join(names)} has no rows below its header.")
        return rows

    def is_header(self, texts: Sequence[str]) -> bool:
        return sum(map(bool, texts)) > 1 and Headers(texts, self.columns, self.mapping).has_key

    def usable(self, tables: list[Table]) -> list[tuple[Table, Headers]]:
        """Without the covers, histories and pick lists that a workbook has beside its data."""
        read = [(table, Headers(table.headers, self.columns, self.mapping)) for table in tables]
        has_data = any(headers.has_key for _, headers in read)
        usable, doubts = [], []
        for table, headers in read:
            if has_data and not headers.has_key and not self.columns.resembles(headers.by_column):
                unused = f"It has no {self.columns.key} column, so it is not used."
                self.findings.warn(Place(table.name, 1, {}), "", unused)
                continue
            usable.append((table, headers))
            if table.guessed_encoding:
                guess = f"The text was taken to be {table.guessed_encoding}. If it reads wrongly, save it as UTF-8."
                self.findings.warn(Place(table.name, 0, {}), "", guess)
            self.understood |= dict(headers.targets)
            self.note_samples(table, headers)
            doubts += [f"{table.name}: {doubt}" for doubt in headers.doubts]
            if not headers.has_key:
                found = ", ".join(header for header, _ in headers.targets)
                doubts.append(f"{table.name} has no {self.columns.key} column. Its headers are: {found}.")
        if doubts:
            raise UnmappedError("\n".join(doubts))
        return usable

    def note_samples(self, table: Table, headers: Headers) -> None:
        top = next((batch.frame.head(50) for batch in table.batches()), None)
        for at, (header, _) in enumerate(headers.targets):
            texts = dict.fromkeys(filter(None, top[str(at)])) if top is not None else {}
            self.samples.setdefault(header, [text[:40].replace("\0", "") for text in islice(texts, SAMPLES)])

    def rows_of(self, table: Table, headers: Headers, merges: Sequence[Merge]) -> Iterator[Row]:
        lines = list(table.rows())
        names = [column for _, column in headers.targets]
        units = lines.pop(0)[1] if lines and is_units_row(lines[0][1], names.index(self.columns.key)) else []
        merged, parsers = fill_down(lines, merges), list(self.parsers(table, headers, units, lines))
        above: Row | None = None
        for number, texts in lines:
            row = Row(Place(table.name, number, headers.by_column), {}, {})
            filled = [(column, text) for column, text in zip(names, texts, strict=True) if text]
            if self.is_aside(filled, names):
                self.findings.warn(row.place, "", f"{filled[0][1][:60]!r} looks like a heading or a footer: not used.")
                above = None
                continue
            for at, name, is_extra, parse in parsers:
                try:
                    (row.extra if is_extra else row.values)[name] = parse(texts[at])
                except InputError as error:
                    if isinstance(error, UnknownValueError) and (name in CLAIM_FIELDS or name in SPAR_H_PARTS):
                        row.unknowns += ((name, error.with_traceback(None)),)
                    else:
                        self.findings.refused(row.place, name, error)
            if above:
                self.join(row, above, [column for column, _ in filled], {names[at] for at in merged.get(number, ())})
            yield (above := row)

    def is_aside(self, filled: list[tuple[str, str]], names: list[str]) -> bool:
        """Whether the row's filled cells are a total, a signature, or a heading over the rows below."""
        column, text = filled[0]
        if column in self.columns.continued:
            return False
        if TOTAL.fullmatch(text):
            return True
        if len(filled) > 3 or len(names) < 3:
            return False
        if len(filled) > 1:
            has_key = column != self.columns.key and self.columns.key in dict(filled)
            return bool(FOOTER.match(text)) and not has_key and not self.columns.resembles(dict(filled))
        is_sentence = len(text.split()) > 2 or text.endswith(":")
        return bool(FOOTER.match(text)) or (is_sentence if column == self.columns.key else column == names[0])

    def join(self, row: Row, above: Row, filled: list[str], merged: set[str]) -> None:
        """A row goes on from the one above if they share a merged key, or if it holds only more of its text."""
        identity, continued = self.columns.identity, self.columns.continued
        own = set(filled) - merged - {EXTRA, LEFT_OUT}
        has_only_text = own <= continued and bool(own) and self.columns.key not in filled
        if has_only_text or (self.columns.key in merged and own.isdisjoint(identity)):
            row.values |= {name: above.values[name] for name in identity if name in above.values}
            row.continues = True
        elif self.columns.key in merged:
            row.continues = all(row.values.get(name) == above.values.get(name) for name in identity)

    def parsers(
        self, table: Table, headers: Headers, units: list[str], lines: list[Line]
    ) -> Iterator[tuple[int, str, bool, Parser]]:
        """For each column in use: its place, its name, whether it is an extra field, and its parser."""
        for at, (header, column) in enumerate(headers.targets):
            if column == EXTRA:
                if headers.is_suspect(header) and any(texts[at] for _, texts in lines):
                    message = (
                        "It looks as if it bears on a verdict, but is kept only as an extra field. Map or rename it."
                    )
                    self.findings.warn(Place(table.name, lines[0][0], {}), header, message)
                yield at, headers.extra_name(header), True, str
            elif column != LEFT_OUT:
                kind, order = self.columns.fields[column], self.date_order
                if isinstance(kind, models.DateField) and not order:
                    order = cells.date_order([texts[at] for _, texts in lines])
                unit = f" ({units[at].strip('()[]')})" if units and units[at].strip("()[]-–—") else ""
                parse = parser_of(
                    kind,
                    header + unit,
                    decimal_comma=table.decimal_comma,
                    date_order=order,
                    is_workbook=table.is_workbook,
                )
                # Cells repeat, but two rows must not share a list.
                yield at, column, False, parse if isinstance(kind, models.JSONField) else lru_cache(1000)(parse)
