"""Trigram indexes, so that a search for a rare word need not read every alarm.

They only narrow down where to look. The filter still decides what matches, and works alike without them. What they
cover never changes once it is written. They are no part of the models, since a database may be unable to make them.
"""

import logging
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from django.db import DatabaseError, connection, transaction

from alarmreg.core.db.lookups import cases_of
from alarmreg.register.models import Alarm, AlarmRevision

logger = logging.getLogger(__name__)

MAX_INDEX_HITS = 500  # rows; a word that more have fills a page soon enough without help
WORDS_TRIED = 3
LETTERS_TRIED = 16


class Index(NamedTuple):
    """A trigram index over some text columns of a table."""

    table: str
    alarm_column: str
    columns: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{self.table}_trigrams"

    def text(self, row: str = "") -> str:
        return " || ' ' || ".join(f'{row}"{column}"' for column in self.columns)


ALARM_INDEX = Index(Alarm._meta.db_table, "id", ("tag", "condition"))
REVISION_INDEX = Index(
    AlarmRevision._meta.db_table, "record_id", ("description", "area", "cause", "consequence", "response")
)
INDEXES = (ALARM_INDEX, REVISION_INDEX)

Query = tuple[str, list[str]]


class SqliteIndex:
    """A full-text table that keeps no text, filled by a trigger. A migration that remakes a table drops its trigger."""

    EXISTS = "SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND name = %s || '_filler'"

    def making(self, index: Index) -> list[str]:
        insert = f"INSERT INTO {index.name} (rowid, text)"
        return [
            f"DROP TABLE IF EXISTS {index.name}",
            f"CREATE VIRTUAL TABLE {index.name} USING fts5(text, tokenize=trigram, content='', detail=none, columnsize=0)",
            f"{insert} SELECT id, {index.text()} FROM {index.table}",
            f"CREATE TRIGGER {index.name}_filler AFTER INSERT ON {index.table} "
            f"BEGIN {insert} VALUES (new.id, {index.text('new.')}); END",
        ]

    def finding(self, index: Index, word: str) -> Query:
        rows = f"{index.name} CROSS JOIN {index.table} ON id = {index.name}.rowid"
        return f"{rows} WHERE {index.name} MATCH %s", [self.full_text_query(word)]

    def full_text_query(self, word: str) -> str:
        """The FTS5 query for all the trigrams of a word.

        Outside ASCII each trigram is asked for in all its cases, since the index does not fold every letter.
        """
        if not word.isascii():
            word = word[:LETTERS_TRIED]
        terms = []
        for start in range(len(word) - 2):
            trigram = word[start : start + 3]
            spellings = [trigram] if word.isascii() else map("".join, product(*map(cases_of, trigram)))
            quoted = map(_quoted, spellings)
            terms.append(f"({' OR '.join(quoted)})")
        return " AND ".join(terms)


class PostgresqlIndex:
    """A GIN index of the extension pg_trgm."""

    EXISTS = "SELECT 1 WHERE to_regclass(%s) IS NOT NULL"

    def making(self, index: Index) -> list[str]:
        return [
            "CREATE EXTENSION IF NOT EXISTS pg_trgm",
            f"CREATE INDEX {index.name} ON {index.table} USING gin (upper({index.text()}) gin_trgm_ops)",
        ]

    def finding(self, index: Index, word: str) -> Query:
        pattern = f"%{connection.ops.prep_for_like_query(word)}%"
        return f"{index.table} WHERE upper({index.text()}) LIKE upper(%s)", [pattern]


def _quoted(text: str) -> str:
    """The text as an FTS5 string."""
    return '"' + text.replace('"', '""') + '"'


def _dialect() -> SqliteIndex | PostgresqlIndex:
    return SqliteIndex() if connection.vendor == "sqlite" else PostgresqlIndex()


def _fetch_column(sql: str, parameters: Sequence[str]) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return [value for (value,) in cursor.fetchall()]


def _missing_indexes() -> list[Index]:
    exists = _dialect().EXISTS
    return [index for index in INDEXES if not _fetch_column(exists, [index.name])]


def make_indexes() -> None:
    """Create the indexes that are missing. It takes SQLite 3.34, or the right to add PostgreSQL's extension pg_trgm."""
    tables = connection.introspection.table_names()
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            for index in _missing_indexes():
                if index.table not in tables:
                    continue
                for statement in _dialect().making(index):
                    cursor.execute(statement)
    except DatabaseError as error:
        logger.warning("A search of the register will read every alarm, for want of an index: %s", error)


def alarms_that_may_match(words: Sequence[str]) -> list[int] | None:
    """The ids of all alarms that have these words, among others and of any site. None if no word is known to be rare."""
    long_enough = [word for word in words if len(word) >= 3]
    if not long_enough or _missing_indexes():
        return None
    longest = sorted(long_enough, key=len, reverse=True)[:WORDS_TRIED]
    for word in longest:
        found: list[int] = []
        for index in INDEXES:
            rows, parameters = _dialect().finding(index, word)
            found += _fetch_column(f"SELECT {index.alarm_column} FROM {rows} LIMIT {MAX_INDEX_HITS}", parameters)
        if len(found) < MAX_INDEX_HITS:
            return found
    return None
