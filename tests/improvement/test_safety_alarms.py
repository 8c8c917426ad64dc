"""A plan's work leaves alone what a safety alarm relies on, and changes such an alarm only through approval."""

import pytest

from alarmreg.common.errors import InputError
from alarmreg.core.services.revisions import revise
from alarmreg.modes.services import create_unit
from assessments.replay import Change
from assessments.replay.site_guard import guard_for
from tests.factories import approved, make_alarm, make_claim
from tests.improvement.conftest import assign, make_plan


def test_the_trigger_of_a_highly_managed_alarm_is_not_delayed(plan, facilitator):
    trigger = {"trigger_tag": "FI-2", "trigger_condition": "High", "suppress_for_min": 10}
    make_alarm(facilitator, plan.console, "GD-9", classes=["Environmental"], **trigger)
    with pytest.raises(InputError, match="relies on FI-2 HI"):
        assign(facilitator, plan, "draft", 2)


def test_the_mode_signal_of_a_claimed_alarm_is_not_delayed(plan, site, facilitator, approver):
    rules = [{"mode": "Idle", "tag": "FI-2", "event": "alarm", "condition": "HI"}]
    approved(approver, create_unit(facilitator, name="R-1", values={"modes": ["Running", "Idle"], "rules": rules}))
    revise(facilitator, site.alarms.get(tag="LAH-1"), values={"mode_unit": "R-1"}, seen=1)
    with pytest.raises(InputError, match="relies on FI-2 HI"):
        assign(facilitator, plan, "draft", 2)
    assert [line.change.tag for line in make_plan(facilitator, plan.console).result.lines] == ["AI-3"]


def test_a_delay_on_a_claimed_alarm_is_no_action_item(plan, site, facilitator):
    make_claim(facilitator, site.alarms.get(tag="FI-2"), "S-2")
    with pytest.raises(InputError, match="needs approval"):
        assign(facilitator, plan, "action", 2)
    assert len(assign(facilitator, plan, "draft", 2).work) == 1


def test_an_on_delay_must_also_fit_the_waiting_draft_of_a_claim(noisy, site, facilitator):
    on_delay = Change(tag="LAH-1", condition="HI", on_delay_s=30)
    assert guard_for(noisy).allows_delay(on_delay)
    revise(facilitator, site.claims.get(), values={"process_safety_time_min": 16}, seen=1)
    assert not guard_for(noisy).allows_delay(on_delay)
