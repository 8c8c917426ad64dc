from datetime import UTC, datetime

import pytest

from alarmreg.journal.merge import by_console, merge
from assessments.kpis.analysis import Analysis

WINCC = "Time_ms;StateAfter;MsgNumber;TimeString\n"
IGNITION = "eventid,source,priority,eventtype,eventflags,eventtime\n"


def factorytalk(*states, first=0):
    rows = [f"A,2026-05-23 08:{minute:02}:00,500,HI,{','.join(state)}\n" for minute, state in enumerate(states, first)]
    return "SourceName,EventTimeStamp,Severity,ConditionName,Active,Acked,Disabled,Suppressed,Shelved\n" + "".join(rows)


@pytest.mark.parametrize(
    ("states", "kinds"),
    [
        ("10000 11000 01000", "alarm ack return"),
        ("10000 00000 01000", "alarm return ack"),
        ("11000 01000 11000", "alarm return alarm"),
        ("10000 10001 10000", "alarm shelve unshelve"),
        ("01100 01000 01010 01000", "out_of_service in_service suppress unsuppress"),
    ],
)
def test_states_become_changes(read, states, kinds):
    assert read(factorytalk(*states.split())).events["kind"].to_list() == kinds.split()


def test_an_alarm_on_a_flagged_row_is_hidden(read):
    events = read(factorytalk("01001", "10001")).events
    assert events.select("kind", "hidden").rows() == [("shelve", True), ("alarm", True)]


def test_state_carries_from_one_file_to_the_next(read):
    files = [read(factorytalk("11000", "01000", first=1)), read(factorytalk("10000"))]
    assert merge(file.events for file in files)["kind"].to_list() == ["alarm", "ack", "return"]


def test_factorytalk_logs_utc_whatever_the_site(read):
    assert read(factorytalk("10000"), timezone="Asia/Tokyo").summary.first == datetime(2026, 5, 23, 8, tzinfo=UTC)


@pytest.mark.parametrize(
    ("row", "time"),
    [
        ("46115333339,1204;1;7;03/04/2026 08:00:00", "04-03 08:00:00.500"),
        ("46085333333,3333;1;7;03/04/2026 08:00:00", "03-04 08:00:00.000"),
        ("46115333681;1;7;03/04/2026 08:00", "04-03 08:00:30.038"),
        ("4,6115E+10;1;7;03/04/2026 08:00:07", "04-03 08:00:07.000"),
        ("4,62E+10;1;7;23/05/2026 08:00:07", "05-23 08:00:07.000"),
    ],
)
def test_the_wincc_day_number_settles_the_order_and_helps_while_it_is_intact(read, row, time):
    file = read(f'{WINCC}{row}\n"$RT_COUNT$";2\n')
    assert file.events["time"].dt.strftime("%m-%d %T%.3f").to_list() == [time]
    assert file.summary.ignored == {"remark by the logger": 1}


def ignition(*rows):
    lines = [
        f"e,{source if ':' in source else f'prov:default:/tag:{source}:/alm:HI'},2,{kind},{flags},2026-05-23 08:00:{n:02}\n"
        for n, (source, kind, flags) in enumerate(rows)
    ]
    return IGNITION + "".join(lines)


def test_an_ignition_path_is_shortened_only_where_that_loses_nothing(read):
    paths = ["U1/TI-1", "U1/TI-2", "U2/TI-2", "Pump/Fault"]
    events = read(ignition(*((path, 0, 0) for path in paths))).events
    assert events["tag"].to_list() == ["TI-1", "U1/TI-2", "U2/TI-2", "PUMP/FAULT"]


def test_a_gateway_restart_returns_only_the_alarms_that_were_active(read):
    events = read(ignition(("A1", 0, 2), ("evt:System Startup", 0, 1), ("A1", 1, 16), ("B1", 1, 16))).events
    assert events["kind"].to_list() == ["alarm", "other", "return", "other"]
    assert events["hidden"].to_list() == [True, False, False, False]


def test_an_occurrence_is_an_alarm_and_whatever_ends_it_has(read):
    file = read(
        "Tag;Time On;Time Off;Ack Time\n"
        "A;23.05.2026 08:05:00;30/12/1899 00:00:00;1601-01-01 00:00:00\n"
        "A;23.05.2026 08:00:00;23.05.2026 08:05:00;23.05.2026 08:01:00\n"
    )
    assert file.events["kind"].to_list() == ["alarm", "ack", "return", "alarm"]
    assert (file.summary.rows, file.summary.events, file.summary.warnings) == (2, 4, [])


@pytest.mark.parametrize(("off", "warning"), [("soon", "cannot be read"), ("22.05.2026 08:00:00", "comes before")])
def test_an_impossible_end_keeps_the_alarm(read, off, warning):
    file = read(f"Tag;Time On;Time Off\nA;23.05.2026 08:00:00;{off}\n")
    assert file.events["kind"].to_list() == ["alarm"]
    assert warning in file.summary.warnings[0]


def test_an_occurrence_may_have_each_date_apart_from_its_time(read):
    file = read(
        "Tag;Start Date;Start Time;End Date;End Time;Ack Date;Ack Time\n"
        "A;23.05.2026;08:00:00;26.05.2026;00:00:00;24.05.2026;09:00:00\n"
        "B;23.05.2026;08:00:01;30.12.1899;00:00:00;;\n"
    )
    found = file.events.select("tag", "kind", file.events["time"].dt.strftime("%d %H")).rows()
    assert found == [("A", "alarm", "23 08"), ("B", "alarm", "23 08"), ("A", "ack", "24 09"), ("A", "return", "26 00")]


def test_columns_called_dates_may_hold_the_times_too(read):
    file = read("Tag;Start Date;End Date\nA;23.05.2026 08:00:00;23.05.2026 09:00:00\n")
    assert file.events["time"].dt.hour().to_list() == [8, 9]


def test_a_machine_and_its_code_are_a_tag_and_a_condition(read):
    file = read("turbine_num,code,time_on,time_off\n4,17,2026-05-23 08:00:00,2026-05-23 08:20:00\n")
    assert file.events.select("tag", "condition", "kind").rows() == [("4", "17", "alarm"), ("4", "17", "return")]


def test_a_severity_that_excel_wrote_with_an_exponent_keeps_its_band(read):
    assert read(factorytalk("10000").replace(",500,", ",5.00E+02,")).events["priority"].to_list() == ["Medium"]


def test_a_priority_is_one_whatever_its_case(read):
    rows = "".join(f"2026-05-23 08:00:00,A,alarm,{name}\n" for name in ["High", "HIGH", "High", "Low"])
    journal = read(f"time,tag,event,priority\n{rows}").journals()[""]
    assert Analysis(journal).figures.priority_mix == {"High": 3, "Low": 1}


def test_a_stray_full_stop_makes_no_other_condition_or_priority(read):
    rows = "".join(f"2026-05-23 08:00:00,A,{name},alarm,High.\n" for name in ["HI.", "HI_ALM.", "TEMP."])
    events = read(f"time,tag,condition,event,priority\n{rows}").events
    assert events.select("condition", "priority").rows() == [("HI", "High"), ("HI_ALM", "High"), ("TEMP.", "High")]


@pytest.mark.parametrize(
    ("rows", "kinds"),
    [
        ("1,0,131,192 1,0,136,0 1,0,136,192 1,1,2,192 0,1,1,192", "alarm fault fault_cleared ack return"),
        ("0,1,136,0 1,0,129,192", "fault fault_cleared alarm"),
        ("1,0,143,0", "fault alarm"),
        ("1,0,,Good 1,0,,Bad 1,0,,Good 0,0,,Good", "alarm fault fault_cleared return"),
    ],
)
def test_factorytalk_quality_rows_are_faults_and_no_new_alarms(read, rows, kinds):
    lines = [f"A,HI,2026-05-23 08:0{minute}:01,{row}" for minute, row in enumerate(rows.split())]
    file = read("\n".join(["SourceName,ConditionName,EventTimeStamp,Active,Acked,ChangeMask,Quality", *lines]))
    assert by_console([file])[""].events["kind"].to_list() == kinds.split()
