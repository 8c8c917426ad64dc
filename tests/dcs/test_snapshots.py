from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from alarmreg.compat.change_list import change_list
from alarmreg.core import jobs
from alarmreg.core.services.revisions import revise
from alarmreg.dcs.models import Configuration
from alarmreg.dcs.selectors import audit_of, setting_of
from alarmreg.dcs.services import add_unregistered, import_snapshot
from alarmreg.tabular.xlsx_writer import workbook
from tests.factories import approved, calm_journal, files, import_events, judged, make_alarm
from tests.fixture_cache import built_once

HEADER = "tag,condition,setpoint,priority,enabled,on_delay_s\n"


def snap(actor, text, **options):
    return jobs.run(import_snapshot(actor, files(text), **options).pk)


@pytest.fixture
@built_once
def claim(claim, facilitator, approver):
    approved(approver, revise(facilitator, claim.alarm, values={"setpoint": 85.1}, seen=1))
    return claim


@pytest.mark.parametrize(
    ("row", "status"),
    [
        ("lah-1,PVHIGH,85.0999985,H 00,TRUE,", "pass"),
        ("LAH-1,HI,90,High,yes,0", "fail"),
        ("LAH-1,HI,,High,yes,0", "pass"),
        ("LAH-1,HI,85.1,Low,yes,0", "fail"),
        ("LAH-1,HI,85.1,High,disabled,0", "fail"),
        ("LAH-1,HI,85.1,High,yes,2 min", "fail"),
        ("LAH-1,LO,85.1,High,yes,0", "fail"),
        ("LAH-1,HI,85.1,High,,0", "pass"),
    ],
)
def test_a_claim_needs_its_alarm_enabled_and_as_approved(claim, facilitator, row, status):
    snap(facilitator, HEADER + row)
    verdict = judged(claim)
    assert (verdict.check("dcs_match").status, verdict.outcome == "credited") == (status, status == "pass")


def test_the_latest_snapshot_counts_in_whatever_order_they_arrive(claim, facilitator):
    snap(facilitator, HEADER + "LAH-1,HI,90,High,yes,0")
    snap(facilitator, HEADER + "LAH-1,HI,85.1,High,yes,0", taken_at=timezone.now() - timedelta(days=1))
    assert "the setpoint at 90, not 85.1 as approved" in judged(claim).reasons[0]
    with pytest.raises(ValidationError, match="dated ahead"):
        snap(facilitator, HEADER, taken_at=timezone.now() + timedelta(days=1))


def test_experions_row_for_a_point_gives_an_alarm_for_each_limit(claim, facilitator, console):
    snap(
        facilitator,
        "Point Name,DESC,PVHHALM.TP,PVHIALM.TP,PVLLALM.TP,EUDESC,DEVHIALM.TP\nLAH-1.DACA,SLOPS,92,85.1,NaN,%,\n",
    )
    assert [(each.tag, each.condition, each.setpoint, each.units) for each in audit_of(console).unregistered] == [
        ("LAH-1", "HIHI", 92, "%")
    ]
    verdict = judged(claim)
    assert verdict.outcome == "credited"
    assert "does not show the alarm's enabled state, priority or on-delay" in verdict.check("recent_snapshot").message


def test_a_tia_workbook_starts_an_empty_register(facilitator, site):
    snap(
        facilitator,
        'ID,Name,"Alarm text [en-US], Alarm text",Class,Trigger tag,Priority\n17,Alarm_17,Pump fault,Errors,W1,<No value>\n',
    )
    assert add_unregistered(facilitator, site.consoles.get()) == 1
    alarm = site.alarms.get()
    assert (alarm.tag, alarm.latest.description, alarm.latest.priority, alarm.latest.status) == (
        "17",
        "Pump fault",
        "",
        "draft",
    )


def test_the_audit_lists_each_kind_of_difference(facilitator, approver, console):
    alarms = [
        make_alarm(facilitator, console, tag, approver=approver, setpoint=-5)
        for tag in ("SAME", "MOVED", "OFF", "GONE")
    ]
    snap(
        facilitator,
        HEADER + "SAME,HI,-5,High,1,0\nMOVED,HI,-4,High,1,0\nOFF,HI,-5,High,0,0\nNEW,HI,1,Low,1,0\nIDLE,HI,1,Low,0,0",
    )
    audit = audit_of(console)
    assert (audit.matching, audit.unauthorised_changes, setting_of(alarms[1]).setpoint) == (1, 3, -4)
    assert [(line.tag, line.action, line.in_dcs, line.approved) for line in change_list(audit)] == [
        ("MOVED", "change", -4, -5),
        ("OFF", "enable", "no", "yes"),
        ("GONE", "add", None, -5),
        ("GONE", "add", None, "High"),
        ("NEW", "rationalize or remove", None, None),
    ]


def test_a_bad_cell_refuses_the_whole_snapshot(facilitator, console):
    job = snap(facilitator, HEADER + "A,HI,high,Low,yes,0\nB,HI,1,Low,yes,0")
    assert [(error["line"], error["column"]) for error in job.result["errors"]] == [(2, "setpoint")]
    assert audit_of(console) is None


def test_a_dry_run_keeps_nothing_and_a_repeat_stores_nothing_again(facilitator, console):
    for dry_run in (True, False, False):
        snap(facilitator, HEADER + "A,HI,1,Low,yes,0", dry_run=dry_run)
    assert (console.dcs_snapshots.count(), Configuration.objects.count()) == (2, 1)


@pytest.mark.parametrize(
    ("event", "hours_ago", "status"), [("out_of_service", 5, "pass"), ("shelve", 5, "fail"), ("shelve", 60, "fail")]
)
def test_a_later_snapshot_that_shows_it_enabled_ends_no_shelve(claim, facilitator, console, event, hours_ago, status):
    import_events(facilitator, console, calm_journal((hours_ago, "LAH-1", event)))
    assert judged(claim).check("in_service").status == "fail"
    snap(facilitator, HEADER + "LAH-1,HI,85.1,High,yes,0")
    assert judged(claim).check("in_service").status == status


def test_an_export_job_posts_a_snapshot_and_people_read_the_audit(claim, facilitator, auditor, console, api, pages):
    posted = api(facilitator, "ingest").post(
        "/api/v1/sites/works/imports/dcs-config/", HEADER + "LAH-1,HI,90,High,yes,0", content_type="text/csv"
    )
    assert (posted.status_code, judged(claim).outcome) == (202, "not_credited")
    audit = api(auditor, "read").get(f"/api/v1/sites/works/consoles/{console.pk}/dcs-audit/").json()
    assert audit["changed"][0]["differences"] == [{"field": "setpoint", "approved": 85.1, "found": 90}]
    assert "1 alarm is not as approved" in pages(auditor).get(f"/sites/works/dcs-audit/{console.pk}/").text
    assert pages(auditor).get(f"/sites/works/dcs-audit/{console.pk}/change-list/").content.startswith(b"PK")


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("Tag,Condition,Alarm Setpoint,Status\nLAH-1,HI,85.1,Disabled", "fail"),
        ("Tag,Condition,SP\nLAH-1,HI,99", "fail"),
        ("Tag,Condition,Threshold,Priority\nLAH-1,HI,99,High", "missing"),
    ],
)
def test_a_column_that_is_not_understood_never_passes_for_a_match(claim, facilitator, text, status):
    job = snap(facilitator, text)
    assert judged(claim).check("dcs_match").status == status
    assert [warning["column"] for warning in job.result["warnings"]] == ["Threshold"] * (status == "missing")


def test_other_units_are_an_unauthorised_change(facilitator, approver, console):
    make_alarm(facilitator, console, "TAH-1", approver=approver, setpoint=85, units="°C")
    snap(facilitator, "tag,condition,setpoint,units\nTAH-1,HI,85,degF")
    assert [line[2:6] for line in change_list(audit_of(console))] == [("change", "units", "degF", "°C")]


def test_a_delay_is_in_its_headers_unit(claim, facilitator):
    snap(facilitator, "tag,condition,setpoint,On delay (min)\nLAH-1,HI,85.1,0.5")
    assert setting_of(claim.alarm).on_delay_s == 30


@pytest.mark.parametrize(
    ("headers", "cells", "status"),
    [
        ("Enabled,Suppressed", "yes,yes", "fail"),
        ("Disabled,Inhibited", ",x", "fail"),
        ("Enabled,Status", "yes,Out of service", "fail"),
        ("Enabled,Status", "yes,Shelved", "fail"),
        ("Enabled,Suppressed,Inhibited", "yes,Not suppressed,None", "pass"),
        ("Status,Inhibited", "0,no", "fail"),
        ("Enabled,Status,Inhibited", "yes,Normal,", "pass"),
        ("On Delay Time", "600", "fail"),
        ("On delay min", "10", "fail"),
    ],
)
def test_every_column_that_speaks_against_an_alarm_counts(claim, facilitator, headers, cells, status):
    assert snap(facilitator, f"tag,condition,setpoint,{headers}\nLAH-1,HI,85.1,{cells}").error == ""
    assert judged(claim).check("dcs_match").status == status


def test_two_columns_for_one_setting_are_refused(facilitator):
    job = snap(facilitator, "tag,Setpoint (design),Setpoint (actual)\nLAH-1,85,99")
    assert "Both 'Setpoint (design)' and 'Setpoint (actual)'" in job.error


def test_rows_sent_to_another_console_than_their_alarms_are_named(claim, facilitator):
    (warning,) = snap(facilitator, HEADER + "LAH-1,HI,85.1,High,no,0", console="Tank").result["warnings"]
    assert "has LAH-1 HI on Tanks, not Tank" in warning["message"]


def test_a_cover_sheet_is_passed_over(facilitator):
    sheets = {"Cover": (["Alarm export"], [["Unit 3"]]), "Alarms": (["tag", "setpoint"], [["A", 5]])}
    result = snap(facilitator, workbook(sheets)).result
    assert (result["consoles"][0]["alarms"], [each["file"] for each in result["warnings"]]) == (1, ["file.csv [Cover]"])


def test_a_doubt_makes_a_claim_incomplete_until_a_snapshot_shows_the_alarm_enabled(claim, facilitator, console):
    header, *rows = calm_journal((5, "LAH-1", "comment")).splitlines()
    rows = [row + ",Alarm disabled" * ("comment" in row) for row in rows]
    import_events(facilitator, console, "\n".join([f"{header},description", *rows]))
    assert judged(claim).outcome == "incomplete"
    snap(facilitator, HEADER + "LAH-1,HI,85.1,High,yes,0")
    assert judged(claim).outcome == "credited"


def test_a_snapshot_that_only_speaks_of_suppression_does_not_close_a_disabling(claim, facilitator, console):
    import_events(facilitator, console, calm_journal((5, "LAH-1", "out_of_service")))
    snap(facilitator, "tag,condition,setpoint,suppressed\nLAH-1,HI,85.1,no")
    assert judged(claim).check("in_service").status == "fail"
