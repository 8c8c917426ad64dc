"""In no layout is a row that hides an alarm dropped in silence."""

from datetime import UTC, datetime

import pytest

from alarmreg.journal.merge import by_console
from alarmreg.names import AlarmKey
from assessments.kpis.results import Closure
from tests.journal.reading.test_vendor_layouts import factorytalk
from tests.verdicts.measured import MeasuredJournal

DELTAV = "Date/Time,Module,Event Type,Parameter,State,Desc2"
EXPERION = "Event Time,Source,Condition,Action,Priority,Description"
NATIVE = "time,tag,condition,event"
OCCURRENCES = "time on,tag,condition,time off"
ALARM_IN = {
    DELTAV: "ALARM,HI_ALM,ACT/UNACK,",
    EXPERION: "PVHIGH,,L 00,",
    NATIVE: "HI,alarm",
    OCCURRENCES: "HI,",
    "EventTime,SourceName,Condition,AlarmChange": "HI,New",
    "EventStamp,TagName,Type,AlarmState": "HI,UNACK_ALM",
}
KEY = AlarmKey("A1", "HI")


def journal(header, *rows, more=""):
    """A1's rows, a minute apart from 08:00, after enough of another tag that an unknown word is borne."""
    others = [f"2026-05-23 07:00:{second:02},B1,{ALARM_IN[header]}" for second in range(40)]
    own = [f"2026-05-23 08:{minute:02}:00,A1,{row}" for minute, row in enumerate(rows)]
    return "\n".join([header + more, *others, *own])


def events(file):
    return by_console([file])[""].events


def conduct_in(*files, key=KEY, closures=()):
    evidence = MeasuredJournal(by_console(files)[""], until=datetime(2026, 6, 1, tzinfo=UTC), closures=closures)
    return evidence.conduct(key)


def left_in(file, closures=()):
    return conduct_in(file, closures=closures).hidden_state


@pytest.mark.parametrize(
    ("header", "more", "row", "state"),
    [
        (DELTAV, "", "EVENT,HI_ALM,DISABLED,", "out_of_service"),
        (DELTAV, "", "STATUS,HI_ALM,Inhibited,", "out_of_service"),
        (DELTAV, "", "CHANGE,HI_ALM.OPSUP,SUPPRESSED,", "suppressed"),
        (DELTAV, "", "EVENT,ALARMS,DISABLED,", "out_of_service"),
        (EXPERION, "", "PVHIGH,SUPPRESS,,", "suppressed"),
        (EXPERION, "", "INHIBT,,J 00,", "out_of_service"),
        ("EventTime,SourceName,Condition,AlarmChange", "", "HI,Shelved", "shelved"),
        ("EventStamp,TagName,Type,AlarmState", "", "HI,DISABLED", "out_of_service"),
        (NATIVE, ",action", "HI,change,Disable", "out_of_service"),
        (NATIVE, ",state", "HI,alarm,Shelved", "suppressed"),  # a flagged row counts as suppressed
        (NATIVE, ",state", "HI,alarm,Active/OneShotShelved", "suppressed"),
        (NATIVE, ",state", "HI,alarm,Suppressed by design", "suppressed"),
        (NATIVE, ",inhibited", "HI,alarm,Inhibited", "out_of_service"),
        (OCCURRENCES, ",status", "HI,,Shelved", "suppressed"),
        (OCCURRENCES, ",disabled", "HI,,yes", "out_of_service"),
    ],
)
def test_the_alarm_is_left_hidden(read, header, more, row, state):
    file = read(journal(header, row, more=more))
    assert (left_in(file), file.summary.warnings) == (state, [])


def test_ignition_logs_disabling_as_type_5(read):
    file = read("eventid,source,eventtype,eventtime\ne,prov:p:/tag:U/A1:/alm:HI,5,2026-05-23 08:00:00")
    assert left_in(file) == "out_of_service"


def test_factorytalk_is_disabled_with_its_area(read):
    header = "SourceName,ConditionName,EventTimeStamp,Active,Acked,Disabled,EffDisabled"
    assert left_in(read(f"{header}\nA1,HI,2026-05-23 08:00:00,0,1,0,1")) == "out_of_service"


@pytest.mark.parametrize(
    ("header", "more", "row", "state"),
    [
        (NATIVE, "", "HI,OneShotShelved", None),
        (NATIVE, "", "HI,ALARM_DISABLED", None),
        (DELTAV, "", "EVENT,HI_ALM,SUPPRESSED/UNACK,", None),
        (DELTAV, "", "EVENT,HI_ALM,Bypassed,", None),
        (NATIVE, ",shelved", "HI,alarm,by night shift", "shelved"),
        (NATIVE, ",suppressed", "HI,alarm,Enabled", "suppressed"),
        (NATIVE, "", "HI,Auto-Unshelved", None),
        (NATIVE, "", "HI,De-shelved", None),
        (NATIVE, "", "HI,Suppression removed", None),
    ],
)
def test_an_unknown_word_is_named_and_kept_and_only_a_flag_hides_the_row(read, header, more, row, state):
    file = read(journal(header, row, more=more))
    conduct = conduct_in(file)
    assert ("unknown" if conduct.hidden_is_doubtful else conduct.hidden_state) == (state or "unknown")
    assert sum(file.summary.unknown_words.values()) == 1
    assert file.events.drop_nulls("word").select("kind", "word").rows() == [("other", *file.summary.unknown_words)]


@pytest.mark.parametrize(
    ("header", "more", "row", "cause"),
    [
        (DELTAV, "", "CHANGE,HI_ALM.ENAB,,NEW VALUE = 0", "the text"),
        (EXPERION, "", "CHANGE,,,Alarm disabled by engineer", "the text"),
        (NATIVE, "", "DISABLED,alarm", "the text"),
        (NATIVE, ",state", "HI,alarm,Shelved until Monday", "'state'"),
        (NATIVE, ",Shelved by", "HI,alarm,night shift", "'Shelved by'"),
        (NATIVE, ",Enabled", "HI,alarm,FALSE", "'Enabled'"),
        (NATIVE, ",Alarm mode", "HI,alarm,Inhibited", "'Alarm mode'"),
    ],
)
def test_what_cannot_be_read_is_warned_of_by_line(read, header, more, row, cause):
    (warning,) = read(journal(header, row, more=more)).summary.warnings
    assert warning.startswith(f"In 1 row (line 42): {cause} is not read")


def test_plant_that_only_sounds_like_hiding_gets_no_warning(read):
    rows = ["CHANGE,,,INHIBITOR PUMP", "CHANGE,,,FIRE SUPPRESSION", "PVHIGH,,L 00,TRIP DISABLED", "DISABL,ACK,,"]
    assert read(journal(EXPERION, *rows)).summary.warnings == []


def test_a_second_disabling_outlasts_a_closure_of_the_first(read):
    file = read(journal(DELTAV, *["ALARM,HI_ALM,DISABLED,"] * 2))
    assert left_in(file, [Closure(datetime(2026, 5, 23, 8, 0, 30, tzinfo=UTC), KEY)]) == "out_of_service"


@pytest.mark.parametrize(
    ("states", "kinds"),
    [
        ("01001 10000", "shelve unshelve alarm"),
        ("10000 10001 01000", "alarm shelve unshelve return"),
        ("10000 01100 01000", "alarm out_of_service return in_service"),
        ("01001 01010 01000", "shelve unshelve suppress unsuppress"),
        ("01000 01101 01000", "return shelve out_of_service unshelve in_service"),
    ],
)
def test_a_row_that_changes_several_things_gives_each(read, states, kinds):
    assert events(read(factorytalk(*states.split())))["kind"].to_list() == kinds.split()


@pytest.mark.parametrize("words", ["DISABLED ACT/UNACK", "DISABLED ENABLED ACT/UNACK"])
def test_a_deltav_state_ends_once(read, words):
    file = read(journal(DELTAV, *(f"ALARM,HI_ALM,{word}," for word in words.split())))
    assert events(file).filter(tag="A1")["kind"].to_list() == ["out_of_service", "in_service", "alarm"]


def test_a_flag_survives_an_overlapping_export_that_lacks_its_column(read):
    files = [read(journal(NATIVE, "HI,alarm,yes", more=",suppressed")), read(journal(NATIVE, "HI,alarm", "HI,ack"))]
    assert by_console(files)[""].events.filter(tag="A1")["hidden"].to_list() == [True, False]


@pytest.mark.parametrize(("header", "row"), [(NATIVE, ",disable"), (EXPERION, "CHANGE,DISABLE,,")])
def test_hiding_that_names_no_condition_is_warned_of(read, header, row):
    (warning,) = read(journal(header, row)).summary.warnings
    assert warning.startswith("In 1 row (line 42): the condition is not named")


@pytest.mark.parametrize(
    ("header", "more", "row"),
    [
        (NATIVE, ",action", "HI,alarm,Check for a blocked filter"),
        (NATIVE, ",action", "HI,alarm,Start the inhibitor pump"),
        (NATIVE, ",state", "HI,alarm,Non-suppressed"),
        (NATIVE, ",state", "HI,alarm,No suppression"),
        (OCCURRENCES, ",status", "HI,,Blocked"),
        (OCCURRENCES, ",inhibited", "HI,,-"),
        (EXPERION, ",Shelved", "PVHIGH,,L 00,,N/A"),
    ],
)
def test_ordinary_text_beside_an_alarm_does_not_take_it_from_the_load(read, header, more, row):
    assert events(read(journal(header, row, more=more))).filter(tag="A1").select("kind", "hidden").rows() == [
        ("alarm", False)
    ]


@pytest.mark.parametrize(
    ("header", "more", "rows"),
    [
        (DELTAV, "", [f"ALARM,HI_ALM,{word}," for word in ("DISABLED", "SHELVED", "UNSHELVED")]),
        (NATIVE, ",status", ["HI,disable,", "HI,Bypass,Enabled"]),
        (NATIVE, ",status", ["HI,disable,", "HI,comment,Enabled"]),
    ],
)
def test_a_word_about_something_else_leaves_the_alarm_out_of_service(read, header, more, rows):
    assert left_in(read(journal(header, *rows, more=more))) == "out_of_service"


def test_a_deltav_state_ends_all_that_were_started(read):
    file = read(journal(DELTAV, *(f"ALARM,HI_ALM,{word}," for word in ("DISABLED", "SHELVED", "INACT/ACK"))))
    assert sorted(events(file).filter(tag="A1")["kind"].to_list()[2:]) == ["in_service", "unshelve"]
