import sqlite3
from contextlib import closing

import pytest

from alarmreg.collector import delivery, site_client
from alarmreg.core.services.tokens import create_token
from tests.collector.works import Works


@pytest.fixture
def works(facilitator, tmp_path, monkeypatch):
    token = create_token(facilitator, scope="ingest")[1]
    monkeypatch.setenv("ALARMREG_TOKEN", token)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(site_client, "RETRY_PAUSES_S", (0.001, 0.001))
    monkeypatch.setattr(delivery, "FIRST_POLL_S", 0.001)
    made = Works(tmp_path, token)
    with made.server:
        yield made


@pytest.fixture
def journals(works):
    """The folder that the collector watches."""
    folder = works.folder / "journals"
    folder.mkdir()
    works.configure({"kind": "folder", "path": "journals"})
    return folder


@pytest.fixture
def historian(works):
    """An SQLite table in the native layout. `historian(text)` adds the rows, and `historian.source` reads them."""
    path = works.folder / "historian.db"
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("CREATE TABLE alarm_log (id INTEGER PRIMARY KEY, time, tag, condition, event)")

        def insert(text):
            cells = [line.split(",") for line in text.splitlines()]
            database.executemany("INSERT INTO alarm_log VALUES (NULL, ?, ?, ?, ?)", cells)

        insert.database = database
        insert.source = {"kind": "sql", "url": f"sqlite:///{path}", "table": "alarm_log"}
        works.configure(insert.source)
        yield insert
