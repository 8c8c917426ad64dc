from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from alarmreg.safety.services import make_ruling, withdraw_ruling
from tests.factories import calm_journal, import_events, judged, make_alarm, standing


def ago(hours):
    return timezone.now() - timedelta(hours=hours)


def test_a_closure_ends_a_shelve_whose_end_was_lost(claim, facilitator, approver, console):
    import_events(facilitator, console, calm_journal((5, "LAH-1", "shelve")))
    assert judged(claim).outcome == "not_credited"
    ruling = make_ruling(
        approver, kind="closure", console=console, alarm=claim.alarm, start=ago(4), reason="Seen on the DCS"
    )
    assert judged(claim).outcome == "credited"
    assert "Seen on the DCS" in standing(claim).inputs.rulings[0]
    withdraw_ruling(approver, ruling, reason="Made in error")
    assert judged(claim).outcome == "not_credited"


def test_a_proof_test_can_be_left_out_of_the_window(claim, facilitator, approver, console):
    chatter = [(5 - beat / 360, "LAH-1", "alarm") for beat in range(3)]
    import_events(facilitator, console, calm_journal(*chatter, (4.5, "LAH-1", "return")))
    assert judged(claim).outcome == "reduced"
    make_ruling(
        approver, kind="exclusion", console=console, alarm=claim.alarm, start=ago(6), end=ago(4), reason="Proof test"
    )
    assert judged(claim).outcome == "credited"


def test_an_attestation_stands_for_a_database_kept_elsewhere(claim, facilitator, approver, console):
    make_alarm(facilitator, console, "PAH-2")
    assert judged(claim).outcome == "reduced"
    make_ruling(approver, kind="attestation", console=console, start=ago(1), reason="Held in the vendor's tool")
    assert judged(claim).outcome == "credited"


def test_only_an_approver_rules(facilitator, console):
    with pytest.raises(PermissionDenied):
        make_ruling(facilitator, kind="attestation", console=console, start=ago(1), reason="Trust me")


def test_no_ruling_is_dated_ahead(approver, console):
    with pytest.raises(ValidationError, match="dated ahead"):
        make_ruling(approver, kind="exclusion", console=console, start=ago(1), end=ago(-1), reason="Turnaround")
