"""Changes that went through management of change on the invented plant."""

from alarmreg.core.access import Actor
from alarmreg.core.services import approval, revisions

MOVED_IN_THE_DCS = "LAH-205"
MOVED_SETPOINT = 92


def refuse_the_moved_setpoint(facilitator: Actor, approver: Actor) -> None:
    """Somebody asks to keep a setpoint that was raised in the DCS, and is told to put it back."""
    alarm = facilitator.site.alarms.get(tag=MOVED_IN_THE_DCS)
    reason = "The night shift raised it to fit a larger parcel into T-205, and would like to keep it"
    draft = revisions.revise(facilitator, alarm, values={"setpoint": MOVED_SETPOINT}, seen=1, reason=reason)
    approval.submit(facilitator, draft, seen=2)
    approval.reject(approver, draft, seen=2, comment="That leaves too little time to stop a transfer. Put it back")


def lower_a_setpoint(facilitator: Actor, approver: Actor) -> None:
    """Win a credit by giving the operator more time."""
    claim = facilitator.site.claims.get(alarm__tag="LAH-212")
    reason = "A lower setpoint gives the operator time to stop a transfer into T-212"
    alarm = revisions.revise(facilitator, claim.alarm, values={"setpoint": 88}, seen=1, reason=reason)
    approval.approve(approver, alarm, seen=2, reference="MOC-0405")
    claim = revisions.revise(facilitator, claim, values={"process_safety_time_min": 40}, seen=1, reason=reason)
    approval.approve(approver, claim, seen=2, reference="MOC-0405")
