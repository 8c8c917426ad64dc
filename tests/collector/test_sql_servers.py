"""PostgreSQL and MariaDB as sources, each with Ignition's table."""

import os
import uuid
from contextlib import contextmanager

import pytest
import sqlalchemy as sa

from alarmreg.collector.sources.sql.connection import DRIVERS
from alarmreg.feeds.models import Feed
from tests.collector.works import covered, events
from tests.journal.storing import utc
from tests.live import need, postgres_database

pytestmark = pytest.mark.live

MARIADB = os.environ.get("TEST_MARIADB_URL", "mariadb://root@127.0.0.1:3306")
TABLE = """CREATE TABLE alarm_events (
    id {serial} PRIMARY KEY, eventid VARCHAR(255), source VARCHAR(255), displaypath VARCHAR(255),
    priority INT, eventtype INT, eventflags INT, eventtime {timestamp})"""
TYPES = {
    "postgresql": {"serial": "SERIAL", "timestamp": "TIMESTAMP"},
    "mysql": {"serial": "INT AUTO_INCREMENT", "timestamp": "DATETIME(3)"},
}
WRITING_FUNCTIONS = {
    "postgresql": "CREATE FUNCTION purge_all() RETURNS INT AS 'DELETE FROM scratch; SELECT 1' LANGUAGE SQL",
    "mysql": "CREATE FUNCTION purge_all() RETURNS INT MODIFIES SQL DATA BEGIN DELETE FROM scratch; RETURN 1; END",
}


def engine_for(url):
    parts = sa.make_url(url)
    return sa.create_engine(parts.set(drivername=DRIVERS[parts.drivername]), poolclass=sa.NullPool)


@contextmanager
def mariadb_database():
    name = f"alarmreg_test_{uuid.uuid4().hex}"
    try:
        server = engine_for(MARIADB).connect()
    except sa.exc.OperationalError:
        server = None
    need(server, "MariaDB, at TEST_MARIADB_URL")
    with server:
        server.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield f"{MARIADB}/{name}"
        finally:
            server.exec_driver_sql(f"DROP DATABASE {name}")


@pytest.fixture(scope="module", params=[postgres_database, mariadb_database], ids=["postgresql", "mariadb"])
def url(request):
    with request.param() as address:
        yield address


@pytest.fixture
def plant(url, works):
    engine = engine_for(url)
    with engine.begin() as connection:
        connection.exec_driver_sql("DROP TABLE IF EXISTS alarm_events")
        connection.exec_driver_sql(TABLE.format(**TYPES[engine.name]))
    works.source = {"kind": "sql", "url": url, "layout": "ignition", "table": "alarm_events", "timezone": "UTC"}
    works.configure(works.source)
    return engine


def insert(connection, *entries):
    statement = "INSERT INTO alarm_events (eventid, source, priority, eventtype, eventflags, eventtime)"
    for entry in entries:
        clock, path = entry.split()
        values = {
            "source": f"prov:default:/tag:{path}:/alm:HI",
            "time": utc(f"2026-03-02 {clock}").replace(tzinfo=None),
        }
        connection.execute(sa.text(f"{statement} VALUES ('e', :source, 2, 0, 0, :time)"), values)


def test_a_row_that_is_committed_out_of_order_is_found_and_equal_rows_stay_two(works, plant):
    with plant.connect() as slow, plant.connect() as quick:
        insert(slow, "08:05:00.5 Unit1/LI-2", "08:21:00 Unit1/LI-3")
        insert(quick, "08:00:05 Unit1/LI-1", "08:21:00 Unit1/LI-3")
        quick.commit()
        assert works.collect() == 0
        assert events() == ["LI-1", "LI-3"]
        slow.commit()

    assert [works.collect(), works.collect()] == [0, 0]
    assert events() == ["LI-1", "LI-2", "LI-3", "LI-3"]
    assert events("time")[1] == utc("2026-03-02 08:05:00.5")
    assert (covered(), len(works.uploads())) == (["02 08:00 to 02 08:30"], 2)


def test_a_query_cannot_write(works, plant):
    with plant.begin() as connection:
        insert(connection, "08:00:05 LI-1")
        no_rollback = " ENGINE=MyISAM" if plant.name == "mysql" else ""
        connection.exec_driver_sql(f"CREATE TABLE scratch (kept INT){no_rollback}")
        connection.exec_driver_sql("INSERT INTO scratch VALUES (1)")
        connection.exec_driver_sql(WRITING_FUNCTIONS[plant.name])
    del works.source["table"]
    works.configure({**works.source, "query": "SELECT * FROM alarm_events WHERE purge_all() = 1"})

    assert works.collect() == 1
    assert "read only" in Feed.objects.get().last_error.lower().replace("-", " ")
    with plant.connect() as connection:
        assert connection.exec_driver_sql("SELECT kept FROM scratch").all() == [(1,)]


def test_a_failed_login_is_reported_without_its_password(works, url, capsys):
    # The server quotes the user's name, which here is the password too.
    address = sa.make_url(url).set(username="s3cret/word", password="s3cret/word")
    works.configure({"kind": "sql", "url": address.render_as_string(hide_password=False), "layout": "ignition"})

    assert [works.collect(), works.collect("--check")] == [1, 1]
    error = Feed.objects.get().last_error
    assert "***" in error
    kept = "".join(path.read_text() for path in works.folder.glob("state/*/*.json"))
    assert "s3cret" not in "".join([error, kept, *capsys.readouterr()])
