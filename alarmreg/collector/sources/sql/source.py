"""Reads a table from its oldest row on, and finds the rows that were committed out of order.

`id > last` would miss those. So each turn reads an overlap again, and compares a digest of each 10-minute period with that
of what was sent. Periods that differ are sent again whole, so that equal rows of one instant stay in one piece.
"""

import io
import time
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import cast
from zoneinfo import ZoneInfo

import polars as pl
from pydantic import BaseModel

from alarmreg.collector.config import SqlConfig
from alarmreg.collector.outbox import Piece
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.collector.sources.base import WRITING_DELAY, Reading
from alarmreg.collector.sources.local_reading import describe_reading, read_piece
from alarmreg.collector.sources.sql import autumn
from alarmreg.collector.sources.sql.autumn import KEY, UTC_TIME
from alarmreg.collector.sources.sql.connection import DatabaseError, create_engine, read_only_connection
from alarmreg.collector.sources.sql.table import ORDER, TIME, JournalTable
from alarmreg.common.formatting import pluralize_count
from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD

PIECE_ROWS = 50_000
SAMPLE_ROWS = 200
RECHECK_EVERY_S = 3600
CLOCK_SLACK = timedelta(minutes=30)  # by which the plant's clock may be ahead; the site allows more
DIGEST_MODULUS = 2**48

Digests = dict[datetime, int]  # by the start of the period


class SqlPosition(BaseModel):
    """Its times are by the table's clock."""

    newest: datetime | None = None  # the key of the newest row that was taken
    digests: Digests = {}  # of the rows that were taken
    last_piece: str | None = None
    had_outage: bool = False  # since the last complete reading


class SqlSource:
    def __init__(self, config: SqlConfig) -> None:
        self.config = config
        self.engine = create_engine(config)
        self._recheck_at = 0.0

    def read(self, reading: Reading) -> None:
        began = datetime.now(UTC)
        is_recheck = time.monotonic() >= self._recheck_at
        reading.outbox.mark_complete(None)
        try:
            with read_only_connection(self.engine) as connection:
                table = JournalTable(connection, self.config, reading.site)
                TableReader(self.config, table, reading, began).read(is_recheck=is_recheck)
        except DatabaseError:
            # A database that cannot be read may not have been written to either.
            position = reading.outbox.position(SqlPosition)
            position.had_outage = position.newest is not None
            reading.outbox.save_position(position)
            raise
        if is_recheck:
            self._recheck_at = time.monotonic() + RECHECK_EVERY_S
        reading.outbox.mark_complete(began - WRITING_DELAY)

    def sample(self, site: SiteSettings) -> Iterator[str]:
        with read_only_connection(self.engine) as connection:
            table = JournalTable(connection, self.config, site)
            rows = table.latest_rows(SAMPLE_ROWS)
        yield f"Rows are read in the order of {table.headers[table.time_at]}, whose times are in {table.zone}."
        if table.order_at is None:
            yield "Warning: there is no `order_column`, so rows of one instant come in any order."
        if rows is None:
            yield "There are no rows yet."
            return
        data, _ = as_csv(table, autumn.with_keys(rows, table.zone))
        for journal in read_piece("The latest rows", data, self.config, site):
            yield from describe_reading(journal)


class TableReader:
    """One turn at the table."""

    def __init__(self, config: SqlConfig, table: JournalTable, reading: Reading, now: datetime) -> None:
        self.config = config
        self.table = table
        self.reading = reading
        self.position = reading.outbox.position(SqlPosition)
        self.now = now.astimezone(ZoneInfo(table.zone)).replace(tzinfo=None)
        self.unfinished_hour = autumn.unfinished_hour(table.zone, now - WRITING_DELAY)
        self.overlap = timedelta(minutes=config.overlap_min)
        self.recheck = max(timedelta(days=config.recheck_days), self.overlap)
        self.rows_ahead = 0

    def read(self, *, is_recheck: bool) -> None:
        newest = self.position.newest
        since = self._start_of(self.recheck if is_recheck else self.overlap)
        sent = dict(self.position.digests)
        found: Digests = {}
        for rows in in_pieces(self._new_rows(since, newest, found)):
            self._add_new(rows)
        if self.rows_ahead:
            count = pluralize_count(self.rows_ahead, "row")
            self.reading.warn(f"{count} dated ahead must wait. Check the key `timezone` and the plant's clock.")
        if changed := [period for period, digest in found.items() if sent.get(period) != digest]:
            self._send_again(min(changed), max(changed) + PERIOD)
            for period in changed:  # the period of `newest` may have new rows too, which stay in its digest
                add_digests(self.position.digests, {period: found[period] - sent.get(period, 0)})
            self.reading.outbox.save_position(self.position)
        if self.position.had_outage:  # the silence that it lay in may not be over yet
            self.position.had_outage = False
            self.position.last_piece = None
            self.reading.outbox.save_position(self.position)

    def _start_of(self, reach: timedelta) -> datetime | None:
        if self.position.newest is None:
            return None
        start = min(self.position.newest, self.now) - reach
        return start - (start - datetime.min) % PERIOD  # noqa: DTZ901

    def _rows(self, since: datetime | None) -> Iterator[pl.DataFrame]:
        """Less those dated ahead, which would move the position past the rows that are still to come."""
        self.rows_ahead = 0
        for frame in self.table.frames(since):
            rows = frame.filter(pl.col(TIME) <= self.now + CLOCK_SLACK)
            if self.unfinished_hour:
                rows = rows.filter(pl.col(TIME) < self.unfinished_hour.wall_start)
            else:
                self.rows_ahead += frame.height - rows.height
            rows = autumn.with_keys(rows, self.table.zone)
            yield rows.filter(pl.col(KEY) >= since) if since else rows

    def _new_rows(self, since: datetime | None, newest: datetime | None, found: Digests) -> Iterator[pl.DataFrame]:
        """The digests of the others are added to `found`.

        If the newest row that was taken has gone, the table was purged or restored. Rows after it may have gone unread,
        so the new rows continue no piece.
        """
        still_has_newest = False
        for rows in self._rows(since):
            if newest is None:
                yield rows
                continue
            add_digests(found, digests_of(rows.filter(pl.col(KEY) <= newest)))
            still_has_newest = still_has_newest or (rows[KEY] == newest).any()
            new_rows = rows.filter(pl.col(KEY) > newest)
            is_first_piece = self.position.newest == newest
            if new_rows.height and is_first_piece and not still_has_newest:
                self.position.last_piece = None
            yield new_rows

    def _add_new(self, rows: pl.DataFrame) -> None:
        position = self.position
        newest = cast(datetime, rows[KEY].max())
        position.newest = max(newest, position.newest or newest)
        # Far back in a backlog none are needed. If reading stops there, the periods without one are just sent again.
        if min(self.table.latest, self.now) - newest <= self.recheck + PERIOD:
            add_digests(position.digests, digests_of(rows))
        oldest_kept = self._start_of(self.recheck) or newest
        for period in list(position.digests):
            if period < oldest_kept:
                del position.digests[period]
        piece, data = self._piece(rows, follows=position.last_piece, after_outage=position.had_outage)
        position.last_piece = piece.id
        self.reading.outbox.add(piece, data, position)

    def _send_again(self, start: datetime, end: datetime) -> None:
        """Every row of that time, since a piece vouches for the time between its rows.

        It vouches for no long silence. Each was judged when it was first read, and may have been an outage.
        """
        frames = (rows.filter(pl.col(KEY) < end) for rows in self._rows(start))
        follows = None
        for rows in in_pieces(frames):
            piece, data = self._piece(rows, follows=follows, after_outage=True)
            self.reading.outbox.add(piece, data, self.position)
            follows = piece.id

    def _piece(self, rows: pl.DataFrame, *, follows: str | None, after_outage: bool) -> tuple[Piece, bytes]:
        data, unsure = as_csv(self.table, rows)
        if unsure:
            self.reading.warn(
                "The rows do not show which pass of the repeated autumn hour they are in, so it is a gap."
            )
        name = f"{self.config.table or 'query'} {rows[TIME][0]:%Y-%m-%d %H.%M.%S}.csv"
        return Piece(name=name, follows=follows, unsure=unsure, after_outage=after_outage), data


def in_pieces(frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """About PIECE_ROWS at a time, and never cut between rows of one key."""
    held = None
    for frame in frames:
        held = frame if held is None else pl.concat([held, frame])
        if held.height >= PIECE_ROWS:
            may_go_on = held[KEY] == held[KEY][-1]
            if not may_go_on.all():
                yield held.filter(~may_go_on)
                held = held.filter(may_go_on)
    if held is not None and held.height:
        yield held


def digests_of(rows: pl.DataFrame) -> Digests:
    """The sum of the rows' hashes, so that it can be added to as more rows come."""
    hashes = rows.drop(KEY, ORDER).hash_rows() % DIGEST_MODULUS
    periods = pl.DataFrame({"period": rows[KEY].dt.truncate(PERIOD), "hash": hashes.cast(pl.Int128)})
    return dict(periods.group_by("period").sum().iter_rows())


def add_digests(total: Digests, more: Digests) -> None:
    for period, digest in more.items():
        total[period] = (total.get(period, 0) + digest) % DIGEST_MODULUS


def as_csv(table: JournalTable, rows: pl.DataFrame) -> tuple[bytes, list[Span]]:
    """The table's own columns, and the time that must not be declared."""
    rows, unsure = autumn.with_passes(rows, table.zone)
    time_name = str(table.time_at)
    as_text = pl.col(TIME).cast(pl.String) + ("Z" if table.has_offsets else "")
    stamp = pl.col(time_name) if time_name in rows.columns else as_text
    rows = rows.with_columns(pl.coalesce(pl.col(UTC_TIME).cast(pl.String) + "Z", stamp).alias(time_name))
    buffer = io.BytesIO()
    pl.DataFrame([table.headers], orient="row").write_csv(buffer, include_header=False)
    rows.select(map(str, range(len(table.headers)))).write_csv(buffer, include_header=False)
    return buffer.getvalue(), unsure
