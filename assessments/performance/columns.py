"""What a table is: one description, from which the page, the REST route and the workbook's sheet are all made."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import polars as pl

from alarmreg.journal.events import columns_in
from alarmreg.names import AlarmKey
from alarmreg.register.thresholds import Thresholds
from assessments.performance.console_range import ConsoleRange

Kind = Literal["alarm", "tag", "text", "term", "count", "figure", "flag", "time", "period", "day", "month"]
Row = dict[str, Any]


class Column(NamedTuple):
    """One column of a `Table`."""

    key: str  # for an alarm, what stands before `tag` and `condition`
    label: str
    kind: Kind
    meaning: str = ""
    on_page: bool = True  # the API and the workbook have room for more
    is_optional: bool = False  # a page or a PDF leaves it out if no row has a value


@dataclass(frozen=True)
class Table:
    """A table's description, and the function that gives its rows."""

    name: str
    title: str
    about: str  # the fields of `Thresholds` may stand in braces
    columns: tuple[Column, ...]
    frame: Callable[..., pl.DataFrame]  # of a `ConsoleRange`, and of any choices that the table takes
    needs_returns: bool = False
    needs_shifts: bool = False
    needs_designs: bool = False  # it is left out where no alarm is suppressed by design
    details: str = ""  # the rest of its rule, for the manual and the REST reference

    def described_in_full(self, thresholds: Thresholds) -> str:
        about = self.about.format(**thresholds.model_dump())
        return f"{about} {self.details}".strip()

    @property
    def on_page(self) -> list[Column]:
        return [column for column in self.columns if column.on_page]

    def applies_to(self, console_range: ConsoleRange) -> bool:
        if self.needs_shifts and not console_range.site.shifts:
            return False
        return not self.needs_designs or bool(console_range.designs)

    def rows(self, study: ConsoleRange, **choices: Any) -> "Rows":
        unknown = study.why_unknown(needs_returns=self.needs_returns, needs_shifts=self.needs_shifts)
        return Rows(self, study, pl.DataFrame() if unknown else self.frame(study, **choices), unknown)


@dataclass(frozen=True)
class Rows:
    """A table's rows, for a paginator. Only those that are asked for are looked up in the register."""

    table: Table
    study: ConsoleRange
    frame: pl.DataFrame
    unknown: str  # why there are no rows, if that is not because there is nothing to list

    def __len__(self) -> int:
        return self.frame.height

    def __iter__(self) -> Iterator[Row]:
        return iter(self[:])

    def __getitem__(self, part: slice) -> list[Row]:
        """Some of the rows. Beside each `tag` and `condition` is the register's `entry` for that alarm, or None."""
        if not isinstance(part, slice):  # a template tries an index before an attribute
            raise TypeError("Rows are taken in slices.")
        rows = self.frame[part].to_dicts()
        for column in self.table.columns:
            if column.kind != "alarm":
                continue
            prefix = column.key
            keys = [AlarmKey(row[f"{prefix}tag"], row[f"{prefix}condition"]) for row in rows]
            entries = self.study.entries(keys)
            for row, key in zip(rows, keys, strict=True):
                row[f"{prefix}entry"] = entries.get(key)
        return rows

    @cached_property
    def on_page(self) -> list[Column]:
        """The columns that a page or a PDF shows of these rows."""
        return [column for column in self.table.on_page if not column.is_optional or self._has_values(column)]

    def _has_values(self, column: Column) -> bool:
        return bool(self) and self.frame[column.key].count() > 0

    @property
    def about(self) -> str:
        return self.table.about.format(**self.study.policy.thresholds.model_dump())

    @cached_property
    def alarms(self) -> int | None:
        """How many different alarms are listed, or tags if the table has a row for each of those."""
        if self.unknown:
            return None
        return self.frame.n_unique(columns_in(self.frame, ["tag", "condition"]))
