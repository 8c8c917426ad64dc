import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import ConflictError
from alarmreg.core.services import approval
from alarmreg.workshop.services.workshops import rationalize, submit_drafts
from tests.factories import approved
from tests.workshop.room import SAID, alarm, decide, states


def test_the_priority_is_the_matrixs_unless_the_room_says_otherwise(workshop, facilitator):
    assert decide(facilitator, workshop).alarm.latest.priority == "Medium"
    assert states(workshop) == ["done", "waiting", "waiting", "waiting"]


@pytest.mark.parametrize("state", ["done", "parked"])
def test_an_override_needs_a_reason(workshop, facilitator, state):
    with pytest.raises(ValidationError, match="The matrix gives Medium"):
        decide(facilitator, workshop, state=state, priority="High", priority_reason=" ")
    assert alarm("LAH-201").latest.number == 1
    item = decide(facilitator, workshop, state=state, priority="High", priority_reason="It guards the river")
    assert item.alarm.latest.priority == "High"


def test_another_spelling_of_the_matrixs_priority_is_no_override(workshop, facilitator):
    assert decide(facilitator, workshop, priority="med").state == "done"


def test_an_unfinished_alarm_can_be_parked_but_is_not_done(workshop, facilitator):
    with pytest.raises(ValidationError, match="still needs its response"):
        decide(facilitator, workshop, response="")
    assert decide(facilitator, workshop, state="parked", response="").alarm.latest.cause == SAID["cause"]


def test_a_no_proposes_retiring_and_keeps_the_answers(workshop, facilitator, approver):
    decide(facilitator, workshop, response="", needs_response=False)
    draft = alarm("LAH-201").latest
    assert (draft.retires, draft.needs_response, alarm("LAH-201").retired) == (True, False, False)
    assert "needs no response" in draft.reason
    assert approved(approver, alarm("LAH-201")).retired


def test_changing_the_answer_takes_the_retirement_back(workshop, facilitator):
    decide(facilitator, workshop, is_unique=False)
    assert not decide(facilitator, workshop, is_unique=True).alarm.latest.retires


def test_parking_with_a_no_retires_nothing(workshop, facilitator):
    assert not decide(facilitator, workshop, state="parked", has_time=False).alarm.latest.retires


def test_agreeing_with_an_approved_alarm_writes_no_revision(workshop, facilitator, approver):
    approved(approver, decide(facilitator, workshop).alarm)
    assert not decide(facilitator, workshop).alarm.has_draft


def test_a_rejected_revision_that_the_room_stands_by_is_a_draft_again(workshop, facilitator, approver):
    approval.reject(approver, decide(facilitator, workshop).alarm, seen=2, comment="Think again")
    assert decide(facilitator, workshop).alarm.latest.status == "draft"


def test_a_save_over_someone_elses_is_refused(workshop, facilitator, approver):
    item = decide(approver, workshop)
    with pytest.raises(ConflictError):
        rationalize(facilitator, item, values=SAID, seen=1)


def test_only_an_editor_of_the_site_decides(workshop, auditor, outsider):
    for actor in (auditor, outsider):
        with pytest.raises(PermissionDenied):
            decide(actor, workshop)


def test_one_step_sends_the_finished_drafts_and_names_the_rest(workshop, facilitator):
    decide(facilitator, workshop, "LAH-201")
    decide(facilitator, workshop, "LAH-202", is_abnormal=False)
    decide(facilitator, workshop, "LAH-203", "parked")
    submission = submit_drafts(facilitator, workshop)
    assert [item.alarm.latest.status for item in workshop.items.all()] == ["in_review", "in_review", "draft", "draft"]
    assert [(held.alarm.tag, held.reason) for held in submission.held_back] == [("LAH-203", "It is still parked.")]
    assert submit_drafts(facilitator, workshop).submitted == []
