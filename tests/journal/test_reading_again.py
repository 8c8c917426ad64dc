"""An import says what was new and how it was read, and an approver can have it read again."""

import pytest
from django.core.exceptions import PermissionDenied

from alarmreg.core import jobs
from alarmreg.journal import store
from alarmreg.journal.models import JournalImport
from alarmreg.journal.reading import Layout
from alarmreg.journal.services import import_again, import_journal, map_words, read_again, save_layout
from tests.factories import files
from tests.journal.storing import imported, native, post, span, stored
from tests.journal.test_event_words import BYPASS

GERMAN = "Zeit,Ort,Was\n2025-03-01 08:00:00,A,KOMMT\n2025-03-01 09:00:00,A,SPERRE"


def layout(**words):
    return Layout(name="ours", columns={"time": ["Zeit"], "tag": ["Ort"], "event": ["Was"]}, words=words)


def rows(*hours):
    return native(*(f"2025-03-01T{hour:02}:00:01Z,A,HI,alarm" for hour in hours))


def test_an_import_says_how_many_events_were_new(facilitator, console):
    summaries = [imported(facilitator, rows(*hours)).summary for hours in [(1, 2), (2, 3, 4), (1, 4)]]

    assert [summary["new"] for summary in summaries] == [2, 2, 0]
    assert summaries[1]["headline"] == "3 events imported for console Tanks, 2 of them new"


def test_a_row_whose_word_was_mapped_meanwhile_is_not_new(facilitator, console):
    imported(facilitator, BYPASS)
    assert store.unknown_words(facilitator.site) == ["Bypass"]
    map_words(facilitator, {"Bypass": "suppress"})

    assert store.unknown_words(facilitator.site) == []
    summary = imported(facilitator, BYPASS).summary
    assert (summary["new"], summary["files"][0]["unknown_words"]) == (0, {})


def test_reading_again_puts_the_new_reading_in_place_of_the_old(facilitator, approver, console):
    save_layout(facilitator, layout(KOMMT="alarm", SPERRE="ack"))
    old = imported(facilitator, GERMAN)
    post(facilitator, [{"time": "2025-03-02T00:00Z", "tag": "B", "event": "alarm"}])
    save_layout(facilitator, layout(KOMMT="alarm", SPERRE="suppress"))

    (job,) = read_again(approver, JournalImport.objects.all())

    assert jobs.run(job.pk).result["new"] == 1
    assert stored(console, "kind") == ["alarm", "suppress", "alarm"]
    old.refresh_from_db()
    assert old.withdrawn_by == approver.user


def test_a_reading_that_fails_leaves_the_old_one(facilitator, approver, console):
    save_layout(facilitator, layout(KOMMT="alarm", SPERRE="suppress"))
    imported(facilitator, GERMAN)
    save_layout(facilitator, layout(KOMMT="alarm"))

    (job,) = read_again(approver, JournalImport.objects.all())

    assert jobs.run(job.pk).status == "failed"
    assert stored(console, "kind") == ["alarm", "suppress"]


def test_a_facilitator_cannot_make_an_earlier_reading_vanish(facilitator, approver, console):
    save_layout(facilitator, layout(KOMMT="alarm", SPERRE="suppress"))
    imported(facilitator, GERMAN)
    (waiting,) = read_again(approver, JournalImport.objects.all())
    save_layout(facilitator, layout(KOMMT="alarm", SPERRE="ack"))

    with pytest.raises(PermissionDenied):
        read_again(facilitator, JournalImport.objects.all())
    jobs.run(import_again(facilitator, waiting).pk)
    assert "suppress" in stored(console, "kind")


def test_the_preview_reads_back_each_column(facilitator, console):
    text = "Timestamp,Tag Name,Event,Shift\n23/05/2025 08:00:01,li-1,Raised,B\n23/05/2025 08:00:02,li-1,RTN,B"
    (table,) = imported(facilitator, text, timezone="Europe/Berlin").summary["reading"]

    found = {column["label"]: [tuple(one.values()) for one in column["samples"]] for column in table["columns"]}
    assert found["Time"][0] == ("23/05/2025 08:00:01", "23 May 2025 06:00:01 UTC")
    assert found["Event word"] == [("Raised", "alarm"), ("RTN", "return")]
    assert found["Not read"] == [("B", "")]


def test_warnings_of_one_kind_are_said_once_for_all_files(facilitator, console):
    sent = []
    for day in (1, 2, 3):
        good = [f"2025-03-0{day}T00:00:{second:02}Z,A,HI,alarm" for second in range(40)]
        text = native(*good, *["never,A,HI,alarm"] * day, f"2025-03-0{day}T00:01Z,A,HI,Word{day % 2}")
        sent += files(text, f"day{day}.csv")

    words, rejected = jobs.run(import_journal(facilitator, sent).pk).result["warnings"]

    assert words.startswith("In 3 files, 3 of 123 rows")
    assert "'Word1' (2), 'Word0' (1)" in words
    assert rejected.startswith("day1.csv: Rejected 1 row (line 42)")
    assert rejected.endswith("Likewise in 2 more files, with 6 rows in all.")


def test_an_ok_return_ends_an_alarm_of_an_earlier_month(facilitator, console):
    imported(facilitator, native("2025-02-28T23:00Z,A,HI,alarm"))
    imported(facilitator, native("2025-03-01T01:00Z,A,OK,return"))

    events = store.load(console, span("2025-03-01", "2025-04-01")).events
    assert events.select("condition", "kind").rows() == [("HI", "alarm"), ("HI", "return"), ("OK", "other")]
