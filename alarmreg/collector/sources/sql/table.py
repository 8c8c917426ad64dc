"""The plant's table or query, as frames of text in the order of time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import chain
from typing import Any

import polars as pl
import sqlalchemy as sa

from alarmreg.collector.config import SqlConfig
from alarmreg.collector.errors import SourceError
from alarmreg.collector.presets import ORDER_COLUMNS
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.collector.sources.sql.connection import fetch_as_text
from alarmreg.journal.reading.layout import Layout
from alarmreg.journal.reading.timestamps import parse_timestamps

FETCH_ROWS = 10_000
EARLIEST = datetime(1971, 1, 2)  # noqa: DTZ001 - an earlier time is a placeholder for none
EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001
MICROSECOND = timedelta(microseconds=1)
MAX_UNIX_SECONDS = 10**10  # a greater number counts milliseconds
MIN_UNIX_SECONDS = 10**8
TIME_WIDTH = len("2026-03-02 08:00:05.000000")

# Beside the table's own columns, which are numbered. Times have no zone: they are by the clock of `JournalTable.zone`.
TIME = "time"
ORDER = "order"


class JournalTable:
    def __init__(self, connection: sa.Connection, config: SqlConfig, site: SiteSettings) -> None:
        self.connection = connection
        self.selectable = _selectable(config)
        self.headers = list(connection.execute(self._select_all().where(sa.false())).keys())
        layout = self._layout(config, site)
        places = layout.positions(self.headers)
        self.time_at = places.get("utc_time", places.get("time", 0))
        if config.time_column:
            self.time_at = self._place_of(config.time_column, "time_column")
        self.order_at = self._order_place(config)
        self.time_column = self._column(self.time_at)
        self.latest_value: Any = connection.execute(
            sa.select(sa.func.max(self.time_column)).select_from(self.selectable)
        ).scalar()
        latest = EARLIEST if self.latest_value is None else self._as_time(self.latest_value)
        self.has_offsets = latest.tzinfo is not None
        self.latest = (latest.astimezone(UTC) if self.has_offsets else latest).replace(tzinfo=None)
        self.zone = "UTC"
        if not self.has_offsets and self.time_at != places.get("utc_time"):
            self.zone = layout.timezone or site.zone_for(config)
        is_text = fetch_as_text(connection) and not self.has_offsets
        self.fetches_datetimes = isinstance(self.latest_value, datetime) and not is_text

    def frames(self, since: datetime | None) -> Iterator[pl.DataFrame]:
        """Every row from that time on, and perhaps some before it."""
        if self.latest_value is None:
            return
        statement = self._since(since or EARLIEST).order_by(*self._sort_columns())
        result = self.connection.execute(statement.execution_options(stream_results=True, max_row_buffer=1))
        # Past the one row that SQLAlchemy holds, the driver's own cursor is read: a Row for each would double the cost.
        first = result.fetchone()
        rows = [first, *result.cursor.fetchmany(FETCH_ROWS - 1)] if first else []
        while rows:
            yield self._frame(rows)
            rows = list(result.cursor.fetchmany(FETCH_ROWS))
        result.close()

    def latest_rows(self, count: int) -> pl.DataFrame | None:
        if self.latest_value is None:
            return None
        statement = self._since(EARLIEST).order_by(*map(sa.desc, self._sort_columns())).limit(count)
        rows = self.connection.execute(statement).all()
        return self._frame(rows[::-1]) if rows else None

    def _select_all(self) -> sa.Select[Any]:
        return sa.select(sa.literal_column("*")).select_from(self.selectable)

    def _since(self, time: datetime) -> sa.Select[Any]:
        """The bound is in the column's own type, and coarse enough that no database rounds it past a row."""
        whole = time.replace(microsecond=0) - timedelta(seconds=1)
        bound: object
        if isinstance(self.latest_value, datetime):
            bound = whole.replace(tzinfo=UTC) if self.has_offsets else whole
        elif isinstance(self.latest_value, str):
            bound = f"{whole - timedelta(days=1):%Y-%m-%d}"
        else:
            bound = (whole - EPOCH) // self._number_unit()
        return self._select_all().where(self.time_column >= sa.literal(bound))

    def _sort_columns(self) -> list[sa.ColumnClause[Any]]:
        if self.order_at is None or self.order_at == self.time_at:
            return [self.time_column]
        return [self.time_column, self._column(self.order_at)]

    def _column(self, place: int) -> sa.ColumnClause[Any]:
        return sa.column(sa.quoted_name(self.headers[place], quote=True))

    def _layout(self, config: SqlConfig, site: SiteSettings) -> Layout:
        if layout := site.layout_for(config, self.headers):
            return layout
        columns = ", ".join(self.headers)
        if named := site.named_layout(config):
            lacking = " or ".join(named.lacks(self.headers))
            raise SourceError(f"The `layout` {named.name} finds no column for {lacking} among {columns}.")
        raise SourceError(
            f"No layout has the columns {columns}. Name a saved `layout`, "
            "or write a `query` that calls them time, tag, condition and event."
        )

    def _place_of(self, name: str, key: str) -> int:
        names = [header.lower() for header in self.headers]
        if name.lower() not in names:
            raise SourceError(f"The key `{key}` is wrong: there is no {name!r} among {', '.join(self.headers)}.")
        return names.index(name.lower())

    def _order_place(self, config: SqlConfig) -> int | None:
        names = [header.lower() for header in self.headers]
        name = config.order_column or next((name for name in ORDER_COLUMNS if name in names), None)
        return self._place_of(name, "order_column") if name else None

    def _frame(self, rows: Sequence[Sequence[Any]]) -> pl.DataFrame:
        columns = {}
        cells = list(chain.from_iterable(rows))
        for place in range(len(self.headers)):
            values = cells[place :: len(self.headers)]
            if place == self.time_at and self.fetches_datetimes:
                columns[TIME] = self._times_of_datetimes(values)
            else:
                columns[str(place)] = _texts(values)
        if not self.fetches_datetimes:
            columns[TIME] = self._times_of_texts(columns[str(self.time_at)])
        frame = pl.DataFrame(columns)
        order = pl.lit(None) if self.order_at in (None, self.time_at) else pl.col(str(self.order_at))
        return frame.with_columns(order.cast(pl.Int64, strict=False).alias(ORDER))

    def _times_of_datetimes(self, values: Sequence[datetime]) -> pl.Series:
        epoch = EPOCH.replace(tzinfo=UTC) if self.has_offsets else EPOCH
        counts = [(value - epoch) // MICROSECOND for value in values]  # twice as quick as Polars converts them
        return pl.Series(counts, dtype=pl.Int64).cast(pl.Datetime("us"))

    def _times_of_texts(self, texts: pl.Series) -> pl.Series:
        """A time that cannot be read takes its neighbour's place in the order. The site then rejects its row."""
        if isinstance(self.latest_value, str):
            times = parse_timestamps(texts, None)["us"]
        elif isinstance(self.latest_value, datetime):
            # PostgreSQL leaves off the zeros at the end, and a fixed width is parsed several times as fast.
            padded = texts.str.pad_end(TIME_WIDTH - 6, ".").str.pad_end(TIME_WIDTH, "0")
            times = padded.str.to_datetime("%Y-%m-%d %H:%M:%S.%6f", strict=False, cache=False)
        else:
            counts = texts.cast(pl.Float64, strict=False) * (self._number_unit() / MICROSECOND)
            times = counts.round().cast(pl.Int64, strict=False)
        if times.has_nulls():
            times = times.forward_fill().backward_fill()
        if times.has_nulls():
            raise self._unreadable(texts[0])
        return times.cast(pl.Datetime("us"))

    def _as_time(self, value: object) -> datetime:
        try:
            if isinstance(value, datetime):
                return value
            if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[ T]\d\d:", value):
                return datetime.fromisoformat(value.strip())
            if isinstance(value, int | float | Decimal) and value >= MIN_UNIX_SECONDS:
                return EPOCH.replace(tzinfo=UTC) + float(value) * self._number_unit()
        except (ValueError, OverflowError):
            pass
        raise self._unreadable(value)

    def _number_unit(self) -> timedelta:
        return timedelta(milliseconds=1 if self.latest_value > MAX_UNIX_SECONDS else 1000)

    def _unreadable(self, value: object) -> SourceError:
        return SourceError(
            f"The column {self.headers[self.time_at]} holds {str(value)[:40]!r}, by which rows cannot be put in order. "
            "The `time_column` must hold timestamps, ISO 8601 text or Unix times: convert it in a `query`."
        )


def _selectable(config: SqlConfig) -> sa.FromClause:
    if config.query:
        query = config.query.strip().rstrip(";").replace(":", r"\:")  # a colon would begin a parameter
        return sa.text(f"{query}\n").columns().subquery("journal")  # the query may end in a comment
    schema, _, name = (config.table or "").rpartition(".")
    return sa.table(name, schema=schema or None)


def _texts(values: Sequence[Any]) -> pl.Series:
    """A value gives the same text whichever others are fetched with it."""
    with suppress(TypeError, OverflowError):  # the two usual types are quick, if all the values are of one
        if type(values[0]) is int:
            return pl.Series(values, dtype=pl.Int64).cast(pl.String)
        if type(values[0]) is str:
            return pl.Series(values, dtype=pl.String)
    return pl.Series(map(_text, values), dtype=pl.String)


def _text(value: object) -> str | None:
    if isinstance(value, bytes | memoryview):
        return str(value[0]) if len(value) == 1 else value.hex()  # MySQL gives a BIT as one byte
    return None if value is None else str(value)
