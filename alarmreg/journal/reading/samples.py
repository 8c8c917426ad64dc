"""A sample of a file of unknown layout: its top rows, and the commonest cells of each column."""

from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from alarmreg.journal.reading.vendor_layouts import recognise
from alarmreg.tabular import read_tables
from alarmreg.tabular.table import trimmed

SAMPLE_ROWS = 20
ROWS_SEARCHED = 200_000
ROWS_TRIED = 2000
MAX_WORDS = 100


@dataclass(frozen=True)
class Sample:
    """The top rows of a file, and the commonest cells of each column."""

    name: str
    headers: list[str]
    title_lines: list[str]
    rows: list[list[str]]
    words: dict[str, dict[str, int]]  # for each header, its commonest cells and how often each stands there
    cells: pl.DataFrame = field(default_factory=pl.DataFrame)  # more rows, by header, to test a guess on


def sample(path: Path, *, name: str | None = None) -> Sample:
    """A look at the top of the file. Of several sheets or members, the widest that no layout fits."""
    tables = read_tables(path, recognise=lambda cells: recognise(cells) is not None, name=name)
    table = max(tables, key=lambda table: (len(table.headers) > 2, not table.recognised, len(table.headers)))
    columns = [str(index) for index in range(len(table.headers))]
    frames = [pl.DataFrame(schema=dict.fromkeys(columns, pl.String))]
    for frame, _ in table.batches(bare_text=True):
        frames.append(frame.head(ROWS_SEARCHED).filter(table.filler().is_null()).select(trimmed(pl.col(columns))))
        if sum(map(len, frames)) >= ROWS_SEARCHED:
            break
    cells = pl.concat(frames)
    words = {}
    for header, column in reversed([*zip(table.headers, cells, strict=True)]):  # of two with one header, the first
        words[header] = _commonest(column)
    rows = [list(row) for row in cells.head(SAMPLE_ROWS).iter_rows()]
    has_a_time = pl.any_horizontal(pl.all().str.contains(r"\d:\d\d|\d{5}"))  # unlike a total or a remark
    timed = cells.head(ROWS_TRIED).filter(has_a_time)
    tried = {}
    for header in table.headers:
        if header:
            tried[header] = timed[str(table.headers.index(header))]
    return Sample(table.name, table.headers, table.title_lines, rows, words, pl.DataFrame(tried))


def _commonest(cells: pl.Series) -> dict[str, int]:
    counts = cells.alias("word").value_counts().sort("count", "word", descending=[True, False])
    return dict(counts.head(MAX_WORDS).iter_rows())
