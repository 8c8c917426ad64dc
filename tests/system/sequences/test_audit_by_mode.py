"""The DCS audit and the change list read a snapshot in the mode of its time, as the verdict does."""

import pytest

from tests.fixture_cache import built_once
from tests.system.sequences.batch_works import BatchWorks, mode
from tests.system.sequences.works import TAG, ago, row


@pytest.fixture
@built_once
def works(facilitator, approver, admin):
    """Its scenario can happen in Running. The setpoint is 80, and 90 in Startup."""
    return BatchWorks(facilitator, approver, admin, alarm={"mode_setpoints": {"Startup": 90}})


def snapshot(works, hours_ago, setpoint=80, enabled="yes", priority="High", tag=TAG):
    text = f"tag,condition,setpoint,priority,enabled\n{tag},HI,{setpoint},{priority},{enabled}"
    return works.snapshot(text, taken_at=ago(hours=hours_ago).isoformat())


def audit(works):
    return works.facilitator.get(f"consoles/{works.console}/dcs-audit/")


def lines(works, state="open"):
    listed = works.facilitator.get(f"consoles/{works.console}/dcs-audit/changes/?state={state}")["results"]
    return {(line["parameter"], line["mode"]): line for line in listed}


def day(works, *rows):
    """Running for days, then Startup from 9 hours ago, and Idle from 6."""
    works.month(mode(ago(days=6), "Running"), mode(ago(hours=9), "Startup"), mode(ago(hours=6), "Idle"), *rows)


@pytest.mark.parametrize(
    ("hours_ago", "setpoint", "in_mode", "differences"),
    [
        (8, 90, "Startup", []),
        (12, 90, "Running", [(80, 90, "Running", ["Startup"])]),
        (7 * 24, 90, None, [(80, 90, "", ["Startup"])]),
        (7 * 24, 80, None, []),
    ],
)
def test_a_snapshot_is_compared_with_the_mode_of_its_time(works, hours_ago, setpoint, in_mode, differences):
    day(works)
    job = snapshot(works, hours_ago, setpoint)
    found = audit(works)
    assert [each["mode"] for each in found["modes"]] == [in_mode]
    assert [tuple(one.values())[1:] for each in found["changed"] for one in each["differences"]] == differences
    assert job["result"]["consoles"][0]["unauthorised_changes"] == len(differences)
    assert (works.check("dcs_match")["status"] == "fail") == bool(differences)
    assert (("setpoint", "") in lines(works) and lines(works)["setpoint", ""]["action"] == "change") == bool(
        differences
    )


@pytest.mark.parametrize(("disabled_hours_ago", "is_designed"), [(6, True), (7, False)])
def test_suppression_that_began_by_design_is_no_change(works, disabled_hours_ago, is_designed):
    day(works, row(ago(hours=disabled_hours_ago), "out_of_service"))
    snapshot(works, 2, enabled="no")
    found = audit(works)
    assert (len(found["designed"]), found["unauthorised_changes"]) == (is_designed, not is_designed)
    assert (works.check("dcs_match")["status"] == "pass") == is_designed
    assert (("enabled", "") not in lines(works)) == is_designed


def test_in_an_unknown_mode_no_suppression_is_excused_and_the_report_says_why(works):
    day(works, mode(ago(hours=4), "Odd"))
    snapshot(works, 2, enabled="no")
    assert audit(works)["unauthorised_changes"] == 1
    assert works.check("dcs_match")["status"] == "fail"
    assert "the mode of R-1 was unknown" in " ".join(works.audit().text.split())


def test_a_trigger_excuses_an_alarm_without_a_claim_only_while_it_is_active(works):
    design = {"trigger_tag": "XA-9", "trigger_condition": "HI"}
    values = {"priority": "High", "cause": "A", "consequence": "B", "response": "C", "console": "Tanks", **design}
    works.approve("alarms", works.facilitator.post("alarms/", tag="FAL-2", condition="HI", **values)["id"])
    day(works, row(ago(hours=5), "alarm", "XA-9"), row(ago(hours=3), "return", "XA-9"))
    snapshot(works, 4, enabled="no", tag="FAL-2")
    assert [alarm["tag"] for alarm in audit(works)["designed"]] == ["FAL-2"]
    assert ("enabled", "") not in lines(works)
    snapshot(works, 2, enabled="no", tag="FAL-2")
    assert [alarm["tag"] for alarm in audit(works)["disabled"]] == ["FAL-2"]
    assert lines(works)["enabled", ""]["tag"] == "FAL-2"


def test_a_modes_new_setting_is_a_line_until_it_is_seen_in_that_mode(works):
    day(works)
    works.change("alarms", works.alarm, mode_setpoints={"Startup": 95})
    snapshot(works, 12, 80)
    line = lines(works)["mode_setpoints", "Startup"]
    assert (line["action"], line["previous"], line["approved"], line["in_dcs"]) == ("change", 90, 95, None)
    csv = works.facilitator.client.get(f"{works.facilitator.base}consoles/{works.console}/dcs-audit/change-list/csv/")
    assert f"{TAG},HI,change,mode_setpoints[Startup],95," in csv.getvalue().decode()

    snapshot(works, 8, 95)
    assert ("mode_setpoints", "Startup") in lines(works, "seen")
    assert ("setpoint", "") not in lines(works)

    works.change("alarms", works.alarm, mode_setpoints={})
    line = lines(works)["mode_setpoints", "Startup"]
    assert (line["previous"], line["approved"]) == (95, 80)


def test_a_new_suppression_design_is_a_line_that_a_tick_closes(works):
    works.change("alarms", works.alarm, suppressed_in_modes=["Idle", "Startup"])
    opened = lines(works)
    line = opened["suppression_design", ""]
    assert (line["previous"], line["approved"]) == ("while R-1 is in Idle", "while R-1 is in Idle or Startup")
    keys = [line["key"], opened["mode_setpoints", "Startup"]["key"]]
    works.facilitator.post(f"consoles/{works.console}/dcs-audit/changes/tick/", lines=keys)
    assert set(lines(works, "ticked")) == {("suppression_design", ""), ("mode_setpoints", "Startup")}

    works.change("alarms", works.alarm, suppressed_in_modes=[])
    assert lines(works)["suppression_design", ""]["approved"] == "never"
