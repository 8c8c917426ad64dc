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
from alarmreg.imports.row_exclusions import exclude_flagged_rows
from alarmreg.imports.schema import EXTRA, LEFT_OUT, TableSchema, normalize_header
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
    """One row of a sheet, with its cells parsed."""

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
        """The cell as it is written. It is blank if the file has no such column."""
        return self.cells[self.places[column]] if column in self.places else ""


class Sheet:
    """One sheet or CSV file, read by a schema."""

    def __init__(
        self, table: Table, schema: TableSchema, findings: Findings, mapping: Mapping[str, str], date_order: str | None
    ) -> None:
        self.table = table
        self.name = table.name
        self.schema = schema
        self.findings = findings
        self.date_order = date_order
        self._mapping = {}
        for header, name in mapping.items():
            if name not in (EXTRA, LEFT_OUT):
                self._mapping[normalize_header(header)] = name
        self.header_rows = header_rows(table, self._column_of, schema.key, schema.group_qualifies)
        self.headers = Headers(self.header_rows.texts, schema, mapping)
        self.grid = Grid([])
        self._explained: set[int] = set()  # unused columns that were asked about, or that give units

    def _column_of(self, header: str) -> str | None:
        mapped = self._mapping.get(normalize_header(header))
        return mapped or self.schema.recognise(header) or self.schema.fallbacks.column_of(header)

    def place(self, line: int = 0) -> Location:
        return Location(self.name, line, self.headers.by_column)

    def load(self) -> None:
        """Read the cells, and settle which rows and which of two rival columns count."""
        padding = [""] * (len(self.headers.texts) - len(self.table.headers))
        table = replace(self.table, headers=[*self.table.headers, *padding])
        rows_of_header = []
        for row in self.header_rows.below:
            rows_of_header.append(row + [""] * (len(table.headers) - len(row)))
        self.grid = Grid([line for line in table.rows() if line[1] not in rows_of_header])
        resolve_ambiguous_headers(self.name, self.headers, self.grid, self.findings)
        apply_cell_formats(self.table, self.headers, self.grid, self.findings)
        exclude_flagged_rows(self.name, self.headers, self.grid, self.findings)
        self._explained.update(apply_unit_columns(self.headers, self.grid, self.unit))
        self.record_readings({})

    def texts(self, column: str) -> list[str]:
        """The column's cells, in the rows that count."""
        index = self.headers.places.get(column)
        return [] if index is None else self.grid.column(index)

    def unit(self, index: int) -> str:
        header = OLD.sub("", NEW.sub("", REPEAT.sub("", self.headers.texts[index])))
        return self.header_rows.units.get(index) or unit_of(header.strip())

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
        index = self.headers.places.get(column)
        key = question_key(topic, self.headers.by_column.get(column, column))
        line = 0 if index is None else self.grid.first_line(index)
        return self.findings.ask(self.place(line), column, Question(key, text, choices, assumed, is_saved))

    def keep_as_extra(self, index: int) -> None:
        """Take back what a header was read as, now that its cells show it to mean something else."""
        self.headers.names[index] = EXTRA
        self.findings.columns.pop(self.headers.texts[index], None)

    def unused_places(self) -> list[int]:
        """The places of the headers that name no column, and that nobody has mapped."""
        places = []
        for index, name in enumerate(self.headers.names):
            if name == EXTRA and not self.headers.is_mapped(index):
                places.append(index)
        return places

    def ask_about_unused(self, index: int, text: str, choices: Mapping[str, str]) -> str | None:
        """Ask an importer's own question on an unused column, in place of asking whether it says which rows count."""
        header = self.headers.texts[index]
        general = self.findings.questions.get(question_key("rows", header))
        if general and (self.findings.given(general[0]) or not general[0].assumed):
            return None
        self.findings.questions.pop(question_key("rows", header), None)
        question = Question(question_key("meaning", header), text, choices)
        answer = self.findings.ask(Location(self.name, self.grid.first_line(index), {}), header, question)
        self._explained.add(index)
        return answer

    def rows(self, parsers: Mapping[str, CellParser] | None = None) -> Iterator[Row]:
        """Each row that holds a record, parsed. `parsers` replace those of the schema."""
        readers = self._readers(parsers or {})
        self.record_readings(readers)
        names = self.headers.names
        places = self.headers.places
        by_column = self.headers.by_column
        extras = self._extras()
        above: Row | None = None
        for number, texts, is_orphan in self.grid.rows_with_orphans(places[self.schema.key]):
            row = Row(Location(self.name, number, by_column), {}, {}, cells=texts, places=places)
            filled = [(name, text) for name, text in zip(names, texts, strict=True) if text]
            if not filled:
                continue
            if self._is_heading_or_footer(filled):
                aside = f"{filled[0][1][:60]!r} looks like a heading or a footer: not used."
                self.findings.warn(row.place, "", aside, kind=f"aside in {self.name}")
                above = None
                continue
            if is_orphan:
                message = "The row goes on from one that is left out. Leave it out too, or fill in this cell."
                self.findings.error(row.place, self.schema.key, message)
                continue
            row.extra = {name: texts[index] for index, name in extras.items()}
            self._parse(row, readers)
            self._note_merged_and_struck(row)
            if above:
                self._join(row, above, {name for name, _ in filled})
            above = row
            yield row

    def _readers(self, parsers: Mapping[str, CellParser]) -> dict[str, ColumnReader]:
        readers = {}
        for name, index in self.headers.places.items():
            if parse := parsers.get(name, self.schema.column(name).parse):
                readers[name] = ColumnReader(self.blank_cell(index), parse, self.findings)
        return readers

    def blank_cell(self, index: int) -> Cell:
        """What the cells of one column have in common."""
        header = self.headers.texts[index]
        shown_order = dates.date_order(filter(NUMERIC_DATE.search, set(self.grid.column(index))))
        return Cell(
            text="",
            header=header,
            unit=self.unit(index),
            decimal_comma=self.table.decimal_comma,
            date_order=cast(dates.DateOrder | None, self.date_order or shown_order),
            is_workbook=self.table.is_workbook,
            counts_from_1904=bool(self.table.formats and self.table.formats.counts_from_1904),
            answer_to=partial(self.findings.answer_to, header=header),
        )

    def _extras(self) -> dict[int, str]:
        """The name of each extra field, by its place. One that may be a loss gets a warning."""
        extras = {}
        for index, (header, name) in enumerate(self.headers.targets):
            if name != EXTRA:
                continue
            extras[index] = self.headers.extra_name(header) if self.schema.keeps_extras else header
            line = self.grid.first_line(index)
            if (
                not line
                or self.headers.is_mapped(index)
                or any(index in rivals for rivals in self.headers.rivals.values())
            ):
                continue
            if index in self._explained:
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
        for name, index in row.places.items():
            text = row.cells[index]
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

    def _note_merged_and_struck(self, row: Row) -> None:
        if merged := self.grid.merged.get(row.place.line):
            row.merged = frozenset(self.headers.names[index] for index in merged)
        if struck := self.grid.blanked.get(row.place.line):
            row.struck = frozenset(self.headers.names[index] for index in struck)

    def _is_heading_or_footer(self, filled: list[tuple[str, str]]) -> bool:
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
        """Mark the row as a continuation of the one above, if they share a merged key or it holds only more text."""
        schema = self.schema
        own = filled - row.merged - {EXTRA, LEFT_OUT}
        has_only_text = bool(own) and own <= schema.continued and schema.key not in filled
        shares_key = schema.key in row.merged and row.values.get(schema.key) == above.values.get(schema.key)
        if has_only_text or (shares_key and own.isdisjoint(schema.identity)):
            for name in schema.identity:
                if name in above.values:
                    row.values[name] = above.values[name]
            row.continues = True
        elif shares_key:
            row.continues = self._identity(row) == self._identity(above)

    def _identity(self, row: Row) -> list[Any]:
        return [row.values.get(name) for name in self.schema.identity]

    def record_readings(self, readers: Mapping[str, ColumnReader]) -> None:
        """Note what each header was taken for, with samples. Of several sheets with one header, the first speaks."""
        for index, (header, name) in enumerate(self.headers.targets):
            earlier = self.findings.columns.get(header)
            if earlier and earlier.samples and _says_enough(earlier, is_parsed_now=name in readers):
                continue
            samples = samples_of(self.grid.column(index), self.schema.column(name), readers.get(name))
            if samples or not earlier:
                self.findings.columns[header] = ColumnReading(header, name, self.schema.label(name), samples)


def _says_enough(earlier: ColumnReading, *, is_parsed_now: bool) -> bool:
    """Whether the samples that a column has are as good as new ones. Those without a meaning give way to parsed ones."""
    return bool(earlier.samples[0]["meaning"]) or not is_parsed_now
