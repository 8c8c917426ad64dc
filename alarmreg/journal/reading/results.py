"""What comes of reading a journal file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import polars as pl
from pydantic import BaseModel

from alarmreg.common.spans import Span
from alarmreg.journal.coverage import covered, covering_times
from alarmreg.journal.events import IMPLAUSIBLE_TIME, Journal
from alarmreg.journal.reading.layout import Layout


class Rejection(BaseModel):
    cause: str
    rows: int
    lines: list[int]  # the first of them, up to `skipped_rows.MAX_LINES`
    example: str  # the first row's text


class Summary(BaseModel):
    """The account of one file's rows.

    `rows`, all that stand below the header, is the sum of `used`, `ignored` and `rejected`.
    """

    name: str
    layout: str
    rows: int
    used: dict[str, int]  # rows, by the kind of event
    ignored: dict[str, int]  # by reason
    rejected: list[Rejection]
    events: int  # more than the rows used where one row is a whole occurrence
    equal_rows: int  # events that repeat an earlier one exactly; they are kept
    unknown_words: dict[str, int]  # their rows are used, as `other`
    first: datetime | None
    last: datetime | None
    gaps: list[Span]
    warnings: list[str]


class SampleCell(BaseModel):
    cell: str
    meaning: str


class ColumnReading(BaseModel):
    header: str
    column: str  # its role, or "" if it is not read
    label: str
    samples: list[SampleCell]


@dataclass(frozen=True)
class JournalFile:
    """One CSV file or one sheet."""

    name: str
    layout: Layout
    events: pl.DataFrame  # SCHEMA, `console`, DETAILS if asked for, and optional columns where needed; oldest first
    coverage: tuple[Span, ...]  # of the file as a whole; `journals` has each console's
    summary: Summary
    declared: tuple[datetime | None, datetime | None] = (None, None)
    columns: Sequence[ColumnReading] = ()  # if details were asked for
    short_tags: Mapping[str, str] = field(default_factory=dict)  # by the whole tag, where the layout shortens them

    def journals(self, *, default: str = "") -> dict[str, Journal]:
        """The file's journal for each console.

        Each console is covered by its own rows only: one whose feed has died is not calm because others talk.
        """
        parts = split_by_console(self.events, default)
        journals = {}
        for name, events in parts.items():
            spans = self.coverage if len(parts) == 1 else covered(covering_times(events), *self.declared)
            journals[name] = Journal(events.drop(IMPLAUSIBLE_TIME, strict=False), spans)
        return journals


def split_by_console(events: pl.DataFrame, default: str) -> dict[str, pl.DataFrame]:
    """The events by console name.

    A file without rows is still `default`'s, since a declared range can say that nothing happened.
    """
    consoles = events["console"]
    spellings = [None] if consoles.null_count() == events.height else consoles.unique().to_list()
    names = {}
    for spelling in sorted(spellings, key=str, reverse=True):
        name = spelling or default
        names[name.casefold()] = name
    if len(names) == 1:
        return dict.fromkeys(names.values(), events.drop("console"))
    if len(names) < len(spellings):
        one_spelling = {name or "": names[(name or default).casefold()] for name in spellings}
        events = events.with_columns(consoles.cast(pl.String).fill_null("").replace_strict(one_spelling))
    parts = events.partition_by("console", as_dict=True, include_key=False)
    return {name or default: part for (name,), part in parts.items()}
