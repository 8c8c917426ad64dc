"""One sheet or CSV file of an import: its headers matched to columns, and its rows as values."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, cast

from alarmreg.common.errors import InputError
from alarmreg.imports.ambiguous_headers import resolve_ambiguous_headers
from alarmreg.imports.cell_formats import apply_cell_formats
from alarmreg.imports.column_reader import ColumnReader, samples_of
from alarmreg.imports.findings import UNUSED_COLUMN, ColumnReading, Findings, Location
from alarmreg.imports.grid import Grid
from alarmreg.imports.header_rows import header_rows
from alarmreg.imports.header_synonyms import unit_of
from alarmreg.imports.headers import NEW, OLD, REPEAT, Headers
from alarmreg.imports.row_exclusions import leave_out_disqualified
from alarmreg.imports.schema import EXTRA, LEFT_OUT, TableSchema, spelling
from alarmreg.imports.unit_columns import apply_unit_columns
from alarmreg.imports.value_parsers import UnknownValueError
from alarmreg.tabular import Table, dates
from alarmreg.tabular.cell import Cell, CellParser
from alarmreg.tabular.quantities import Bound
from alarmreg.tabular.questions import Question, question_key

TOTAL = re.compile(r"(grand |sub-?)?totals?:?|\W{3,}", re.IGNORECASE)
FOOTER = re.compile(
    r"((grand |sub-?)?totals?|count|page|end of|notes?|confidential|\d+ (alarms|rows|records)"
    r"|(printed|exported|generated|prepared|checked|reviewed|approved|signed|issued))(\s|:|$)",
    re.IGNORECASE,
)
NUMERIC_DATE = re.compile(r"\d[-/. ]+\d+[-/. ]+\d")
NONE: frozenset[str] = frozenset()


@dataclass(slots=True)
class Row:
    place: Location
    values: dict[str, Any]  # only the columns that the file has, and whose cells can be read
    extra: dict[str, str]  # the cells under headers that name no column
    continues: bool = False  # it has no key of its own, and adds to the row above
    unknowns: tuple[tuple[str, InputError], ...] = ()  # cells that say `TBD`, in columns that defer those
    merged: frozenset[str] = NONE  # columns whose cell is merged with the one above
    struck: frozenset[str] = NONE  # columns whose cell is read as blank, since it is struck through
    cells: list[str] = field(default_factory=list)
    places: Mapping[str, int] = field(default_factory=dict)

    def text(self, column: str) -> str:
        """As it is written. It is blank if the file has no such column."""
        return self.cells[self.places[column]] if column in self.places else ""


class Sheet:
    def __init__(
        self, table: Table, schema: TableSchema, findings: Findings, mapping: Mapping[str, str], date_order: str | None
    ) -> None:
        self.table = table
        self.name = table.name
        self.schema = schema
        self.findings = findings
        self.date_order = date_order
        self._mapping = {spelling(header): name for header, name in mapping.items() if name not in (EXTRA, LEFT_OUT)}
        self.header_rows = header_rows(table, self._column_of, schema.key, schema.group_qualifies)
        self.headers = Headers(self.header_rows.texts, schema, mapping)
        self.grid = Grid([])
        self._explained: set[int] = set()  # unused columns that were asked about, or that give units

    def _column_of(self, header: str) -> str | None:
        mapped = self._mapping.get(spelling(header))
        return mapped or self.schema.recognise(header) or self.schema.fallbacks.column_of(header)

    def place(self, line: int = 0) -> Location:
        return Location(self.name, line, self.headers.by_column)

    def load(self) -> None:
        """Read the cells, and settle which rows and which of two rival columns count."""
        padding = [""] * (len(self.headers.texts) - len(self.table.headers))
        table = replace(self.table, headers=[*self.table.headers, *padding])
        of_header = [row + [""] * (len(table.headers) - len(row)) for row in self.header_rows.below]
        self.grid = Grid([line for line in table.rows() if line[1] not in of_header])
        resolve_ambiguous_headers(self.name, self.headers, self.grid, self.findings)
        apply_cell_formats(self.table, self.headers, self.grid, self.findings)
        leave_out_disqualified(self.name, self.headers, self.grid, self.findings)
        self._explained.update(apply_unit_columns(self.headers, self.grid, self.unit))
        self.read_back({})

    def texts(self, column: str) -> list[str]:
        """The column's cells, in the rows that count."""
        at = self.headers.places.get(column)
        return [] if at is None else self.grid.column(at)

    def unit(self, at: int) -> str:
        header = OLD.sub("", NEW.sub("", REPEAT.sub("", self.headers.texts[at])))
        return self.header_rows.units.get(at) or unit_of(header.strip())

    def ask(
        self,
        topic: str,
        column: str,
        text: str,
        choices: Mapping[str, str],
        *,
        assumed: str = "",
        is_saved: bool = True,
    ) -> str | None:
        """The answer to a question on a whole column, or None while it is open."""
        at = self.headers.places.get(column)
        key = question_key(topic, self.headers.by_column.get(column, column))
        line = 0 if at is None else self.grid.first_line(at)
        return self.findings.ask(self.place(line), column, Question(key, text, choices, assumed, is_saved))

    def unused_places(self) -> list[int]:
        """Of the headers that name no column, and that nobody has mapped."""
        return [at for at, name in enumerate(self.headers.names) if name == EXTRA and not self.headers.is_mapped(at)]

    def ask_of_unused(self, at: int, text: str, choices: Mapping[str, str]) -> str | None:
        """An importer's own question on such a column. It takes the place of asking whether it says which rows count."""
        header = self.headers.texts[at]
        general = self.findings.questions.get(question_key("rows", header))
        if general and (self.findings.given(general[0]) or not general[0].assumed):
            return None
        self.findings.questions.pop(question_key("rows", header), None)
        question = Question(question_key("meaning", header), text, choices)
        answer = self.findings.ask(Location(self.name, self.grid.first_line(at), {}), header, question)
        self._explained.add(at)
        return answer

    def rows(self, parsers: Mapping[str, CellParser] | None = None) -> Iterator[Row]:
        """`parsers` replace those of the schema."""
        readers = self._readers(parsers or {})
        self.read_back(readers)
        names = self.headers.names
        places = self.headers.places
        by_column = self.headers.by_column
        extras = self._extras()
        above: Row | None = None
        for number, texts, is_orphan in self.grid.standing(places[self.schema.key]):
            row = Row(Location(self.name, number, by_column), {}, {}, cells=texts, places=places)
            filled = [(name, text) for name, text in zip(names, texts, strict=True) if text]
            if not filled:
                continue
            if self._is_aside(filled):
                aside = f"{filled[0][1][:60]!r} looks like a heading or a footer: not used."
                self.findings.warn(row.place, "", aside, kind=f"aside in {self.name}")
                above = None
                continue
            if is_orphan:
                message = "The row goes on from one that is left out. Leave it out too, or fill in this cell."
                self.findings.error(row.place, self.schema.key, message)
                continue
            row.extra = {name: texts[at] for at, name in extras.items()}
            self._parse(row, readers)
            self._note_marks(row)
            if above:
                self._join(row, above, {name for name, _ in filled})
            above = row
            yield row

    def _readers(self, parsers: Mapping[str, CellParser]) -> dict[str, ColumnReader]:
        readers = {}
        for name, at in self.headers.places.items():
            if parse := parsers.get(name, self.schema.column(name).parse):
                readers[name] = ColumnReader(self.blank_cell(at), parse, self.findings)
        return readers

    def blank_cell(self, at: int) -> Cell:
        """What the cells of one column have in common."""
        header = self.headers.texts[at]
        shown_order = dates.date_order(filter(NUMERIC_DATE.search, set(self.grid.column(at))))
        return Cell(
            text="",
            header=header,
            unit=self.unit(at),
            decimal_comma=self.table.decimal_comma,
            date_order=cast(dates.DateOrder | None, self.date_order or shown_order),
            is_workbook=self.table.is_workbook,
            counts_from_1904=bool(self.table.looks and self.table.looks.counts_from_1904),
            answer_to=partial(self.findings.answer_to, header=header),
        )

    def _extras(self) -> dict[int, str]:
        """The name of each extra field, by its place. One that may be a loss gets a warning."""
        extras = {}
        for at, (header, name) in enumerate(self.headers.targets):
            if name != EXTRA:
                continue
            extras[at] = self.headers.extra_name(header) if self.schema.keeps_extras else header
            line = self.grid.first_line(at)
            if not line or self.headers.is_mapped(at) or any(at in rivals for rivals in self.headers.rivals.values()):
                continue
            if at in self._explained:
                continue
            if not self.schema.keeps_extras:
                self.findings.warn(
                    Location(self.name, line, {}), header, self.schema.unused_warning, kind=UNUSED_COLUMN
                )
            elif self.headers.is_suspect(header):
                message = "It looks as if it bears on a verdict, but is kept only as an extra field. Map or rename it."
                self.findings.warn(Location(self.name, line, {}), header, message)
        return extras

    def _parse(self, row: Row, readers: Mapping[str, ColumnReader]) -> None:
        for name, at in row.places.items():
            text = row.cells[at]
            value = readers[name].read(text) if name in readers else text
            if isinstance(value, UnknownValueError) and self.schema.column(name).defers_unknowns:
                row.unknowns += ((name, value),)
            elif isinstance(value, InputError):
                self.findings.refused(row.place, name, value)
            elif isinstance(value, Bound):
                row.values[name] = float(value)
                end = self.schema.column(name).in_words(float(value))
                self.findings.warn(row.place, name, f"{text!r} counts at its cautious end, {end}.", kind="band")
            else:
                row.values[name] = value

    def _note_marks(self, row: Row) -> None:
        if merged := self.grid.merged.get(row.place.line):
            row.merged = frozenset(self.headers.names[at] for at in merged)
        if struck := self.grid.blanked.get(row.place.line):
            row.struck = frozenset(self.headers.names[at] for at in struck)

    def _is_aside(self, filled: list[tuple[str, str]]) -> bool:
        """Whether the row's filled cells are a total, a signature, or a heading over the rows below."""
        schema = self.schema
        column, text = filled[0]
        if column in schema.continued:
            return False
        if TOTAL.fullmatch(text):
            return True
        if not schema.skips_headings or len(filled) > 3 or len(self.headers.names) < 3:
            return False
        columns = {name for name, _ in filled}
        if columns <= {EXTRA, LEFT_OUT, *schema.grouping}:
            return True
        if len(filled) > 1:
            has_key = column != schema.key and schema.key in columns
            return bool(FOOTER.match(text)) and not has_key and not schema.resembles(columns)
        is_sentence = len(text.split()) > 2 or text.endswith(":")
        return bool(FOOTER.match(text)) or (is_sentence if column == schema.key else column == self.headers.names[0])

    def _join(self, row: Row, above: Row, filled: set[str]) -> None:
        """A row goes on from the one above if they share a merged key, or if it holds only more of its text."""
        schema = self.schema
        own = filled - row.merged - {EXTRA, LEFT_OUT}
        has_only_text = bool(own) and own <= schema.continued and schema.key not in filled
        shares_key = schema.key in row.merged and row.values.get(schema.key) == above.values.get(schema.key)
        if has_only_text or (shares_key and own.isdisjoint(schema.identity)):
            row.values |= {name: above.values[name] for name in schema.identity if name in above.values}
            row.continues = True
        elif shares_key:
            row.continues = all(row.values.get(name) == above.values.get(name) for name in schema.identity)

    def read_back(self, readers: Mapping[str, ColumnReader]) -> None:
        """Note what each header was taken for, with samples. Of several sheets with one header, the first speaks."""
        for at, (header, name) in enumerate(self.headers.targets):
            earlier = self.findings.columns.get(header)
            if earlier and earlier.samples and (name not in readers or earlier.samples[0]["meaning"]):
                continue
            samples = samples_of(self.grid.column(at), self.schema.column(name), readers.get(name))
            if samples or not earlier:
                self.findings.columns[header] = ColumnReading(header, name, self.schema.label(name), samples)
