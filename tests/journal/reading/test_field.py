"""Journals as systems in the field write them, with the figures that a separate calculation gave."""

import json
from pathlib import Path

import pytest

from alarmreg.common.errors import InputError
from alarmreg.journal.merge import by_console
from alarmreg.journal.reading import ReadOptions, read_journals
from assessments.kpis.command import main

FIELD = Path(__file__).parent / "field"
CASES = json.loads((FIELD / "journals.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["files"][0])
def test_the_figures_of_a_journal_from_the_field(case, capsys):
    arguments = [*(str(FIELD / name) for name in case["files"]), *case["options"], "--json"]
    if "refusal" in case:
        with pytest.raises(InputError, match=case["refusal"]):
            main(arguments)
        return
    main(arguments)
    (console,) = json.loads(capsys.readouterr().out)["consoles"]
    assert {key: console[key] for key in case["expect"]} == case["expect"]


@pytest.mark.parametrize("name", ["factorytalk-topic-prefix.csv", "vtscada-decommission.csv"])
def test_the_registers_tag_goes_out_of_service(name):
    events = by_console(read_journals([FIELD / name], ReadOptions()))[""].events
    assert events.filter(tag="LAH_700")["kind"].to_list() == ["out_of_service"]


def test_one_tag_under_two_topics_stays_two_alarms(read):
    rows = [f"{tag},2026-05-23 08:00:00,1,0" for tag in ("[P1]A1", "[P2]A1", "[P2]B1")]
    file = read("\n".join(["SourceName,EventTimeStamp,Active,Acked", *rows]))
    assert file.events["tag"].to_list() == ["[P1]A1", "[P2]A1", "B1"]


def test_aveva_historians_three_states_end_apart(read):
    words = ["Set", "Suppressed.Set", "Silenced.Set", "Silenced.Clear", "Disabled.Set", "Clear"]
    file = read("EventTime,Source_Name,Type\n" + "".join(f"2026-05-23 08:00:01,A,Alarm.{word}\n" for word in words))
    assert file.events["kind"].to_list() == ["alarm", "suppress", "shelve", "unshelve", "out_of_service", "return"]


def test_an_ok_return_ends_the_alarms_that_another_file_left_active(read):
    header = "time,tag,condition,event\n"
    first = read(header + "".join(f"2026-05-23 08:00:01,{row},alarm\n" for row in ("A,HI", "A,HIHI", "B,HI")))
    second = read(header + "2026-05-24 08:00:01,A,OK,return\n2026-05-24 09:00:01,A,OK,return")
    returns = by_console([first, second])[""].events.filter(kind="return")
    assert returns.select("tag", "condition").rows() == [("A", "HI"), ("A", "HIHI")]


@pytest.mark.parametrize(
    ("title", "hour", "is_warned_of"),
    [
        ("Time zone: America/Chicago", 13, False),
        ("All times are in UTC+02:00", 6, False),
        ("Timezone,(UTC+01:00) Amsterdam", 6, False),
        ("Time zone: GMT Standard Time", 7, True),
        ("Time zone: BST", 7, False),
        ("Printed 1 May 2026 10:00 UTC", 7, False),
    ],
)
def test_a_zone_in_a_title_line_wins(read, alarms_at, title, hour, is_warned_of):
    summary = read(f"{title}\n{alarms_at('2026-06-15 08:00:00')}", timezone="Europe/London").summary
    assert (summary.first.hour, bool(summary.warnings)) == (hour, is_warned_of)


def minutes(count):
    return [f"2026-06-15 15:{minute:02}:07" for minute in range(count)]


@pytest.mark.parametrize("stray", ["2026-06-12 09:00:07", "2026-06-16 09:00:07"])
def test_a_stray_stamp_is_counted_where_it_stands_in_the_file(read, alarms_at, stray):
    times = minutes(20)
    file = read(alarms_at(*times[:10], stray, *times[10:]))
    assert f"{file.events.filter(tag='A10')['time'].item():%F %T}" == times[9]
    assert [f"{time:%d %H:%M}" for span in file.coverage for time in span] == ["15 15:00", "15 15:20"]
    assert "far out of the file's order" in file.summary.warnings[0]


def test_a_stray_return_to_service_is_not_dated_later(read, alarms_at):
    lines = alarms_at(*minutes(20)).splitlines()
    lines[10:10] = ["2026-06-15 15:08:30,X,disable", "2026-06-15 09:00:00,X,enable"]
    file = read("\n".join(lines))
    assert file.events.filter(tag="X")["kind"].to_list() == ["in_service", "out_of_service"]
    assert file.coverage[0].start.hour == 15


def test_a_file_in_the_order_of_its_tags_has_no_strays(read, alarms_at):
    times = [f"2026-06-15 {hour:02}:00:{second:02}" for second in range(8) for hour in (3, 9, 15, 21)]
    assert read(alarms_at(*times)).summary.warnings == []
