"""What does not depend on the kind of database, tried on SQLite."""

import csv
from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from alarmreg.feeds.models import Feed
from alarmreg.journal.reading import Layout
from alarmreg.journal.services import save_layout
from tests.collector.works import covered, events, rows, spans
from tests.journal.storing import utc

TABLES = {
    "factorytalk": """AllEvent
        SourceName,ConditionName,EventTimeStamp,Severity,Active,Acked
        [PLC]LI-1,HI,2026-03-02 07:00:05.2500000,800,1,0
        [PLC]LI-1,HI,2026-03-02 07:01:00.0000000,800,0,0""",
    "deltav": """Journal
        Date_Time,FracSec,Event_Type,Module,Attribute,State,Event_Level,Ord
        2026-03-02 08:00:05,2500,ALARM,LI-1,HI_ALM,ACT/UNACK,11-WARNING,1
        2026-03-02 08:01:00,0,ALARM,LI-1,HI_ALM,INACT/UNACK,11-WARNING,2""",
    "intouch": """v_AlarmHistory
        EventStamp,AlarmState,TagName,Type,Priority,EventStampUTC,MilliSec
        2026-03-02 02:00:05,UNACK_ALM,LI-1,HI,1,2026-03-02 07:00:05,250
        2026-03-02 02:01:00,UNACK_RTN,LI-1,HI,1,2026-03-02 07:01:00,0""",
}


def create_table(database, text):
    name, header, *lines = map(str.strip, text.splitlines())
    database.execute(f"CREATE TABLE {name} ({header})")
    database.executemany(f"INSERT INTO {name} VALUES ({','.join('?' * len(header.split(',')))})", csv.reader(lines))


@pytest.mark.parametrize("layout", TABLES)
def test_a_preset_knows_its_table_and_its_time_column(works, historian, layout):
    create_table(historian.database, TABLES[layout])
    works.configure({"kind": "sql", "url": historian.source["url"], "layout": layout, "timezone": "Europe/Berlin"})

    assert works.collect() == 0
    assert events("time", "tag", "kind") == [
        (utc("2026-03-02 07:00:05.25"), "LI-1", "alarm"),
        (utc("2026-03-02 07:01:00"), "LI-1", "return"),
    ]


def test_a_saved_layout_and_the_sites_zone_are_learnt_from_the_site(works, historian, facilitator, capsys):
    facilitator.site.time_zone = "Europe/Berlin"
    facilitator.site.save()
    columns = {"time": ["Zeit"], "tag": ["Stelle"], "event": ["Status"]}
    save_layout(facilitator, Layout(name="kessel", columns=columns, words={"KOMMT": "alarm"}))
    create_table(historian.database, "meldungen\nStelle,Status,Zeit\nLI-1,KOMMT,2026-03-02T08:00:05")
    works.configure({**historian.source, "table": "meldungen", "layout": "kessel"})

    assert works.collect("--check") == 0
    assert "2026-03-02 07:00:05 LI-1 alarm" in " ".join(capsys.readouterr().out.split())
    assert works.collect() == 0
    assert events("time", "kind") == [(utc("2026-03-02 07:00:05"), "alarm")]


def test_a_query_of_ones_own_may_give_unix_times(works, historian):
    historian(rows("08:00:05 LI-1", "08:00:06 OTHER-1"))
    query = "SELECT strftime('%s', time) * 1000 AS time, tag || ' :a' AS tag, event FROM alarm_log WHERE tag LIKE 'LI%' -- ours"
    works.configure({"kind": "sql", "url": historian.source["url"], "query": query})

    assert [works.collect(), works.collect()] == [0, 0]
    assert events("time", "tag") == [(utc("2026-03-02 08:00:05"), "LI-1 :A")]
    assert len(works.uploads()) == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"table": "nowhere"}, "no such table: nowhere"),
        ({"layout": "ignition"}, "The `layout` ignition finds no column for time or tag or event among id, time"),
        ({"layout": "ignitoin"}, "The key `layout` is wrong"),
        ({"time_column": "stamp"}, "The key `time_column` is wrong"),
        ({"time_column": "tag"}, "The column tag holds 'LI-1', by which rows cannot be put in order"),
    ],
)
def test_a_check_says_what_does_not_fit(works, historian, capsys, keys, message):
    historian(rows("08:00:05 LI-1"))
    works.configure(historian.source | keys)

    assert works.collect("--check") == 1
    assert message in capsys.readouterr().out


def test_a_dead_historian_is_a_gap_while_it_is_dead_and_afterwards(works, historian):
    historian(rows("08:00:05 LI-1", "19:55:00 LI-2"))
    works.collect()
    assert covered() == ["02 08:00 to 02 20:00"]

    historian(rows("08:00:05 LI-3", day="2026-03-05"))
    works.collect()
    assert covered() == ["02 08:00 to 02 20:00", "05 08:00 to 05 08:10"]


def test_a_silence_in_which_the_database_was_down_is_a_gap(works, historian):
    historian(rows("08:00:05 LI-1"))
    works.collect()
    historian(rows("08:15:00 LI-2"))
    historian.database.execute("ALTER TABLE alarm_log RENAME TO away")
    assert works.collect() == 1
    historian.database.execute("ALTER TABLE away RENAME TO alarm_log")
    for entries in (["11:00:00 LI-3"], ["13:00:00 LI-4", "16:00:00 LI-5"]):
        historian(rows(*entries))
        assert works.collect() == 0

    assert covered() == ["02 08:00 to 02 08:20", "02 11:00 to 02 11:10", "02 13:00 to 02 16:10"]


@pytest.mark.parametrize("lost", ["id <= 3", "id IN (2, 3)"], ids=["purged", "restored"])
def test_rows_that_left_the_table_before_they_were_read_leave_a_gap(works, historian, lost):
    historian(rows("08:00:05 LI-1", "08:15:00 LI-2"))
    works.collect()
    historian(rows("12:00:00 NEVER-READ", "16:00:00 LI-3", "19:00:00 LI-4"))
    historian.database.execute(f"DELETE FROM alarm_log WHERE {lost}")

    assert works.collect() == 0
    assert covered() == ["02 08:00 to 02 08:20", "02 16:00 to 02 19:10"]


def test_late_rows_on_both_sides_of_an_outage_leave_it_a_gap(works, historian):
    historian(rows("08:00:05 LI-1"))
    works.collect()
    historian.database.execute("ALTER TABLE alarm_log RENAME TO away")
    works.collect()
    historian.database.execute("ALTER TABLE away RENAME TO alarm_log")
    historian(rows("16:05:00 LI-2"))
    works.collect()
    historian(rows("08:00:01 LATE-1", "16:04:00 LATE-2"))

    assert works.collect() == 0
    assert (len(events()), covered()) == (4, ["02 08:00 to 02 08:10", "02 16:00 to 02 16:10"])


def test_a_relative_sqlite_path_starts_at_the_configuration_file(works, historian):
    historian(rows("08:00:05 LI-1"))
    works.configure(historian.source | {"url": "sqlite:///historian.db"})

    assert works.collect("--check") == 0


def test_a_row_from_the_future_hides_no_other_and_the_present_period_is_not_declared(works, historian):
    now = datetime.now(UTC)
    historian(rows("08:00:00 ODD-1", day="2099-01-01") + f"{now - timedelta(hours=1):%F %T},LI-1,HI,alarm")
    works.collect()
    historian(f"{now:%F %T},LI-2,HI,alarm")

    assert works.collect() == 0
    assert events() == ["LI-1", "LI-2"]
    assert now - timedelta(minutes=20) < spans()[-1].end < now
    assert "1 row dated ahead" in Feed.objects.get().last_error


def test_a_row_that_is_stored_days_late_is_found(works, historian):
    historian(rows("08:00:05 LI-1") + rows("08:00:05 LI-3", day="2026-03-05"))
    works.collect()
    historian(rows("08:00:05 LI-2", day="2026-03-03"))

    assert [works.collect(), works.collect()] == [0, 0]
    assert (events(), len(works.uploads())) == (["LI-1", "LI-2", "LI-3"], 2)


def test_the_autumn_hour_waits_until_it_is_over_and_is_divided_by_the_order_of_writing(works, historian):
    works.configure({**historian.source, "timezone": "Europe/Berlin"})
    historian(rows("01:50:00 A", "02:10:00 B", "02:50:00 C", "02:10:00 B", day="2025-10-26"))
    with time_machine.travel(utc("2025-10-26 01:15")):
        works.collect()
    assert events() == ["A"]

    historian(rows("02:40:00 D", "03:05:00 E", day="2025-10-26"))
    assert works.collect() == 0
    assert [f"{time:%H:%M} {tag}" for time, tag in events("time", "tag")] == [
        *("23:50 A", "00:10 B", "00:50 C"),
        *("01:10 B", "01:40 D", "02:05 E"),
    ]
    assert covered() == ["25 23:50 to 26 02:10"]


def test_an_autumn_hour_that_cannot_be_divided_is_a_gap(works, historian):
    works.configure({**historian.source, "timezone": "Europe/Berlin"})
    historian(rows("01:50:00 A", "02:10:00 B", "02:50:00 C", "03:05:00 D", day="2025-10-26"))

    assert works.collect() == 0
    assert (len(events()), covered()) == (4, ["25 23:50 to 26 00:00", "26 02:00 to 26 02:10"])
