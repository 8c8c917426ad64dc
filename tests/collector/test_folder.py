import gzip

import pytest

from alarmreg.collector.sources import file_reader
from alarmreg.feeds.models import Feed
from tests.collector.works import HEADER, append, covered, events, leave_at_rest, rows
from tests.journal.storing import utc


def test_a_file_that_grows_and_is_rotated_counts_each_row_once(works, journals):
    live = journals / "alarms.csv"
    early = [f"07:{minute:02}:00 EARLY-{minute}" for minute in range(40)]
    live.write_text("Alarm log\n" + HEADER + rows(*early, "08:00:05 LI-1"))
    assert works.collect() == 0
    append(live, rows("08:00:05 LI-1", "08:31:00 LI-2"))
    live.rename(journals / "alarms.1.csv")
    live.write_text(HEADER + rows("08:42:00 LI-3"))
    assert works.collect() == 0
    assert works.collect() == 0

    assert events()[40:] == ["LI-1", "LI-1", "LI-2", "LI-3"]
    assert covered() == ["02 07:00 to 02 08:50"]  # and none of the months since the folder stopped growing
    assert [b"EARLY-0," in upload for upload in works.uploads()] == [True, False, False]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_half_written_row_waits_for_its_end(works, journals, encoding):
    text = HEADER.replace("\n", ",description\r\n") + '2026-03-02 08:00:05,LI-1,HI,alarm,"Füllstand\r\nhoch"\r\n'
    text += '2026-03-02 08:00:09,LI-101,HI,alarm,"Two\r\nlines"\r\n'
    data = text.encode(encoding)
    for length in (10, len(data) * 3 // 4 | 1, len(data) - 7, len(data)):
        (journals / "alarms.csv").write_bytes(data[:length])
        assert works.collect() == 0

    assert events("tag", "kind") == [("LI-1", "alarm"), ("LI-101", "alarm")]
    assert events("description")[0].startswith("Füllstand")


def test_a_last_row_without_a_line_end_is_taken_once_the_file_is_at_rest_if_it_is_whole(works, journals):
    (journals / "whole.csv").write_text(HEADER + rows("08:00:05 LI-1", "08:00:09 LI-2").rstrip())
    (journals / "cut.csv").write_text(HEADER + rows("09:00:05 LI-3") + "2026-03-02 09:00:09,LI-4")
    for path in journals.iterdir():
        leave_at_rest(path)

    assert works.collect() == 0
    assert events() == ["LI-1", "LI-2", "LI-3"]
    assert "cut.csv ends in the middle of a row" in Feed.objects.get().last_error


def test_an_archive_waits_until_it_is_whole_and_a_replaced_file_is_read_anew(works, journals):
    packed = gzip.compress((HEADER + rows("06:00:05 LI-1")).encode())
    (journals / "old.csv.gz").write_bytes(packed[:-5])
    (journals / "latest.csv").write_text(HEADER + rows("08:00:05 LI-2"))
    assert works.collect() == 0
    (journals / "old.csv.gz").write_bytes(packed)
    (journals / "latest.csv").write_text(HEADER + rows("08:10:05 LI-3", "08:00:05 LI-2"))
    assert works.collect() == 0

    assert events() == ["LI-1", "LI-2", "LI-3"]
    assert covered() == ["02 06:00 to 02 06:10", "02 08:00 to 02 08:20"]  # a file may be missing between them


def test_a_file_in_pieces_keeps_the_passes_of_the_autumn_hour_apart(works, journals, monkeypatch):
    monkeypatch.setattr(file_reader, "PIECE_BYTES", 400)
    works.configure({"kind": "folder", "path": "journals", "timezone": "Europe/Berlin"})
    clocks = ["01:50:30", "02:20:30", "02:58:30", *(f"02:{minute:02}:30" for minute in range(1, 59, 2))]
    (journals / "alarms.csv").write_text(HEADER + rows(*(f"{clock} LI-1" for clock in clocks), day="2025-10-26"))

    assert works.collect() == 0
    assert len(works.uploads()) == 3
    second_pass = [utc(f"2025-10-26 01:{minute:02}:30") for minute in range(1, 59, 2)]
    assert events("time") == [
        *map(utc, ["2025-10-25 23:50:30", "2025-10-26 00:20:30", "2025-10-26 00:58:30"]),
        *second_pass,
    ]


def test_a_folder_that_has_gone_fails_and_holds_up_no_other_source(works, journals):
    works.configure(
        {"kind": "folder", "path": "unmounted", "console": "Boilers"}, {"kind": "folder", "path": "journals"}
    )
    (journals / "alarms.csv").write_text(HEADER + rows("08:00:05 LI-1"))

    assert works.collect() == 1
    assert events() == ["LI-1"]
    assert "unmounted cannot be read" in Feed.objects.get(name="Boilers").last_error


def test_a_check_shows_how_rows_are_understood_and_sends_nothing(works, journals, capsys):
    works.configure({"kind": "folder", "path": "journals", "timezone": "Europe/Berlin"})
    (journals / "alarms.csv").write_text("Timestamp,Tag Name,Type,State\n" + rows("08:00:05 li-1 RTN"))

    assert works.collect("--check") == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "Tag Name → tag" in shown
    assert "2026-03-02 07:00:05 LI-1 HI return" in shown
    assert (works.uploads(), Feed.objects.count(), (works.folder / "state").exists()) == ([], 0, False)
