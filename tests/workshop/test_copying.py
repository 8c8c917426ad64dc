import pytest
from django.core.exceptions import ValidationError

from alarmreg.common.errors import ConflictError
from alarmreg.workshop import similar
from alarmreg.workshop.patterns import pattern_of
from alarmreg.workshop.services.templates import apply_template, remove_template, save_template
from alarmreg.workshop.services.workshops import copy_alarm, submit_drafts
from tests.factories import make_alarm
from tests.workshop.room import alarm, decide, seen, states


@pytest.fixture
def model(workshop, facilitator):
    return decide(facilitator, workshop, setpoint=90, classes=["General"], fix="Lock XV-201 shut")


def test_a_copy_takes_each_alarms_loop_number_and_leaves_its_setpoint(model, workshop, facilitator):
    copy_alarm(facilitator, model, seen=2, targets=seen("LAH-202", "LAH-203"))
    copy = alarm("LAH-203").latest
    assert (copy.cause, copy.fix) == ("XV-203 passes", "Lock XV-203 shut")
    assert copy.response == "Stop the pump within 201 seconds"
    assert (copy.priority, copy.setpoint, copy.classes, copy.description) == ("Medium", 85, [], "T-203 level high")
    assert states(workshop) == ["done", "done", "done", "waiting"]


def test_a_copy_can_keep_the_text_to_the_letter(model, facilitator):
    copy_alarm(facilitator, model, seen=2, targets=seen("LAH-202"), renumber=False)
    assert alarm("LAH-202").latest.cause == "XV-201 passes"


def test_a_part_that_leaves_an_alarm_unfinished_leaves_it_waiting(model, workshop, facilitator):
    copy_alarm(facilitator, model, seen=2, targets=seen("LAH-202"), parts=["classes"])
    assert (alarm("LAH-202").latest.classes, states(workshop)[1]) == (["General"], "waiting")


def test_nothing_is_copied_if_one_target_changed_since_the_preview(model, workshop, facilitator, approver):
    targets = seen("LAH-202", "LAH-203")
    decide(approver, workshop, "LAH-203")
    with pytest.raises(ConflictError):
        copy_alarm(facilitator, model, seen=2, targets=targets)
    assert alarm("LAH-202").latest.number == 1


def test_a_tag_without_a_number_gets_no_text_with_a_gap(model, facilitator, console):
    make_alarm(facilitator, console, "SUMP")
    with pytest.raises(ValidationError, match="SUMP HI: The text needs a loop number"):
        copy_alarm(facilitator, model, seen=2, targets=seen("SUMP"))


def test_a_copy_does_not_quietly_undo_a_retirement(model, workshop, facilitator):
    decide(facilitator, workshop, "LAH-202", is_unique=False)
    with pytest.raises(ValidationError, match="retired"):
        copy_alarm(facilitator, model, seen=2, targets=seen("LAH-202"))


def test_copying_a_no_proposes_retiring_each(workshop, facilitator):
    copy_alarm(facilitator, decide(facilitator, workshop, is_unique=False), seen=2, targets=seen("LAH-202"))
    assert alarm("LAH-202").latest.retires


def test_a_copy_outside_the_queue_goes_for_review_with_the_rest(model, workshop, facilitator, console):
    make_alarm(facilitator, console, "LAH-900")
    copy_alarm(facilitator, model, seen=2, targets=seen("LAH-900"))
    assert [each.tag for each in submit_drafts(facilitator, workshop).submitted] == ["LAH-201", "LAH-900"]


def test_a_template_fills_in_the_loop_number_until_it_is_deleted(model, workshop, facilitator):
    template = save_template(facilitator, name="Tank level", values=pattern_of(model.alarm))
    assert template.values["cause"] == "XV-{number} passes"
    apply_template(facilitator, workshop, template, targets=seen("LAH-202"))
    assert alarm("LAH-202").latest.consequence == "T-202 overfills"
    remove_template(facilitator, facilitator.site.alarm_templates.get())
    with pytest.raises(ConflictError):
        apply_template(facilitator, workshop, template, targets=seen("LAH-203"))


def test_a_template_cannot_override_the_matrix_without_a_reason(model, workshop, facilitator):
    template = save_template(facilitator, name="Loud", values={**pattern_of(model.alarm), "priority": "Critical"})
    with pytest.raises(ValidationError, match="The matrix gives Medium"):
        apply_template(facilitator, workshop, template, targets=seen("LAH-202"))


def test_like_alarms_share_the_condition_and_the_kind_of_tag_or_the_description(workshop, facilitator, console):
    make_alarm(facilitator, console, "LAH-204", condition="HIHI")
    make_alarm(facilitator, console, "20-LI-7", condition="High", description="T-7 level high")
    like = similar.alarms_by_ids(similar.similar_alarm_ids(alarm("LAH-201")))
    assert [each.tag for each in like] == ["LAH-202", "LAH-203", "20-LI-7"]


def test_text_of_like_alarms_is_offered_first_and_with_this_loop_number(model, facilitator, console):
    for tag in ("TAH-1", "TAH-2"):
        make_alarm(facilitator, console, tag, cause="Fouling\nThe steam valve passes")
    assert similar.suggestions(alarm("LAH-202"), "cause", "PASS") == ["XV-202 passes", "The steam valve passes"]
    assert similar.suggestions(alarm("LAH-202"), "cause", "") == ["XV-202 passes"]
    assert similar.suggestions(alarm("LAH-202"), "cause", "%") == []
