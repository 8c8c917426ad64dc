import zipfile

import pytest

from alarmreg.common.errors import InputError
from alarmreg.journal.reading import (
    ReadOptions,
    Summary,
    UnknownLayoutError,
    UnknownWordsError,
    read_journals,
    read_rows,
)

HEADER = "time,tag,event\n"
ALARM, ZORP = "2026-05-23 08:00:00,A,alarm\n", "2026-05-23 08:00:00,A,Zorp\n"


def test_every_row_is_accounted_for(read):
    summary = read(f"{HEADER}{ALARM}\n{HEADER}{ALARM}never,A,alarm\n2026-05-23 08:00:00,,alarm\n").summary
    assert (summary.rows, summary.used, summary.equal_rows) == (6, {"alarm": 2}, 1)
    assert summary.ignored == {"blank row": 1, "repeated header": 1}
    assert [(one.cause, one.lines) for one in summary.rejected] == [
        ("the time is missing or cannot be read", [6]),
        ("no tag", [7]),
    ]
    assert Summary.model_validate_json(summary.model_dump_json()) == summary


def test_unknown_words_up_to_one_row_in_twenty_count_as_other(read):
    summary = read(HEADER + ALARM * 19 + ZORP).summary
    assert (summary.used, summary.unknown_words) == ({"alarm": 19, "other": 1}, {"Zorp": 1})
    assert "Zorp" in summary.warnings[0]


@pytest.mark.parametrize(
    "rows", [ALARM * 18 + ZORP, ALARM.replace("alarm", "ack") * 99 + ZORP], ids=["many", "no alarm"]
)
def test_otherwise_they_must_be_mapped(read, rows):
    with pytest.raises(UnknownWordsError, match="Zorp"):
        read(HEADER + rows)


def test_a_file_that_loses_many_rows_is_refused(read):
    with pytest.raises(InputError, match=r"11 rows \(lines 102, 103"):
        read(HEADER + ALARM * 100 + "never,A,alarm\n" * 11)


def test_a_row_whose_columns_may_have_slipped_is_rejected(read):
    file = read("time,description,tag,event\n2026-05-23 08:00,x,A,alarm\n2026-05-23 08:00,x,y,on,alarm\n")
    assert [one.lines for one in file.summary.rejected] == [[3]]


def test_the_usual_names_for_log_only_are_known(read):
    rows = "".join(f"2026-05-23 08:00,A,alarm,{priority}\n" for priority in ["Low", "Journal", "LOG"])
    assert read(f"time,tag,event,priority\n{rows}").events["log_only"].to_list() == [False, True, True]


def test_notes_in_a_zip_are_left_out_but_unknown_events_are_not(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "all.zip", "w") as archive:
        archive.writestr("a.csv", HEADER + ALARM)
        archive.writestr("readme.txt", "Exported by the night shift.\n")
    (file,) = read_journals([path], ReadOptions())
    assert file.summary.warnings == ["all.zip/readme.txt is not a journal, and was left out."]
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("b.csv", "wann,was,wie\n" + ALARM)
    with pytest.raises(UnknownLayoutError, match=r"b\.csv"):
        read_journals([path], ReadOptions())


def test_progress_rises_to_one(write):
    shares = []
    read_journals([write(HEADER + ALARM), write(HEADER + ALARM)], ReadOptions(), lambda share, _: shares.append(share))
    assert (shares, shares[-1]) == (sorted(shares), 1)


def test_a_json_batch_reads_like_a_file():
    rows = [{"time": "2026-05-23T08:00:00Z", "tag": 7, "event": "alarm", "value": 1.5}, {"tag": "B", "event": "ack"}]
    file = read_rows(rows, ReadOptions())
    assert file.events.select("tag", "kind", "value").rows() == [("7", "alarm", "1.5")]
    assert file.summary.rejected[0].lines == [2]
    assert read_rows([], ReadOptions()).events.is_empty()


@pytest.mark.parametrize("rows", [["text"], [{"time": {}}], [{"tag": "A"}], [{}]])
def test_a_malformed_batch_is_refused(rows):
    with pytest.raises(InputError):
        read_rows(rows, ReadOptions())
