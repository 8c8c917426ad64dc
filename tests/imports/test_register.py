from datetime import date

import pytest

from alarmreg.core import jobs
from alarmreg.core.services.revisions import revise
from alarmreg.imports.exports import register_workbook
from alarmreg.imports.services import confirm
from tests.factories import import_text

DOCUMENTED = "tag,condition,priority,cause,consequence,response,setpoint,status\nLAH-1,HI,High,Pump stops,Spill,Shut inlet,{},approved"


def faults(job):
    return [(error["line"], error["column"]) for error in job.result["errors"]]


def test_a_teams_own_headers_and_units_are_understood(facilitator):
    job = import_text(
        facilitator,
        "Alarm database, rev 4\n\n"
        "Tag Name;Alarm Type;Limit;Priority;Cause(s);Inside Action(s);Alarm Class;Allowable Time to Respond (s);RRF;"
        "PST;Action time;Trained;Alarm PFD;Last tested;Test interval;SPAR-H diagnosis;P&ID\n"
        'LAH-1;High;-5,5;urgent;Pump stops;Shut inlet;Safety IPL;900;10;0:30:00;90 s;x;2%;25.02.2026;2 years;"stress=high";D-12\n',
    )
    alarm = facilitator.site.alarms.get().latest
    claim = facilitator.site.claims.get().latest
    assert (job.status, alarm.console.name) == ("done", "Main")
    assert (alarm.setpoint, alarm.priority, alarm.classes, alarm.time_to_respond_min) == (
        -5.5,
        "Critical",
        ["Safety IPL"],
        15,
    )
    assert (alarm.response, alarm.extra) == ("Shut inlet", {"P&ID": "D-12"})
    assert (claim.claimed_pfd, claim.process_safety_time_min, claim.action_time_min, claim.alarm_pfd) == (
        0.1,
        30,
        1.5,
        0.02,
    )
    assert (claim.trained, claim.proof_tested_on, claim.proof_test_interval_months) == (True, date(2026, 2, 25), 24)
    assert claim.worksheets == {"spar-h": {"inputs": {"diagnosis": {"stress": "high"}}}}


def test_every_error_is_listed_and_nothing_is_saved(facilitator):
    job = import_text(
        facilitator,
        "tag,console,Limit,claimed_pfd,trained,t99_min,spar_h_action\n"
        "A,X,1,,,,\nB,X,high,2,perhaps,,\n,X,1,,,,\nC,X,1,0.1,,1,stres=high\nA,X,2,,,,\n",
    )
    assert job.status == "failed"
    assert faults(job) == [
        (3, "Limit"),
        (3, "claimed_pfd"),
        (3, "trained"),
        (4, "tag"),
        (5, "spar_h_action"),
        (5, "t99_min"),
        (6, "Limit"),
    ]
    assert not facilitator.site.alarms.exists()
    assert not facilitator.site.consoles.exists()


def test_a_preview_saves_nothing_until_it_is_confirmed(facilitator):
    preview = import_text(facilitator, "tag,console\nA,X\nB,X", dry_run=True)
    assert preview.result["alarms"] == {"new": 2, "changed": 0, "unchanged": 0}
    assert preview.result["new_consoles"] == ["X"]
    assert not facilitator.site.consoles.exists()
    assert jobs.run(confirm(facilitator, preview).pk).status == "done"
    assert facilitator.site.alarms.count() == 2


def test_a_preview_that_others_have_overtaken_is_refused(facilitator):
    import_text(facilitator, "tag,setpoint\nA,1")
    preview = import_text(facilitator, "tag,setpoint\nA,2", dry_run=True)
    revise(facilitator, facilitator.site.alarms.get(), values={"setpoint": 3}, seen=1)
    assert "changed since the preview" in jobs.run(confirm(facilitator, preview).pk).error


def test_an_absent_column_leaves_a_field_and_a_blank_cell_clears_it(facilitator):
    import_text(facilitator, "tag,setpoint,units,Loop,Sheet\nA,1,bar,L1,S1")
    import_text(facilitator, "tag,units,Loop\na,,")
    revision = facilitator.site.alarms.get().latest
    assert (revision.setpoint, revision.units, revision.extra) == (1, "", {"Sheet": "S1"})


def test_a_baseline_takes_an_approver_and_is_marked(facilitator, approver):
    (warning,) = import_text(facilitator, DOCUMENTED.format(85)).result["warnings"]
    assert ("only an approver" in warning["message"], facilitator.site.alarms.get().approved) == (True, None)
    import_text(approver, DOCUMENTED.format(85))
    assert approver.site.alarms.get().approved.baseline
    assert approver.site.audit_entries.first().action == "loaded as approved baseline"


def test_a_baseline_needs_its_documentation(approver):
    assert "without its cause" in import_text(approver, DOCUMENTED.format(85).replace("Pump stops", "")).error


def test_a_changed_approved_alarm_becomes_a_draft_whatever_its_status_cell(approver):
    for setpoint in (85, 99):
        import_text(approver, DOCUMENTED.format(setpoint))
    alarm = approver.site.alarms.get()
    assert (alarm.approved.setpoint, alarm.latest.setpoint, alarm.latest.status) == (85, 99, "draft")


def test_an_alarm_with_two_claims_repeats_its_row(facilitator):
    import_text(facilitator, "tag,setpoint,cause,scenario,claimed_pfd\nA,5,Pump stops,S-1,0.1\nA,,Valve sticks,S-2,0.2")
    assert [str(claim) for claim in facilitator.site.claims.all()] == ["A in S-1", "A in S-2"]
    assert facilitator.site.alarms.get().latest.cause == "Pump stops\nValve sticks"


@pytest.mark.parametrize("rows", ["A,S-1,0.1\nA,s-1,0.2", "A,S-1,"])
def test_a_claim_is_neither_doubled_nor_cleared(facilitator, rows):
    import_text(facilitator, "tag,scenario,claimed_pfd\nA,S-1,0.1")
    assert import_text(facilitator, f"tag,scenario,claimed_pfd\n{rows}").status == "failed"


def test_an_export_imports_again_with_no_change(approver, facilitator):
    first = import_text(
        approver,
        "tag,condition,priority,setpoint,cause,consequence,response,status,scenario,claimed_pfd,trained,proof_tested_on,spar_h_action,Loop\n"
        '007,HI,High,-5,=1+1,"Two\nlines",+Shut,approved,1.10,0.0333333333333333,no,2026-02-01,nominal,@x\nB,,,1e-7,,,,,,,,,,\n',
    )
    assert first.error == ""
    site = approver.site
    job = import_text(facilitator, register_workbook(site, site.alarms.all()))
    result = job.result
    assert (job.error, result["changes"]) == ("", [])
    assert (result["to_write"], result["alarms"]["unchanged"], result["claims"]["unchanged"]) == (0, 2, 1)


def test_scenarios_are_updated_and_not_doubled(facilitator):
    for frequency in ("1E-1", "0.2"):
        import_text(facilitator, f"Scenario,Initiating event,IEF,TMEL\nS-1,Pump stops,{frequency},1e-5", "scenarios")
    revision = facilitator.site.scenarios.get().latest
    assert (revision.number, revision.initiating_per_year, revision.tolerable_per_year) == (2, 0.2, 1e-5)
