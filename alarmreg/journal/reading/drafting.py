"""The first pass over a table: each batch of rows on its own, into compact columns."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import polars as pl

from alarmreg.errors import InputError
from alarmreg.journal.events import STATE
from alarmreg.journal.reading import descriptions, states
from alarmreg.journal.reading.distinct import per_distinct
from alarmreg.journal.reading.layout import Layout, Role
from alarmreg.journal.reading.options import ReadOptions
from alarmreg.journal.reading.stamps import stamps
from alarmreg.journal.reading.tally import Tally
from alarmreg.journal.reading.words import WORD_ROLES, Vocabulary
from alarmreg.tabular import Table
from alarmreg.tabular.table import line_text, trim_row, trimmed

THREADS = min(os.cpu_count() or 1, 4)
END_ROLES: list[Role] = ["ack_time", "off_time"]
NO_TIME = r"(?i)^(-*|0|n/?a|null|none|nat|active|0?0:00:00|0001-01-01.*)$|\b(1899|1601|1900|1970|9999)\b"
CONTINUATION = "continues the description above"


@dataclass
class Draft:
    """A table's usable rows in the file's order, with their times still as stamps."""

    table: Table
    layout: Layout
    rows: pl.DataFrame
    tally: Tally


def draft(table: Table, layout: Layout, options: ReadOptions, progress: Callable[[float], None]) -> Draft:
    drafter = Drafter(table, layout, options)
    frames, pieces, tally = [], [], Tally()
    for (rows, continuations, counted), done in _in_threads(drafter):
        frames.append(rows)
        pieces.append(continuations)
        tally.add(counted)
        progress(done)
    rows = pl.concat(frames)
    if options.details:
        rows = descriptions.mended(rows, pl.concat(pieces), table.separator or ",")
    return Draft(table, layout, rows, tally)


Drafted = tuple[pl.DataFrame, pl.DataFrame, Tally]


def _in_threads(drafter: "Drafter") -> Iterator[tuple[Drafted, float]]:
    """A few batches at a time, in order. Polars works on one column with one core, and lets go of Python meanwhile."""
    waiting: deque[tuple[Future[Drafted], float]] = deque()
    with ThreadPoolExecutor(THREADS) as pool:
        for frame, done in drafter.table.batches(bare_text=drafter.layout.bare_text):
            if frame.height:
                waiting.append((pool.submit(drafter.drafted, frame), done))
            if len(waiting) > THREADS:
                future, share = waiting.popleft()
                yield future.result(), share
        if not waiting:
            schema = {"line": pl.UInt32, **{str(index): pl.String for index in range(len(drafter.table.headers))}}
            yield drafter.drafted(pl.DataFrame(schema=schema)), 1.0
        yield from ((future.result(), share) for future, share in waiting)


class Drafter:
    def __init__(self, table: Table, layout: Layout, options: ReadOptions) -> None:
        self.table, self.layout, self.details = table, layout, options.details
        self.places = layout.positions(table.headers)
        if self.places.get("date") == self.places.get("time"):
            self.places.pop("date", None)
        self.vocabulary = Vocabulary(layout, options.log_only_priorities)
        self.has_states = "active" in self.places or not states.WORDS.keys().isdisjoint(layout.words.values())

    def drafted(self, cells: pl.DataFrame) -> Drafted:
        """The usable rows, the lines that continue a description, and the account of the rest."""
        tally = Tally(rows=cells.height)
        rows = pl.DataFrame([cells["line"], self._time(cells), *self._names(cells), *self._meanings(cells)])
        rows = rows.with_columns(self._other_times(cells, rows["time"], tally))
        if self.details:
            rows = rows.hstack(descriptions.as_written(cells, self.places, self.table, self.layout.bare_text))
        rows, pieces = self._sifted(cells, rows, tally)
        if rows["unknown"].null_count() < rows.height:
            tally.unknown_words.update(dict(rows["unknown"].drop_nulls().value_counts().iter_rows()))
        return rows.drop("unknown", *([] if self.has_states else [STATE])), pieces, tally

    def _cells(self, cells: pl.DataFrame, role: Role) -> pl.Series:
        return cells[str(self.places[role])].alias(role)

    def _text(self, role: Role) -> pl.Expr:
        """Trimmed, and cut down by the layout's pattern where that matches."""
        text = trimmed(pl.col(role))
        pattern = self.layout.patterns.get(role)
        return pl.coalesce(text.str.extract(pattern).str.strip_chars(), text) if pattern else text

    def _names(self, cells: pl.DataFrame) -> Iterator[pl.Series]:
        tag = self._text("tag").str.to_uppercase().cast(pl.Categorical)
        yield from per_distinct(self._cells(cells, "tag").to_frame(), lambda tags: tags.select(tag))
        if "console" in self.places:
            console = self._text("console").replace("", None).cast(pl.Categorical)
            yield from per_distinct(self._cells(cells, "console").to_frame(), lambda names: names.select(console))

    def _meanings(self, cells: pl.DataFrame) -> pl.DataFrame:
        roles = [role for role in WORD_ROLES if role in self.places]
        words = pl.DataFrame(
            [self._cells(cells, role) for role in roles] or {"condition": pl.repeat("", cells.height, eager=True)}
        )
        texts = [self._text(role) for role in roles or ["condition"]]
        return per_distinct(words, lambda distinct: self.vocabulary.meanings(distinct.select(texts)))

    def _time(self, cells: pl.DataFrame) -> pl.Series:
        if "utc_time" not in self.places:
            return self._stamps(cells, "time").to_struct("time")
        utc = self._stamps(cells, "utc_time").with_columns(utc=True).to_struct("time")
        unread = utc.struct["us"].is_null()
        if "time" in self.places and unread.any():
            return self._stamps(cells, "time").to_struct("time").zip_with(unread, utc)
        return utc

    def _stamps(self, cells: pl.DataFrame, role: Role) -> pl.DataFrame:
        texts = self._cells(cells, role)
        if role in self.layout.patterns:
            texts = texts.to_frame().select(self._text(role)).to_series()
        if role == "time" and "date" in self.places:
            day = self._cells(cells, "date").str.strip_chars().str.strip_suffix(" 00:00:00")
            is_clock = texts.str.contains(r"^\s*\d\d?:")
            texts = (day + " " + texts).zip_with(is_clock, texts)
        try:
            return stamps(texts, self.layout.time_format)
        except pl.exceptions.PolarsError as error:
            if not self.layout.time_format:
                raise
            raise InputError(f"{self.layout.time_format!r} cannot be used as a time format.") from error

    def _other_times(self, cells: pl.DataFrame, time: pl.Series, tally: Tally) -> Iterator[pl.Series]:
        if "day_number" in self.places:
            number = self._cells(cells, "day_number").str.strip_chars().str.replace(",", ".")
            yield number.cast(pl.Float64, strict=False)
        for role in END_ROLES:
            if role in self.places:
                stamp = self._stamps(cells, role)
                meant = ~self._cells(cells, role).str.strip_chars().str.contains(NO_TIME).fill_null(True)
                unread = meant & stamp["us"].is_null() & time.struct["us"].is_not_null()
                header = self.table.headers[self.places[role]]
                tally.doubt(f"{header!r} cannot be read as a time, and is taken as blank", cells["line"].filter(unread))
                yield stamp.with_columns(us=pl.when(meant).then("us")).to_struct(role)

    def _sifted(self, cells: pl.DataFrame, rows: pl.DataFrame, tally: Tally) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Take out the rows that give no event, and say of each why."""
        of_an_alarm = ~pl.col("kind").is_in(["other", "change"]) | pl.col(STATE).is_not_null()
        faults = rows.select(
            timeless=pl.col("time").struct["us"].is_null(),
            tagless=(pl.col("tag") == "") & of_an_alarm,
            shifted=self._shifted(cells, tally),
            of_an_alarm=of_an_alarm,
        )
        bad = faults["timeless"] | faults["tagless"] | faults["shifted"]
        if not bad.any():
            return rows, descriptions.NO_PIECES
        cells, faults = cells.filter(bad), faults.filter(bad)
        reasons = self._reasons_to_ignore(cells, faults)
        tally.ignored.update(dict(reasons.drop_nulls().value_counts().iter_rows()))
        causes = faults.select(
            pl.when("shifted")
            .then(pl.lit("more cells than headers, so the columns may have slipped"))
            .when("timeless")
            .then(pl.lit("the time is missing or cannot be read"))
            .otherwise(pl.lit("no tag"))
        ).to_series()
        for (cause,), rejected in (
            cells.with_columns(cause=causes).filter(reasons.is_null()).group_by("cause", maintain_order=True)
        ):
            tally.reject(cause, rejected["line"], line_text(trim_row(rejected.row(0)[1:-1])))
        pieces = descriptions.pieces(cells.filter(reasons == CONTINUATION), self.table.separator or ",")
        return rows.filter(~bad), pieces

    def _shifted(self, cells: pl.DataFrame, tally: Tally) -> pl.Series:
        """Rows with cells beyond the header, if a description that spilled over would have moved a column in use."""
        beyond = cells.columns[1 + len(self.table.headers) :]
        none = pl.repeat(False, cells.height, eager=True)
        if not beyond or descriptions.comes_last(self.places, self.table):
            return none
        overlong = cells.select(pl.any_horizontal(trimmed(pl.col(beyond)) != "")).to_series()
        if "description" in self.places and self.table.separator:
            return overlong
        tally.doubt("cells beyond the last header are left unread", cells["line"].filter(overlong))
        return none

    def _reasons_to_ignore(self, cells: pl.DataFrame, faults: pl.DataFrame) -> pl.Series:
        first = trimmed(pl.col("0"))
        reasons = [self.table.filler()]
        if prefix := self.layout.system_row_prefix:
            reasons.append(pl.when(first.str.starts_with(prefix)).then(pl.lit("remark by the logger")))
        if self.layout.bare_text:
            is_text = pl.lit(faults["timeless"] & ~faults["of_an_alarm"]) & ~first.str.contains(r"^\d[\d/. -]+:\d\d")
            reasons.append(pl.when(is_text).then(pl.lit(CONTINUATION)))
        return cells.select(pl.coalesce(reasons).alias("reason")).to_series()
