"""The demo makes its tables without migrating. They must be those that the migrations make."""

import sqlite3
from contextlib import closing

from tests.migrated import DATABASE

QUESTIONS = {
    "columns": 'SELECT t.name, c.name, c.type, c."notnull", c.dflt_value, c.pk FROM sqlite_master t, pragma_table_info(t.name) c',
    "foreign keys": 'SELECT t.name, k."from", k."table", k."to" FROM sqlite_master t, pragma_foreign_key_list(t.name) k',
    "indexes": """
        SELECT t.name, i."unique", i.partial, (SELECT group_concat(name) FROM pragma_index_info(i.name))
        FROM sqlite_master t, pragma_index_list(t.name) i
    """,
    "triggers": "SELECT sql FROM sqlite_master WHERE type = 'trigger'",
    "migrations": "SELECT app, name FROM django_migrations",
}


def answers(home):
    with closing(sqlite3.connect(home / DATABASE)) as database:
        found = {name: set(database.execute(question)) for name, question in QUESTIONS.items()}
        tables = database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'")
        return found | {"checks": {(name, sql.count("CHECK")) for name, sql in tables}}


def test_the_demos_tables_are_those_of_a_migrated_database(demo_home, empty_home):
    demo, migrated = answers(demo_home()), answers(empty_home())
    for name, rows in migrated.items():
        assert rows, name
        assert demo[name] == rows, name
