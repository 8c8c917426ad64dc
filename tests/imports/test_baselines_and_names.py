"""A baseline is no way into a reviewed scenario, and a name that is nearly registered does not slip in unremarked."""

from alarmreg.safety.services import create_scenario
from tests.factories import approved, import_text, make_alarm, work

HEADER = "tag,condition,priority,cause,consequence,response,status,scenario,claimed_pfd\n"
ROW = "{},HI,High,Pump stops,Spill,Shut inlet,approved,{},0.1\n"


def posted(client, text):
    job = client.generic("POST", "/api/v1/sites/works/imports/register/", text, "text/csv").json()
    work()
    return client.get(f"/api/v1/jobs/{job['id']}/").json()


def test_a_baseline_claim_in_a_reviewed_scenario_is_a_draft(facilitator, approver, api):
    approved(approver, create_scenario(facilitator, name="Reviewed", values={"initiating_per_year": 0.1}))
    client = api(approver)
    job = posted(client, HEADER + ROW.format("LAH-1", "reviewed") + ROW.format("LAH-2", "Fresh"))
    assert "LAH-1 HI in Reviewed is a draft" in job["result"]["warnings"][0]["message"]
    posted(
        client, HEADER + ROW.format("LAH-1", "Reviewed") + ROW.format("LAH-3", "Fresh")
    )  # a second try changes nothing
    statuses = {str(claim): claim.latest.status for claim in approver.site.claims.all()}
    assert statuses == {
        "LAH-1 HI in Reviewed": "draft",
        "LAH-2 HI in Fresh": "approved",
        "LAH-3 HI in Fresh": "approved",
    }


def test_a_new_row_that_nearly_matches_a_registered_alarm_may_be_a_duplicate(facilitator, console):
    make_alarm(facilitator, console, "LAH-101")
    (warning,) = import_text(facilitator, "tag,condition\nLAH-101,LO\nLAH_0101,HI\nLAH-102,HI").result["warnings"]
    assert (warning["line"], warning["message"]) == (
        3,
        "LAH_0101 is new, and may be a duplicate of the registered LAH-101.",
    )


def test_a_name_that_was_confirmed_reaches_the_registered_alarm(facilitator, approver, console):
    make_alarm(facilitator, console, "LAH-101")
    approver.site.match_decisions.create(
        tag="LAH_0101", registered_tag="LAH-101", is_same=True, decided_by=approver.user
    )
    import_text(facilitator, "tag,condition,setpoint\nLAH_0101,HI,77")
    assert [(str(alarm), alarm.latest.setpoint) for alarm in approver.site.alarms.all()] == [("LAH-101 HI", 77)]
