"""From a plan's lines to drafts, a workshop's queue and action items, until they are done."""

import pytest
from django.core.exceptions import ValidationError

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.jobs import run_now
from alarmreg.core.services import approval
from alarmreg.core.services.revisions import revise
from alarmreg.dcs.services import import_snapshot
from alarmreg.workshop.services.workshops import rationalize
from assessments.demo.workshop import PASSES
from assessments.improvement.services.work import drop, mark_done
from assessments.improvement.work_results import results_of
from tests.factories import approved, files, make_claim
from tests.improvement.conftest import assign, make_plan


def state_of(piece):
    piece.refresh_from_db()
    return piece.state


def test_a_delay_is_drafted_on_top_of_the_approved_one_and_is_done_when_approved(plan, site, facilitator, approver):
    assignment = assign(facilitator, plan, "draft", 1, 2)
    assert assignment.left_out == [
        "Line 1 is left out. A repair of AI-3 BADPV is no change to the register. Make it an action item."
    ]
    (piece,) = assignment.work
    alarm = site.alarms.get(tag="FI-2")
    assert (alarm.approved.off_delay_s, alarm.latest.off_delay_s, alarm.latest.status) == (5, 35, "draft")
    assert (piece.before_per_hour, piece.predicted_per_hour) == (6, 1)
    with pytest.raises(ConflictError, match="when its draft is approved"):
        mark_done(facilitator, piece)

    approved(approver, revise(facilitator, alarm, values={"notes": "From the plan"}, seen=2))
    assert state_of(piece) == "done"
    entry = site.audit_entries.get(action="finished")
    assert (entry.actor, entry.reason) == ("approver", "Revision 3 of FI-2 HI was approved")


def test_an_approval_without_the_change_finishes_nothing(plan, site, facilitator, change):
    (piece,) = assign(facilitator, plan, "draft", 2).work
    alarm = approval.discard(facilitator, site.alarms.get(tag="FI-2"), seen=2)
    change(alarm, off_delay_s=10)
    assert state_of(piece) == "open"
    assert results_of(plan.console)[0].remark == "No waiting draft has this change any more."


def test_nothing_is_saved_if_an_alarm_was_revised_after_it_was_seen(plan, site, facilitator, api):
    revise(facilitator, site.alarms.get(tag="FI-2"), values={"notes": "Noisy"}, seen=1)
    body = {"route": "workshop", "lines": [{"number": 1}, {"number": 2, "revision": 1}]}
    response = api(facilitator).post(f"/api/v1/sites/works/plans/{plan.pk}/work/", body, format="json")
    assert response.status_code == 409
    assert not site.planned_work.exists()
    assert not site.alarms.filter(tag="AI-3").exists()


def test_an_alarm_that_was_claimed_after_the_plan_is_left_alone(plan, site, facilitator):
    assign(facilitator, plan, "workshop", 1)
    drop(facilitator, site.planned_work.get(), reason="Later")
    make_claim(facilitator, site.alarms.get(tag="AI-3"), "S-2")
    with pytest.raises(InputError, match="now claimed or highly managed"):
        assign(facilitator, plan, "workshop", 1)


def test_a_line_is_taken_up_once_until_it_is_dropped(plan, facilitator):
    (piece,) = assign(facilitator, plan, "action", 2).work
    with pytest.raises(InputError, match="is open already"):
        assign(facilitator, plan, "draft", 2)
    drop(facilitator, piece, reason="It is better as a draft")
    assert len(assign(facilitator, plan, "draft", 2).work) == 1


def test_a_workshop_registers_what_it_lacks_and_is_done_by_a_change_to_the_rate(plan, facilitator, approver, change):
    assignment = assign(facilitator, plan, "workshop", 1, 2)
    first, second = assignment.workshop.items.all()
    assert [(str(item.alarm), item.annunciations) for item in (first, second)] == [
        ("AI-3 BADPV", 5760),
        ("FI-2 HI", 4320),
    ]
    change(second.alarm, cause="Only the words change")
    rationalize(facilitator, first, values={**PASSES, "needs_response": False}, seen=1)
    approved(approver, facilitator.site.alarms.get(tag="AI-3"))
    assert [state_of(piece) for piece in assignment.work] == ["done", "open"]


def test_an_action_item_needs_an_owner_and_a_date(plan, facilitator):
    with pytest.raises(ValidationError) as refusal:
        assign(facilitator, plan, "action", 1, owner=" ", due_on=None)
    assert refusal.value.message_dict.keys() == {"owner", "due_on"}


def test_the_page_keeps_the_ticks_when_it_refuses(plan, facilitator, pages):
    page = (
        pages(facilitator)
        .post(f"/sites/works/consoles/plans/{plan.pk}/lines/", {"action": "action", "lines": "2:1"})
        .text
    )
    assert "An action item needs an owner." in page
    assert 'aria-label="Line 2" checked' in page


def test_an_action_item_is_made_changed_and_done_by_rest(plan, site, facilitator, api):
    client = api(facilitator)
    body = {"route": "action", "lines": [{"number": 1}], "owner": "Instruments", "due_on": str(site.today())}
    made = client.post(f"/api/v1/sites/works/plans/{plan.pk}/work/", body, format="json").json()
    address = f"/api/v1/sites/works/planned-work/{made['work'][0]['id']}/"
    assert client.patch(address, {"owner": "Analysers"}, format="json").json()["owner"] == "Analysers"
    assert client.post(f"{address}done/", {"done_on": "2199-01-01"}, format="json").status_code == 400
    done = client.post(f"{address}done/", {}, format="json").json()
    assert (done["state"], done["measurement"]["outcome"], done["measurement"]["per_hour"]) == (
        "done",
        "too_early",
        None,
    )
    assert client.post(f"{address}drop/", {"reason": "No"}, format="json").status_code == 409
    assert list(site.audit_entries.values_list("action", flat=True)[:3]) == ["finished", "changed", "took up"]


def test_a_delay_is_not_drafted_while_the_dcs_has_another(plan, facilitator):
    run_now(import_snapshot(facilitator, files("tag,condition,off_delay_s\nFI-2,HI,90"), console="Tanks"))
    with pytest.raises(InputError, match="off-delay of FI-2 HI is 90 s in the DCS and 5 s in the register"):
        assign(facilitator, plan, "draft", 2)


def test_an_unregistered_alarms_delay_is_added_to_that_of_the_dcs_and_only_once(noisy, site, facilitator):
    run_now(import_snapshot(facilitator, files("tag,condition,on_delay_s\nAI-3,BADPV,10"), console="Tanks"))
    fixed = [{"work": "delay", "change": {"tag": "AI-3", "condition": "BADPV", "on_delay_s": 120}}]
    plan = make_plan(facilitator, noisy, fixed=fixed, only=())
    (piece,) = assign(facilitator, plan, "draft", 1).work
    drop(facilitator, piece, reason="By mistake")
    assign(facilitator, plan, "draft", 1)
    assert list(site.alarms.get(tag="AI-3").revisions.values_list("on_delay_s", flat=True)) == [130, 10]
