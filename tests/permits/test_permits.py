"""A permit's life: who may ask and decide, what time it authorises, and that nothing is backdated or rewritten."""

from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from alarmreg.common.errors import ConflictError
from alarmreg.core.models.base import ImmutableError
from alarmreg.core.services.sites import save_console, update_site
from alarmreg.permits.selectors import bypass_notes, permitted_spans
from alarmreg.permits.services import approve_permit, close_permit, reject_permit, request_permit
from tests.factories import make_alarm, make_claim, permit_values
from tests.fixture_cache import built_once

HOUR = timedelta(hours=1)


@pytest.fixture
@built_once
def alarm(facilitator, approver, console):
    return make_alarm(facilitator, console, approver=approver)


@pytest.fixture
def clock(alarm):
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


@pytest.fixture
def ask(facilitator, alarm, clock):
    def asked(by=facilitator, hours=8, **values):
        return request_permit(by, alarm=alarm, **{**permit_values(hours=hours), **values})

    return asked


def spans(alarm):
    return permitted_spans(alarm.site, alarm.latest.console).get(alarm, [])


def test_the_authorised_time_runs_from_the_approval_to_the_closing(ask, clock, alarm, facilitator, approver):
    asked_at = timezone.now()
    permit = ask()
    assert spans(alarm) == []
    clock.shift(HOUR)
    permit = approve_permit(approver, permit)
    assert spans(alarm) == [(asked_at + HOUR, asked_at + 8 * HOUR)]
    clock.shift(2 * HOUR)
    permit = close_permit(facilitator, permit, comment="Back")

    assert spans(alarm) == [(asked_at + HOUR, asked_at + 3 * HOUR)]
    assert permitted_spans(alarm.site, save_console(facilitator, name="Other")) == {}
    assert [permit.state_at(asked_at + hours * HOUR) for hours in (0, 2, 9)] == ["waiting", "in_force", "closed"]
    trail = alarm.site.audit_entries.filter(subject_type="permit").order_by("sequence")
    assert [(entry.actor, entry.action) for entry in trail] == [
        ("facilitator", "requested"),
        ("approver", "approved"),
        ("facilitator", "closed"),
    ]


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        ({"start": -1}, "cannot be backdated"),
        ({"end": -1}, "in the future"),
        ({"start": 9}, "end after it starts"),
        ({"end": 30 * 24 + 1}, "at most 30 days"),
        ({"start": 91 * 24, "end": 92 * 24}, "at most 90 days ahead"),
    ],
)
def test_a_period_that_is_not_allowed_is_refused_with_the_cause(ask, hours, words):
    with pytest.raises(ValidationError, match=words):
        ask(**{name: timezone.now() + count * HOUR for name, count in hours.items()})


@pytest.mark.parametrize("field", ["reason", "compensating_measures"])
def test_it_must_say_why_and_what_protects_the_plant(ask, field):
    with pytest.raises(ValidationError, match=field):
        ask(**{field: " \n "})


def test_a_claimed_alarm_needs_a_second_person_and_another_does_not(ask, alarm, facilitator, approver, admin):
    close_permit(approver, approve_permit(approver, ask(by=approver)))
    make_claim(facilitator, alarm)
    permit = ask(by=approver)
    with pytest.raises(PermissionDenied, match="someone else"):
        approve_permit(approver, permit)
    with pytest.raises(PermissionDenied, match="facilitator role"):
        approve_permit(facilitator, permit)
    update_site(admin, self_approval=True)
    assert approve_permit(approver, permit).state == "in_force"


def test_a_decision_is_made_once_and_in_time(ask, clock, approver, alarm):
    permit = ask()
    with pytest.raises(ValidationError, match="Say why"):
        reject_permit(approver, permit)
    reject_permit(approver, permit, comment="Wait for the shutdown")
    for step in (approve_permit, close_permit):
        with pytest.raises(ConflictError, match="it is rejected"):
            step(approver, permit)
    late = ask()
    clock.shift(8 * HOUR)
    with pytest.raises(ConflictError, match="lapsed"):
        approve_permit(approver, late)
    with pytest.raises(ImmutableError):
        alarm.site.permits.update(end=timezone.now())
    assert spans(alarm) == []


def test_a_second_click_makes_no_second_permit(ask):
    ask()
    with pytest.raises(ConflictError, match="permit 1 already covers"):
        ask()


def test_an_extension_in_time_leaves_no_gap_and_closes_with_its_permit(ask, clock, alarm, approver):
    began = timezone.now()
    first = approve_permit(approver, ask())
    second = approve_permit(approver, ask(hours=20, extends=first))
    clock.shift(10 * HOUR)
    assert [permit.state for permit in alarm.permits.all()] == ["in_force", "extended"]
    close_permit(approver, second)
    assert [permit.state for permit in alarm.permits.all()] == ["closed", "closed"]
    assert spans(alarm) == [(began, began + 10 * HOUR)]
    assert bypass_notes(alarm.site) == {}


def test_a_late_extension_does_not_excuse_the_overrun(ask, clock, alarm, approver):
    began = timezone.now()
    first = approve_permit(approver, ask())
    second = ask(hours=20, extends=first)
    clock.shift(10 * HOUR)
    assert "nobody has closed it" in bypass_notes(alarm.site)[alarm.pk]
    approve_permit(approver, second)
    assert spans(alarm) == [(began, began + 8 * HOUR), (began + 10 * HOUR, began + 20 * HOUR)]
    assert alarm.permits.get(number=1).state_at(began + 9 * HOUR) == "overrun"


def test_closing_an_extension_that_has_not_begun_leaves_its_permit_in_force(ask, clock, alarm, approver):
    first = approve_permit(approver, ask())
    close_permit(approver, approve_permit(approver, ask(hours=20, extends=first)))
    assert alarm.permits.get(number=1).state == "in_force"
    clock.shift(9 * HOUR)
    assert alarm.permits.get(number=1).state == "overrun"
