"""The invented plant's bypass permits: one that is overrun, and one in force that no journal has shown yet."""

from datetime import timedelta

from django.utils import timezone

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.permits.models import Permit
from alarmreg.permits.services import approve_permit, request_permit


def issue_permits(facilitator: Actor, approver: Actor) -> None:
    _enter_an_overrun_permit(facilitator, approver)
    permit = request_permit(
        facilitator,
        alarm=facilitator.site.alarms.get(tag="LAH-208"),
        reason="The radar gauge of T-208 is away for repair",
        compensating_measures="No transfer into T-208 without a dip beforehand and a field operator at the tank",
        end=timezone.now() + timedelta(days=21),
        reference="WO-7311",
    )
    approve_permit(approver, permit, comment="The shift manager signs for each transfer")


def _enter_an_overrun_permit(facilitator: Actor, approver: Actor) -> None:
    """No service dates a permit in the past, so this one is written directly, and its audit entry says so."""
    site = facilitator.site
    start = site.start_of(site.today() - timedelta(days=4)) + timedelta(hours=9)
    with write_transaction(approver, Ability.APPROVE):
        permit = Permit.objects.create(
            site=site,
            number=1,
            alarm=site.alarms.get(tag="LAH-211"),
            reason="The level transmitter of T-211 reads high, and is to be recalibrated",
            compensating_measures="The tank is dipped every two hours during a transfer",
            start=start,
            end=start + timedelta(days=2),
            reference="WO-7296",
            requested_by=facilitator.user,
            requested_at=start - timedelta(hours=1),
            decision=Permit.Decision.APPROVED,
            decided_by=approver.user,
            decided_at=start,
        )
        log(approver, "entered", permit, reason="Part of the invented plant's history")
