"""What an importer expects of a table: its columns, what teams call them, and how each is read."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from alarmreg.common.formatting import as_text
from alarmreg.imports.header_synonyms import HeaderSynonyms
from alarmreg.tabular import limits
from alarmreg.tabular.cell import CellParser
from alarmreg.tabular.quantities import Measure
from alarmreg.tabular.text_parsers import header_key

EXTRA = ""  # a header that stands for no column
LEFT_OUT = "ignore"  # one that the user has chosen not to import
EXTRA_SUFFIX = " (extra)"


def normalize_header(header: str) -> str:
    """A header's key. Headers that differ only in case, spaces or punctuation have the same one."""
    return header_key(header) or header


@dataclass(frozen=True)
class Column:
    """One column that an importer reads."""

    label: str
    spellings: str = ""  # other headers for it, with a bar between
    fallbacks: str = ""  # vaguer ones, which count only in a sheet that has no better
    parse: CellParser | None = None  # without one, the value is the text
    unit: str = ""  # follows the value in the preview
    show: Callable[[Any], str] | None = None  # puts a value into words, where its text and unit will not do
    is_minor: bool = False  # it bears on no verdict, so a doubt about it never holds up an import
    defers_unknowns: bool = False  # `TBD` goes to `Row.unknowns`, for the importer to judge

    def in_words(self, value: Any) -> str:
        if value in (None, "", [], {}):
            return "blank"
        if self.show:
            return self.show(value)
        if isinstance(value, Measure):
            return f"{as_text(value.amount)} {value.unit}"
        text = f"{value:.6g}" if isinstance(value, float) and self.unit else as_text(value)
        return f"{text} {self.unit}".strip()


@dataclass(frozen=True)
class TableSchema:
    """The columns of one kind of table, and how its sheets are told from others."""

    kind: str  # of the job
    title: str
    key: str  # the column that every record needs
    fields: Mapping[str, Column]
    needed: tuple[str, ...] = ()  # further columns that a sheet must have
    qualifiers: tuple[str, ...] = ()  # with the key, these tell one record from another
    continued: frozenset[str] = frozenset()  # text that may go on in the rows below
    telling: frozenset[str] = frozenset()  # columns that a cover sheet or a footer would not fill
    grouping: frozenset[str] = frozenset()  # columns that a heading over a group of rows may fill
    revisable: frozenset[str] = frozenset()  # columns that a workbook may have twice, as existing and new
    plain_extras: frozenset[str] = frozenset()  # columns whose name an extra field may have, without a suffix
    # For columns that cannot be listed, such as `IPL 3 PFD`: a header's name and column. It must know the name too.
    family: Callable[[str], tuple[str, Column] | None] | None = None
    offered: tuple[str, ...] = ()  # names of the family that the mapping page lists
    # Where a header's meaning depends on the others: from the headers and the names found for them, better names.
    rename: Callable[[Sequence[str], Sequence[str]], Sequence[str]] | None = None
    # Whether a group such as `Proposed` must stay in a header below it, although that header would do alone.
    group_qualifies: Callable[[str, str], bool] | None = None
    is_data: Callable[[Collection[str]], bool] | None = None  # a further test of a sheet's columns
    needs: str = ""  # that test in words
    keeps_extras: bool = False
    unused_warning: str = "The column is not used."
    skips_headings: bool = True  # otherwise only totals are skipped
    blanks_struck_cells: bool = False  # instead of asking; the importer must then look at `Row.struck`
    most_rows: int = limits.ROWS_ONE_BY_ONE

    @property
    def identity(self) -> tuple[str, ...]:
        return (self.key, *self.qualifiers)

    @property
    def synonyms(self) -> dict[str, str]:
        return {name: column.spellings for name, column in self.fields.items()}

    @cached_property
    def vocabulary(self) -> HeaderSynonyms:
        spellings = {}
        for name, column in self.fields.items():
            spellings[name] = f"{column.spellings}|{column.label}"
        return HeaderSynonyms(spellings)

    @cached_property
    def fallbacks(self) -> HeaderSynonyms:
        spellings = {}
        for name, column in self.fields.items():
            if column.fallbacks:
                spellings[name] = column.fallbacks
        return HeaderSynonyms(spellings)

    def recognise(self, header: str) -> str | None:
        """The column that a header names, other than by a fallback."""
        if header.endswith(EXTRA_SUFFIX):
            return None
        if name := self.vocabulary.column_of(header):
            return name
        found = self.family(header) if self.family else None
        return found[0] if found else None

    def has(self, name: str) -> bool:
        found = self.family(name) if self.family else None
        return name in self.fields or (found is not None and found[0] == name)

    def column(self, name: str) -> Column:
        if name in self.fields:
            return self.fields[name]
        found = self.family(name) if self.family else None
        return found[1] if found else Column(name)

    def label(self, name: str) -> str:
        if name == EXTRA:
            return "Kept as an extra field" if self.keeps_extras else "Not used"
        return "Left out" if name == LEFT_OUT else self.column(name).label

    def targets(self, others: Iterable[str] = ()) -> dict[str, str]:
        """What a header can be mapped to, with its label."""
        names = [EXTRA, LEFT_OUT, *self.fields, *self.offered, *others]
        return {name: self.label(name) for name in names}

    def resembles(self, names: Iterable[str]) -> bool:
        """Whether these columns look like data."""
        found = self.telling.intersection(names) if self.telling else set(names) - {EXTRA, LEFT_OUT}
        return len(found) > 1


SCHEMAS: dict[str, TableSchema] = {}  # by kind; `imports.jobs.handles_table` fills it
