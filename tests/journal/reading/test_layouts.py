import csv
from datetime import datetime

import pytest

from alarmreg.journal.events import DETAILS, SCHEMA
from alarmreg.journal.reading import LAYOUTS, Layout, ReadOptions, UnknownLayoutError, read_journals

SAMPLES = {
    "native.csv": "native",
    "experion.csv": "experion",
    "experion-times-only.csv": "experion",
    "alarm-change.xlsx": "alarm-change",
    "wincc.csv": "wincc",
    "deltav.txt": "deltav",
    "factorytalk.csv": "factorytalk",
    "intouch.csv": "intouch",
    "ignition.csv": "ignition",
    "intervals.csv": "occurrences",
}


@pytest.mark.parametrize(("name", "layout"), SAMPLES.items())
def test_the_same_days_read_alike_in_every_layout(samples, name, layout):
    with (samples / "native.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["priority"] != "log"]
    (file,) = read_journals([samples / name], ReadOptions())
    assert file.layout.name == layout
    for kind in ("alarm", "return"):
        found = file.events.filter(kind=kind, log_only=False)["time"].to_list()
        assert found == [datetime.fromisoformat(row["time"]) for row in rows if row["event"] == kind]
    summary = file.summary
    assert (summary.rows, summary.rejected) == (sum(summary.used.values()) + sum(summary.ignored.values()), [])
    assert {name: file.events.schema[name] for name in [*SCHEMA, *DETAILS]} == {**SCHEMA, **DETAILS}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_can_be_saved_as_json(layout):
    assert Layout.model_validate_json(layout.model_dump_json()) == layout


@pytest.mark.parametrize(
    "header", ["Timestamp;Tag Name;Alarm Type;Event Type", "TIME;TAG;CONDITION;TYPE", "timestamp;tag;type;state"]
)
def test_synonyms_are_understood(read, header):
    events = read(f"{header}\n2026-01-05 08:00:00; li-1 ;hi;Raised\n2026-01-05 08:01:00;LI-1;HI;RTN\n").events
    assert events.select("tag", "condition", "kind").rows() == [("LI-1", "HI", "alarm"), ("LI-1", "HI", "return")]


def test_tennessee_eastman_has_condition_and_event_in_one_word(read):
    events = read(",timestamp,tag,type\n0,2024-05-01 00:00:20,F1,LL\n1,2024-05-01 00:00:30,F1,LL NR\n").events
    assert events.select("condition", "kind").rows() == [("LL", "alarm"), ("LL", "return")]


def test_an_unknown_header_is_refused_and_shown(read):
    with pytest.raises(UnknownLayoutError, match="'wann', 'was'"):
        read("wann,was\n2026-01-05 08:00:00,A\n")


def test_a_named_layout_says_what_it_lacks(read, alarms_at):
    with pytest.raises(UnknownLayoutError, match="'wincc' finds no column for time or tag"):
        read(alarms_at("2026-01-05 08:00:00"), layout="wincc")
