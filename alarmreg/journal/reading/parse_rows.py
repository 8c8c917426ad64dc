"""The first pass over a table: each batch of rows on its own, into compact columns."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.journal.events import STATE, WORD_CONTEXT
from alarmreg.journal.reading import descriptions, state_changes, suppression_words
from alarmreg.journal.reading.distinct_values import per_distinct
from alarmreg.journal.reading.errors import UnknownLayoutError
from alarmreg.journal.reading.event_words import WORD_ROLES, EventWords, word_key
from alarmreg.journal.reading.layout import DATE_OF, END_ROLES, ColumnRole, Layout
from alarmreg.journal.reading.options import ReadOptions
from alarmreg.journal.reading.rejected_rows import STARTS_WITH_A_TIME, RowFilter
from alarmreg.journal.reading.skipped_rows import SkippedRows
from alarmreg.journal.reading.timestamps import parse_timestamps
from alarmreg.journal.reading.unquoted_columns import Realigner
from alarmreg.tabular import Table
from alarmreg.tabular.table import Batch, trimmed

THREADS = min(os.cpu_count() or 1, 4)
NO_TIME = r"(?i)^(-*|0|n/?a|null|none|nat|active|0?0:00:00|0001-01-01.*)$|\b(1899|1601|1900|1970|9999)\b"
LINES_IN_A_DESCRIPTION = 100
PREVIEW_ROWS = 200
MIN_BATCH_ROWS = 40_000  # each batch costs as much as several thousand rows


@dataclass
class ParsedRows:
    """A table's usable rows in the file's order, with their times still as `parse_timestamps` gives them."""

    table: Table
    layout: Layout
    rows: pl.DataFrame
    tally: SkippedRows
    top: Mapping[int, Sequence[str | None]] = field(default_factory=dict)  # the first rows' cells by line, to preview
    short_tags: dict[str, str] = field(default_factory=dict)  # by the whole tag, once they are shortened


def parse_table(table: Table, layout: Layout, options: ReadOptions, progress: Callable[[float], None]) -> ParsedRows:
    parser = RowParser(table, layout, options)
    frames = []
    skipped = SkippedRows()
    top: dict[int, Sequence[str | None]] = {}

    def batches() -> Iterator[Batch]:
        for batch in _whole_rows(table, layout):
            if options.details:
                for line, *cells in batch.frame.head(PREVIEW_ROWS - len(top)).iter_rows():
                    top[line] = cells
            yield batch

    for rows, batch_skipped, done in _parse_in_threads(parser, batches()):
        frames.append(rows)
        skipped.add(batch_skipped)
        progress(done)
    return ParsedRows(table, layout, pl.concat(frames, how="diagonal"), skipped, top)


def _whole_rows(table: Table, layout: Layout) -> Iterator[Batch]:
    """At least one batch, and none that ends in the middle of a description."""
    cell_columns = map(str, range(len(table.headers)))
    held = pl.DataFrame(schema={"line": pl.UInt32, **dict.fromkeys(cell_columns, pl.String)})
    places = layout.positions(table.headers)
    batches = table.batches(bare_text=layout.bare_text)
    may_spill = layout.bare_text and table.separator and {"time", "description"} <= places.keys()
    if may_spill and not descriptions.description_is_last(places, table):
        yield from Realigner(table, layout).batches(batches)
        return
    time = str(places.get("time", 0))
    for frame, done in batches:
        frame = pl.concat([held, frame], how="diagonal") if held.height else frame
        if frame.height < MIN_BATCH_ROWS:
            held = frame
            continue
        starts = frame[time].tail(LINES_IN_A_DESCRIPTION).reverse().str.contains(STARTS_WITH_A_TIME).arg_true()
        cut = frame.height - (starts[0] + 1 if layout.bare_text and len(starts) else 0)
        if cut:
            yield Batch(frame.head(cut), done)
        held = frame.slice(cut)
    yield Batch(held, 1.0)


def _parse_in_threads(
    parser: "RowParser", batches: Iterator[Batch]
) -> Iterator[tuple[pl.DataFrame, SkippedRows, float]]:
    """The parsed batches in order, a few at a time. Polars gives a column one core, and lets go of Python meanwhile."""
    first = next(batches)
    second = next(batches, None)
    if second is None:
        yield *parser.drafted(first.frame), first.done
        return
    batches = chain([first, second], batches)
    waiting: deque[tuple[Future[tuple[pl.DataFrame, SkippedRows]], float]] = deque()
    with ThreadPoolExecutor(THREADS) as pool:
        for frame, done in batches:
            if frame.height or not waiting:
                waiting.append((pool.submit(parser.drafted, frame), done))
            if len(waiting) > THREADS:
                future, share = waiting.popleft()
                yield *future.result(), share
        for future, share in waiting:
            yield *future.result(), share


@lru_cache(maxsize=16)
def _event_words(layout_json: str, headers: tuple[str, ...]) -> EventWords:
    """The `EventWords` for a layout and header, shared by all files of a kind since it remembers the words it has met."""
    return EventWords(Layout.model_validate_json(layout_json), headers)


class RowParser:
    """The parser of one table's batches of cells into rows."""

    def __init__(self, table: Table, layout: Layout, options: ReadOptions) -> None:
        self.table = table
        self.layout = layout
        self.details = options.details
        self.places = layout.positions(table.headers)
        self.sieve = RowFilter(table, layout, self.places)
        self.vocabulary = _event_words(layout.model_dump_json(), tuple(table.headers))
        self.has_states = "active" in self.places or not state_changes.WORDS.keys().isdisjoint(layout.words.values())

    def drafted(self, cells: pl.DataFrame) -> tuple[pl.DataFrame, SkippedRows]:
        """The usable rows, and the account of the rest."""
        skipped = SkippedRows(rows=cells.height)
        self._check_one_event_column(cells)
        rows = pl.DataFrame([cells["line"], self._time(cells), *self._tag_and_console(cells), *self._meanings(cells)])
        rows = rows.with_columns(self._other_times(cells, rows["time"], skipped))
        rows = suppression_words.warn_of_unread_suppression(
            cells, rows, self.table.headers, self.places, skipped, bare_text=self.layout.bare_text
        )
        usable, continues = self.sieve.sift(cells, rows, skipped)
        if self.details:
            rows = rows.hstack(descriptions.details(cells, continues, self.places, self.table))
        rows = rows if usable.all() else rows.filter(usable)
        if rows["unknown"].null_count() < rows.height:
            skipped.unknown_words.update(dict(rows["unknown"].drop_nulls().value_counts().iter_rows()))
        if not self.details:
            rows = rows.drop(WORD_CONTEXT, strict=False)
        return rows.drop("unknown", *([] if self.has_states else [STATE])), skipped

    def _check_one_event_column(self, cells: pl.DataFrame) -> None:
        for rival in self.layout.rival_event_columns(self.table.headers):
            columns = [self.places["event"], rival]
            for pair in cells.select(map(str, columns)).drop_nulls().unique().iter_rows():
                taken = self.vocabulary.words.get(word_key(pair[0]))
                other = self.vocabulary.words.get(word_key(pair[1]))
                if taken and other and taken != other:
                    headers = [self.table.headers[at] for at in columns]
                    said = f"{headers[0]!r} says {pair[0]!r} and {headers[1]!r} says {pair[1]!r}"
                    raise UnknownLayoutError(
                        f"{self.table.name}: {said} of one row. Map the event's column, or name it Event."
                    )

    def _cells(self, cells: pl.DataFrame, role: ColumnRole) -> pl.Series:
        return cells[str(self.places[role])].alias(role)

    def _text(self, role: ColumnRole) -> pl.Expr:
        """A role's text, trimmed, and cut down by the layout's pattern where that matches."""
        text = trimmed(pl.col(role)).str.normalize("NFC")
        pattern = self.layout.patterns.get(role)
        return pl.coalesce(text.str.extract(pattern).str.strip_chars(), text) if pattern else text

    def _tag_and_console(self, cells: pl.DataFrame) -> Iterator[pl.Series]:
        tag = self._text("tag").str.to_uppercase().cast(pl.Categorical)
        yield from per_distinct(self._cells(cells, "tag").to_frame(), lambda tags: tags.select(tag))
        if "console" in self.places:
            console = self._text("console").replace("", None).cast(pl.Categorical)
            yield from per_distinct(self._cells(cells, "console").to_frame(), lambda names: names.select(console))

    def _meanings(self, cells: pl.DataFrame) -> pl.DataFrame:
        roles = [role for role in WORD_ROLES if role in self.places]
        if roles:
            words = pl.DataFrame([self._cells(cells, role) for role in roles])
        else:
            words = pl.DataFrame({"condition": pl.repeat("", cells.height, eager=True)})
        texts = [self._text(role) for role in roles or ["condition"]]
        if "condition" in roles:
            texts.append(trimmed(pl.col("condition")).str.normalize("NFC").alias("parameter"))
        return per_distinct(words, lambda distinct: self.vocabulary.meanings(distinct.select(texts)))

    def _time(self, cells: pl.DataFrame) -> pl.Series:
        if "utc_time" not in self.places:
            return self._timestamps(cells, "time").to_struct("time")
        utc = self._timestamps(cells, "utc_time").with_columns(utc=True).to_struct("time")
        unread = utc.struct["us"].is_null()
        if "time" in self.places and unread.any():
            return self._timestamps(cells, "time").to_struct("time").zip_with(unread, utc)
        return utc

    def _time_texts(self, cells: pl.DataFrame, role: ColumnRole) -> pl.Series:
        """A role's time cells, with the date before each where that has a column to itself."""
        texts = self._cells(cells, role)
        if role in self.layout.patterns:
            texts = texts.to_frame().select(self._text(role)).to_series()
        if DATE_OF.get(role) not in self.places:
            return texts
        day = self._cells(cells, DATE_OF[role]).str.strip_chars().str.strip_suffix(" 00:00:00")
        return (day + " " + texts).zip_with(texts.str.contains(r"^\s*\d\d?:"), texts)

    def _timestamps(self, cells: pl.DataFrame, role: ColumnRole) -> pl.DataFrame:
        try:
            return parse_timestamps(self._time_texts(cells, role), self.layout.time_format)
        except pl.exceptions.PolarsError as error:
            if not self.layout.time_format:
                raise
            raise InputError(f"{self.layout.time_format!r} cannot be used as a time format.") from error

    def _other_times(self, cells: pl.DataFrame, time: pl.Series, skipped: SkippedRows) -> Iterator[pl.Series]:
        if "day_number" in self.places:
            number = self._cells(cells, "day_number").str.strip_chars().str.replace(",", ".")
            yield number.cast(pl.Float64, strict=False)
        if "fraction" in self.places:
            yield self._fractions_us(cells, time, skipped)
        for role in END_ROLES:
            if role in self.places:
                timestamps = self._timestamps(cells, role)
                meant = ~self._time_texts(cells, role).str.strip_chars().str.contains(NO_TIME).fill_null(True)
                unread = meant & timestamps["us"].is_null() & time.struct["us"].is_not_null()
                header = self.table.headers[self.places[role]]
                skipped.doubt(
                    f"{header!r} cannot be read as a time, and is taken as blank", cells["line"].filter(unread)
                )
                yield timestamps.with_columns(us=pl.when(meant).then("us")).to_struct(role)

    def _fractions_us(self, cells: pl.DataFrame, time: pl.Series, skipped: SkippedRows) -> pl.Series:
        digits = self.layout.fraction_digits
        texts = self._cells(cells, "fraction").str.normalize("NFKC").str.replace_all(r"\s|[.,]0{1,2}$|[.,']", "")
        count = texts.cast(pl.Int64, strict=False)
        count = count.set(~count.is_between(0, 10**digits, "left").fill_null(False), None)
        unread = count.is_null() & ~texts.fill_null("").is_in(["", "NULL"]) & time.struct["us"].is_not_null()
        header = self.table.headers[self.places["fraction"]]
        skipped.doubt(
            f"{header!r} cannot be read as a fraction of a second, and is taken as 0", cells["line"].filter(unread)
        )
        return count * int(10 ** (6 - digits))
