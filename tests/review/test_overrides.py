"""A priority that is not the matrix's needs a reason before approval, by whatever way it was written."""

import pytest

from alarmreg.common.errors import InputError
from alarmreg.core.services.approval import approve
from alarmreg.core.services.revisions import revise
from assessments.review.batches import entries_of
from tests.factories import import_text, make_alarm


def test_an_override_is_held_back_until_it_has_a_reason(facilitator, approver, console):
    alarm = make_alarm(facilitator, console, priority="High", severity="Minor", time_to_respond_min=60)
    (entry,) = entries_of(approver, [alarm])
    assert entry.held_back == "It lacks its reason for the priority (the matrix gives Low)."
    with pytest.raises(InputError, match="without its reason for the priority"):
        approve(approver, alarm, seen=1)
    revise(facilitator, alarm, values={"priority_reason": "It guards the river"}, seen=1)
    assert approve(approver, alarm, seen=2).approved


def test_a_baseline_needs_none_until_its_ranking_changes(facilitator, approver):
    headers = "tag,priority,severity,time_to_respond_min,cause,consequence,response,status"
    import_text(approver, f"{headers}\nA,High,Minor,60,Leak,Spill,Shut it,approved")
    alarm = approve(approver, revise(facilitator, approver.site.alarms.get(), values={"setpoint": 5}, seen=1), seen=2)
    with pytest.raises(InputError, match="without its reason for the priority"):
        approve(approver, revise(facilitator, alarm, values={"priority": "Critical"}, seen=2), seen=3)
