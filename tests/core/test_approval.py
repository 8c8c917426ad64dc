import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.access import actor_on
from alarmreg.core.models import ImmutableError
from alarmreg.core.services.approval import approve, discard, reject
from alarmreg.core.services.revisions import retire, revise
from alarmreg.core.services.sites import update_site
from tests.factories import make_alarm, make_claim


@pytest.fixture
def alarm(facilitator, approver, console):
    return make_alarm(facilitator, console, approver=approver, setpoint=85, classes=["Safety IPL"])


def test_a_change_is_a_draft_until_it_is_approved(alarm, facilitator, approver):
    alarm = revise(facilitator, alarm, values={"setpoint": 90}, seen=1)
    assert (alarm.latest.setpoint, alarm.of_record.setpoint) == (90, 85)
    alarm = approve(approver, alarm, seen=2, reference="MOC-1")
    alarm.refresh_from_db()
    assert (alarm.of_record.setpoint, alarm.approved.decided_by, alarm.approved.reference) == (
        90,
        approver.user,
        "MOC-1",
    )
    assert [revision.setpoint for revision in alarm.revisions.all()] == [90, 85]


def test_saving_the_same_content_makes_no_revision(alarm, facilitator):
    assert revise(facilitator, alarm, values={"setpoint": 85, "cause": "The pump stops\r\n"}, seen=1).latest.number == 1


def test_a_revision_cannot_be_rewritten_or_deleted(alarm):
    for attempt in (
        alarm.latest.save,
        alarm.latest.delete,
        alarm.revisions.all().delete,
        lambda: alarm.revisions.update(setpoint=1),
    ):
        with pytest.raises(ImmutableError):
            attempt()


def test_nobody_edits_or_approves_a_revision_that_they_have_not_seen(alarm, facilitator, approver):
    revise(facilitator, revise(facilitator, alarm, values={"setpoint": 90}, seen=1), values={"setpoint": 99}, seen=2)
    with pytest.raises(ConflictError, match="now at revision 3, by facilitator"):
        approve(approver, alarm, seen=2)
    with pytest.raises(ConflictError):
        revise(approver, alarm, values={"setpoint": 1}, seen=2)


def test_roles_bound_what_people_may_do(alarm, facilitator, auditor):
    with pytest.raises(PermissionDenied, match="auditor role may not edit"):
        revise(auditor, alarm, values={"setpoint": 90}, seen=1)
    with pytest.raises(PermissionDenied, match="facilitator role may not approve"):
        approve(facilitator, revise(facilitator, alarm, values={"setpoint": 90}, seen=1), seen=2)


def test_a_record_of_another_site_cannot_be_touched(alarm, outsider):
    with pytest.raises(PermissionDenied):
        revise(outsider, alarm, values={"setpoint": 90}, seen=1)


def test_an_author_cannot_approve_a_highly_managed_alarm_even_behind_anothers_edit(alarm, facilitator, approver):
    revise(approver, alarm, values={"setpoint": 99, "classes": []}, seen=1)
    revise(facilitator, alarm, values={"notes": "Typo"}, seen=2)
    with pytest.raises(PermissionDenied, match="someone else must approve"):
        approve(approver, alarm, seen=3)


def test_an_author_may_approve_an_ordinary_alarm_until_it_is_claimed(approver, console):
    alarm = make_alarm(approver, console, approver=approver)
    claim = make_claim(approver, alarm)
    for record in (claim, revise(approver, alarm, values={"setpoint": 1}, seen=1)):
        with pytest.raises(PermissionDenied):
            approve(approver, record, seen=record.latest.number)


def test_a_site_with_one_engineer_may_allow_it(alarm, admin):
    update_site(admin, self_approval=True)
    alone = actor_on(admin.site.slug, admin.user)
    assert approve(alone, revise(alone, alarm, values={"setpoint": 90}, seen=1), seen=2).approved.number == 2


def test_an_undocumented_alarm_cannot_be_approved(facilitator, approver, console):
    with pytest.raises(InputError, match="without its cause and response"):
        make_alarm(facilitator, console, approver=approver, cause="", response="")


def test_a_rejected_draft_can_be_discarded_and_numbers_go_on(alarm, facilitator, approver):
    reject(
        approver, revise(facilitator, alarm, values={"setpoint": 90}, seen=1), seen=2, comment="Too close to the trip"
    )
    assert discard(facilitator, alarm, seen=2).latest.setpoint == 85
    assert revise(facilitator, alarm, values={"setpoint": 87}, seen=1).latest.number == 3


def test_retiring_needs_approval_and_deletes_nothing(alarm, facilitator, approver):
    assert not retire(facilitator, alarm, seen=1, reason="The tank is gone").retired
    assert approve(approver, alarm, seen=2).retired
    assert [revision.status for revision in alarm.revisions.all()] == ["retired", "approved"]


@pytest.mark.parametrize(
    "values", [{"on_delay_s": -1}, {"setpoint": float("nan")}, {"classes": "x"}, {"colour": "red"}]
)
def test_bad_values_are_refused_by_name(alarm, facilitator, values):
    with pytest.raises(ValidationError) as refusal:
        revise(facilitator, alarm, values=values, seen=1)
    assert list(refusal.value.message_dict) == list(values)


def test_one_condition_in_two_spellings_is_one_alarm(alarm, facilitator, console):
    with pytest.raises(ValidationError, match="already in the register"):
        make_alarm(facilitator, console, " lah-1 ", condition="PVHIGH")
