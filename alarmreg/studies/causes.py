"""Sheets with more about the cause than one column and its frequency: `Cause 2`, or `Number of pumps`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from alarmreg.imports.reader import Row, Sheet
from alarmreg.imports.schema import EXTRA, Column, TableSchema
from alarmreg.imports.value_parsers import optional
from alarmreg.tabular import quantities

EVENT = "initiating_event"
FREQUENCY = "initiating_per_year"
FURTHER = re.compile(rf"({EVENT}|{FREQUENCY})_(\d+)")
# The number of `Cause 2`, `IE2 frequency` and `Frequency #2`, but not of `Frequency 1/yr`.
NUMBER = re.compile(
    r"(?:cause|event|initiator|\bief?|freq(?:uency)?|likelihood|\))(\s*#?(\d\d?))(?![\d/.^]| ?(?:in|per) )",
    re.IGNORECASE,
)
MULTIPLIER = re.compile(
    r"(no\.?|number|#) of (?!ipl|layer|safeguard|people|person|fatal|credit).+|quantity|qty|multiplier"
    r"|(opportunities|demands|operations|batches|transfers|tasks)\b.*",
    re.IGNORECASE,
)


def further_cause_column(name: str, schema: TableSchema) -> tuple[str, Column] | None:
    found = FURTHER.fullmatch(name)
    if not found:
        return None
    first = schema.fields[found[1]]
    return name, replace(first, label=f"{first.label} {found[2]}")


def with_numbered_causes(headers: Sequence[str], names: Sequence[str], schema: TableSchema) -> list[str]:
    """The columns' names, with `Cause 1` as the initiating event and `Cause 2` as a further one."""
    numbered = {}
    for at, header in enumerate(headers):
        found = NUMBER.search(header)
        if found and names[at] in (EXTRA, EVENT, FREQUENCY):
            bare = header[: found.start(1)] + header[found.end(1) :]
            column = schema.vocabulary.column_of(bare) or schema.fallbacks.column_of(bare)
            if column in (EVENT, FREQUENCY):
                numbered[at] = (column, int(found[2]))
    renamed = list(names)
    for at, (column, number) in numbered.items():
        if number == 1:
            renamed[at] = column
        elif (EVENT, number) in numbered.values():
            renamed[at] = f"{column}_{number}"
    return renamed


class CauseReader:
    """Reads a sheet's further causes, and the columns that multiply its initiating frequency."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        places = sheet.headers.places
        self.numbers = []  # of the further causes
        for name in places:
            found = FURTHER.fullmatch(name)
            if found and found[1] == EVENT:
                self.numbers.append(found[2])
        self.multipliers = self.confirmed_multipliers() if FREQUENCY in places else []

    def confirmed_multipliers(self) -> list[str]:
        """The headers of the columns by which the user says that the initiating frequency is multiplied.

        Six pumps fail six times as often as one. The sheet's frequency may be for one, or for all.
        """
        columns = []
        for at in self.sheet.unused_places():
            header = self.sheet.headers.texts[at]
            is_beside = abs(at - self.sheet.headers.places[FREQUENCY]) == 1
            has_counts = any(text[:1].isdigit() and text != "1" for text in self.sheet.grid.column(at))
            if not (is_beside and has_counts and MULTIPLIER.fullmatch(header)):
                continue
            question = f"Is the initiating frequency to be multiplied by {header!r}?"
            choices = {"multiply": "Yes: the frequency is for one of them", "ignore": "No: it is for all of them"}
            if self.sheet.ask_about_unused(at, question, choices) == "multiply":
                columns.append(header)
        return columns

    def multiply(self, row: Row) -> None:
        for header in self.multipliers:
            cell = self.sheet.blank_cell(self.sheet.headers.texts.index(header)).but(text=row.extra[header])
            with self.sheet.findings.at(row.place, header):
                count = optional(quantities.number)(cell)
                if count and row.values.get(FREQUENCY):
                    row.values[FREQUENCY] *= count

    def further_causes(self, row: Row) -> Iterator[dict[str, Any]]:
        """The event and the frequency of each further cause in the row.

        A frequency that stands alone after all the causes is that of each.
        """
        for number in self.numbers:
            event = f"{EVENT}_{number}"
            frequency = f"{FREQUENCY}_{number}"
            if frequency not in row.places and row.places.get(FREQUENCY, 0) > row.places[event]:
                frequency = FREQUENCY
            if row.values.get(event) or (frequency != FREQUENCY and row.values.get(frequency)):
                yield {EVENT: row.values.get(event) or f"Cause {number}", FREQUENCY: row.values.get(frequency)}
