"""A row that tells of hiding, but is not read as such, leaves the alarm in doubt."""

from datetime import UTC, datetime

import pytest

from assessments.kpis.results import AlarmStats, Closure
from assessments.verdicts.judge import judge
from tests.journal.reading.test_suppression import DELTAV, EXPERION, KEY, NATIVE, conduct_in, journal
from tests.verdicts.snapshots import snapshot

DISABLED = "CHANGE,,,Alarm disabled by engineer"


def in_service(file, closures=()):
    return judge(snapshot().but(conduct=conduct_in(file, closures=closures))).check("in_service")


@pytest.mark.parametrize(
    ("header", "more", "rows"),
    [
        (EXPERION, "", DISABLED),
        (EXPERION, "", f"{DISABLED}|PVHIGH,,L 00,|PVHIGH,UNSHELVE,,|PVLOW,ENABLE,,"),
        (EXPERION, "", "CHANGE,,,PVHI alarm inhibited|CHANGE,,,PVLO alarm enabled"),
        (EXPERION, "", "CHANGE,DISABLE,,"),
        (EXPERION, "", "PVHIGH,CHANGE,,Alarm disabled|ENABLE,,,"),
        (EXPERION, ",Value", "CHANGE,,,ALENBST,DISABLE"),
        (EXPERION, ",Value", "CHANGE,,,ALMENBSTATE,OFF|CHANGE,,,JOURNALONLY,OFF"),
        (EXPERION, ",Value", "CHANGE,,,DACA.JOURNALONLY,ON|CHANGE,,,ALMENBSTATE,ON"),
        (DELTAV, "", "CHANGE,HI_ALM.ENAB,,NEW VALUE = 0"),
        (DELTAV, "", 'CHANGE,HI_ALM.OPSUP,,"NEW VALUE = 1, OLD VALUE = 0"'),
        (DELTAV, "", "CHANGE,ALARMS.ENAB,,"),
        (NATIVE, "", "SUPPRESSION,enabled"),
        (NATIVE, ",description", "HI,comment,Shelved until Monday"),
        (NATIVE, ",state", "HI,alarm,Shelved until Monday"),
        (NATIVE, ",Shelved by", "HI,alarm,night shift"),
        (NATIVE, ",Enabled", "HI,alarm,FALSE|HI,alarm,"),
        (NATIVE, ",Suppression", "HI,alarm,Enabled"),
        (NATIVE, ",Alarm mode", "HI,alarm,Inhibited"),
    ],
)
def test_the_gate_is_unanswered_and_the_import_says_where(read, header, more, rows):
    file = read(journal(header, *rows.split("|"), more=more))
    assert in_service(file).status == "missing"
    assert any(" 42" in warning for warning in file.summary.warnings)


@pytest.mark.parametrize(
    ("header", "more", "rows"),
    [
        (EXPERION, "", "CHANGE,,,Pump disabled alarm|CHANGE,,,Fire suppression pressure low|CHANGE,,,TRIP DISABLED"),
        (EXPERION, ",Value", "CHANGE,,,JOURNALONLY,ON|CHANGE,,,JOURNALONLY,OFF|CHANGE,,,ALMENBSTATE,ON"),
        (EXPERION, "", "CHANGE,,,Fire alarm inhibited|CHANGE,,,Alarm inhibit switch|CHANGE,,,Alarm not disabled"),
        (EXPERION, "", "PVHIGH,,L 00,Alarm disabled|CHANGE,,,Disabled toilet alarm|CHANGE,,,Out of service"),
        (EXPERION, ",Value", "CHANGE,,,Interlock,DISABLED|CHANGE,,,FIRE PANEL, ALARM DISABLED"),
        (NATIVE, "", "DISABLED,alarm"),
        (NATIVE, ",action", "HI,alarm,Check that the trip is not disabled"),
        (NATIVE, ",Inhibitor flow,Shelve count,Shelving enabled,Pump status", "HI,alarm,3,2,yes,Disabled"),
        (NATIVE, ",Shelved by,Shelved until", "HI,alarm,-,1899-12-30 00:00:00"),
        (NATIVE, ",description", "LO,comment,Alarm disabled"),
        # The doubt is settled.
        (EXPERION, "", f"{DISABLED}|CHANGE,,,Alarm enabled by engineer"),
        (EXPERION, "", f"{DISABLED}|ENABLE,,,"),
        (EXPERION, "", "CHANGE,,,Alarm shelved|PVHIGH,SHELVE,,|PVHIGH,UNSHELVE,,"),
        (EXPERION, "", "CHANGE,DISABLE,,|CHANGE,ENABLE,,"),
        (DELTAV, "", "CHANGE,HI_ALM.ENAB,,NEW VALUE = 0|CHANGE,HI_ALM.ENAB,,NEW VALUE = 1"),
        (NATIVE, ",Enabled", "HI,alarm,FALSE|HI,return,TRUE"),
    ],
)
def test_other_text_costs_nothing(read, header, more, rows):
    assert in_service(read(journal(header, *rows.split("|"), more=more))).status == "pass"


def test_a_doubt_counts_no_time_as_hidden_and_says_what_to_do(read):
    file, at = read(journal(EXPERION, "CHANGE,,,Alarm shelved", DISABLED)), datetime(2026, 5, 23, 8, 1, tzinfo=UTC)
    assert conduct_in(file) == AlarmStats(hidden_state="out_of_service", hidden_since=at, hidden_is_doubtful=True)
    assert all(part in in_service(file).message for part in ("2026-05-23", "DCS snapshot", "approver"))


@pytest.mark.parametrize(("hour", "status"), [(7, "missing"), (9, "pass")])
def test_a_later_closure_settles_it(read, hour, status):
    closure = Closure(datetime(2026, 5, 23, hour, tzinfo=UTC), KEY)
    assert in_service(read(journal(EXPERION, DISABLED)), [closure]).status == status


def test_a_doubt_survives_an_overlapping_export_without_the_text(read):
    files = [read(journal(EXPERION, DISABLED)), read(journal(EXPERION, "CHANGE,,,", "PVHIGH,OK,,"))]
    assert conduct_in(*files).hidden_is_doubtful


def test_what_is_known_outweighs_a_doubt(read):
    assert in_service(read(journal(EXPERION, "PVHIGH,SHELVE,,", DISABLED))).status == "fail"
    doubt, known = AlarmStats(hidden_state="suppressed", hidden_is_doubtful=True), AlarmStats(hidden_state="shelved")
    assert (doubt.plus(known), known.plus(doubt), AlarmStats().plus(doubt)) == (known, known, doubt)
