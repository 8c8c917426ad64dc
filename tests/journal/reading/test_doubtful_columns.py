import pytest

from alarmreg.common.errors import InputError
from alarmreg.journal.reading import ReadOptions, read_journals


def read(tmp_path, text):
    (tmp_path / "journal.csv").write_text(text)
    return read_journals([tmp_path / "journal.csv"], ReadOptions())[0]


def test_two_event_columns_that_disagree_are_refused(tmp_path):
    with pytest.raises(InputError, match="'Event Type' says 'Alarm' and 'State' says 'Cleared'"):
        read(
            tmp_path,
            "Time,Tag,Event Type,State\n2026-03-02 05:00:57,T,Alarm,Active\n2026-03-02 05:01:00,T,Alarm,Cleared",
        )


def test_an_off_time_without_a_date_follows_its_alarm(tmp_path):
    events = read(tmp_path, "Tag,Date,Time On,Time Off\nT,2026-03-02,23:50:00,00:10:00").events
    assert [(f"{time:%d %H:%M}", kind) for time, kind in events.select("time", "kind").rows()] == [
        ("02 23:50", "alarm"),
        ("03 00:10", "return"),
    ]
