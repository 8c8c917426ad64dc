"""Tables whose columns are few and fixed: tests, scenarios and DCS settings."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from alarmreg.core.models import Job
from alarmreg.display import listed
from alarmreg.errors import InputError
from alarmreg.imports.findings import Findings, Place
from alarmreg.tabular import Table, cells, read_tables

LAST_WORD_UNIT = re.compile(
    r"[\s,_/]+(?:in\s+)?(m?s|sec(?:ond)?s?|min(?:ute)?s?|h|hrs?|hours?|days|weeks|months|years)$", re.IGNORECASE
)
FOOTER = re.compile(r"(grand |sub)?totals?:?|\W{3,}", re.IGNORECASE)

Headers = Mapping[str, str]  # column: what files call it, with a bar between, the best first


@dataclass(frozen=True)
class PlainRow:
    place: Place
    cells: dict[str, str]  # only the columns that the file has
    others: dict[str, str]  # by header
    decimal_comma: bool

    def parsed(self, parsers: Mapping[str, Callable[[str], Any]], findings: Findings) -> dict[str, Any]:
        """The values of those columns that the file has and that can be read. The rest go to `findings`."""
        values = {}
        for name in parsers.keys() & self.cells.keys():
            with findings.at(self.place, name):
                values[name] = parsers[name](self.cells[name])
        return values


def columns_of(texts: Sequence[str], headers: Headers) -> dict[str, int]:
    """Where each column stands. A unit or a language in brackets is no part of a header."""
    keys = [cells.header_key(re.sub(r"\s*[\[(].*", "", text)) for text in texts]
    wanted = {name: map(cells.header_key, [*spellings.split("|"), name]) for name, spellings in headers.items()}
    found = {name: [keys.index(key) for key in spellings if key in keys] for name, spellings in wanted.items()}
    return {name: places[0] for name, places in found.items() if places}


def bracketed(header: str) -> str:
    """A header's unit: what it has in brackets, or else a last word that is a length of time."""
    match = re.search(r"[(\[]([^()\[\]]*)[)\]]", header) or LAST_WORD_UNIT.search(header)
    return match[1].strip() if match else ""


def with_time_unit(text: str, header: str) -> str:
    """A bare number is in its header's unit. A unit that is no length of time is then refused with the cell."""
    return f"{text} {bracketed(header)}".strip() if re.fullmatch(r"[\d.,]+", text) else text


def data_rows(table: Table, findings: Findings) -> Iterator[tuple[int, list[str]]]:
    """The table's rows, without the totals that people put under one."""
    for line, texts in table.rows():
        if FOOTER.fullmatch(next(filter(None, texts), "")):
            findings.warn(Place(table.name, line, {}), "", "The row looks like a footer, and is not used.")
        else:
            yield line, texts


def plain_rows(
    job: Job, paths: Sequence[Path], headers: Headers, findings: Findings, *, needed: Sequence[str]
) -> list[PlainRow]:
    def is_header(texts: Sequence[str]) -> bool:
        return columns_of(texts, headers).keys() >= set(needed) and sum(map(bool, texts)) > 1

    rows = []
    for path, upload in zip(paths, job.uploads.all(), strict=True):
        for table in read_tables(path, recognise=is_header, name=upload.name):
            columns = columns_of(table.headers, headers)
            if lacking := [name.replace("_", " ") for name in needed if name not in columns]:
                raise InputError(
                    f"{table.name} has no column for {listed(lacking)}. Its headers are: {', '.join(table.headers)}."
                )
            named = {name: table.headers[at] for name, at in columns.items()}
            others = {header: at for at, header in enumerate(table.headers) if at not in columns.values()}
            for line, texts in data_rows(table, findings):
                own, rest = ({name: texts[at] for name, at in group.items()} for group in (columns, others))
                rows.append(PlainRow(Place(table.name, line, named), own, rest, table.decimal_comma))
    if not rows:
        raise InputError("The file has no rows below its header.")
    return rows
