"""The invented plant's bypass permits: one that is overrun, and one in force that no journal has shown yet."""

from datetime import timedelta

from django.utils import timezone

from alarmreg.core.access import Actor
from alarmreg.permits.services import approve_permit, request_permit


def issue_todays_permit(facilitator: Actor, approver: Actor) -> None:
    permit = request_permit(
        facilitator,
        alarm=facilitator.site.alarms.get(tag="LAH-208"),
        reason="The radar gauge of T-208 is away for repair",
        compensating_measures="No transfer into T-208 without a dip beforehand and a field operator at the tank",
        end=timezone.now() + timedelta(days=21),
        reference="WO-7311",
    )
    approve_permit(approver, permit, comment="The shift manager signs for each transfer")


def issue_a_permit_for_two_days(facilitator: Actor, approver: Actor) -> None:
    """The permit that nobody will close."""
    permit = request_permit(
        facilitator,
        alarm=facilitator.site.alarms.get(tag="LAH-211"),
        reason="The level transmitter of T-211 reads high, and is to be recalibrated",
        compensating_measures="The tank is dipped every two hours during a transfer",
        end=timezone.now() + timedelta(days=2),
        reference="WO-7296",
    )
    approve_permit(approver, permit)
