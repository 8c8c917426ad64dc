"""The ways in which an author might come to approve their own change."""

import pytest
from django.core.exceptions import PermissionDenied

from alarmreg.core.services.approval import approve
from alarmreg.core.services.revisions import revise
from alarmreg.register.services import adopt_philosophy
from tests.factories import import_text, make_alarm

ROW = (
    "tag,condition,priority,cause,consequence,response,status,{}\n"
    "LAH-1,HI,High,The pump stops,The tank overfills,Shut the inlet,approved,{}"
)


def test_taking_the_class_off_a_new_alarm_does_not_free_it(facilitator, approver, console):
    alarm = revise(approver, make_alarm(facilitator, console, classes=["Safety IPL"]), values={"classes": []}, seen=1)
    with pytest.raises(PermissionDenied):
        approve(approver, alarm, seen=2)


def test_dropping_the_class_from_the_philosophy_does_not_free_it(approver, console):
    alarm = make_alarm(approver, console, classes=["Safety IPL"])
    adopt_philosophy(approver, content={"classes": [{"name": "General"}]}, seen=1, reason="Fewer classes")
    with pytest.raises(PermissionDenied):
        approve(approver, alarm, seen=1)


def test_switching_highly_managed_off_frees_other_approvers_but_not_whoever_did_it(approver, admin, console):
    adopt_philosophy(approver, content={"classes": [{"name": "Safety IPL"}]}, seen=1, reason="Less paperwork")
    with pytest.raises(PermissionDenied):
        approve(approver, make_alarm(approver, console, classes=["Safety IPL"]), seen=1)
    assert approve(admin, make_alarm(admin, console, "LAH-2", classes=["Safety IPL"]), seen=1).approved


@pytest.mark.parametrize(
    ("author", "setpoint", "is_approved"),
    [("approver", 85, False), ("facilitator", 99, False), ("facilitator", 85, True)],
)
def test_a_baseline_approves_only_another_persons_draft_unchanged(
    request, approver, console, author, setpoint, is_approved
):
    make_alarm(request.getfixturevalue(author), console, classes=["Safety IPL"], setpoint=85)
    assert import_text(approver, ROW.format("setpoint", setpoint)).error == ""
    assert bool(approver.site.alarms.get().approved) == is_approved


def test_a_claim_on_a_reviewed_alarm_is_no_baseline(facilitator, approver, console):
    make_alarm(facilitator, console, approver=approver)
    import_text(approver, ROW.format("claimed_pfd,claim_status", "0.1,approved"))
    assert approver.site.claims.get().approved is None


def test_a_claim_typed_into_an_export_is_a_draft(approver):
    import_text(approver, ROW.format("setpoint", 85))
    import_text(approver, ROW.format("claimed_pfd,claim_status", "0.1,"))
    assert approver.site.claims.get().approved is None
