import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import ConflictError
from alarmreg.journal import store
from alarmreg.journal.services import withdraw
from tests.factories import calm_journal, make_alarm, make_claim, standing, work
from tests.journal.storing import compact_everything, imported, manifest, native, span, stored

ROWS = [f"2025-03-01T0{hour}:00Z,T{hour},HI,alarm" for hour in range(5)]


def test_what_another_import_also_brought_stays(approver, console):
    entry = imported(approver, native(*ROWS))
    imported(approver, native(*ROWS[1:3]))
    compact_everything(console)
    withdraw(approver, entry, reason="Wrong zone")

    assert stored(console, "tag") == ["T1", "T2"]
    assert store.coverage(console) == (span("2025-03-01 01:00", "2025-03-01 02:10"),)


def test_withdrawing_the_only_import_leaves_no_file(approver, console):
    entry = imported(approver, native(*ROWS))
    compact_everything(console)
    withdraw(approver, entry, reason="Wrong zone")
    assert (stored(console), store.coverage(console)) == ([], ())

    compact_everything(console)
    assert manifest(console).months == {}


def test_it_takes_an_approver_and_a_reason_and_is_on_the_record_once(approver, facilitator, console):
    entry = imported(facilitator, native(*ROWS))
    with pytest.raises(PermissionDenied):
        withdraw(facilitator, entry, reason="Inconvenient")
    with pytest.raises(ValidationError):
        withdraw(approver, entry, reason=" ")
    withdraw(approver, entry, reason="The simulator's journal")
    with pytest.raises(ConflictError):
        withdraw(approver, entry, reason="Again")

    record = console.site.audit_entries.get(action="withdrew")
    assert (record.actor, record.reason, record.changes) == (
        "approver",
        "The simulator's journal",
        {"events": ["Tanks=5", ""]},
    )


def test_a_credit_that_an_import_cost_comes_back(approver, facilitator, console):
    claim = make_claim(facilitator, make_alarm(facilitator, console, approver=approver), approver=approver)
    imported(facilitator, calm_journal())
    entry = imported(facilitator, calm_journal((5, "LAH-1", "out_of_service"), days=1))
    work()
    assert standing(claim).verdict.outcome == "not_credited"

    withdraw(approver, entry, reason="From the training system")
    work()
    assert standing(claim).verdict.outcome == "credited"
