import itertools

import pytest

from alarmreg.core.models import ImmutableError
from alarmreg.core.services import revisions
from tests.factories import make_alarm


def test_a_change_is_logged_with_who_what_and_why(facilitator, console):
    alarm = make_alarm(facilitator, console, setpoint=85)
    revisions.revise(facilitator, alarm, values={"setpoint": 87.5}, seen=1, reason="New pump")
    entry = facilitator.site.audit_entries.first()
    assert (str(entry), entry.changes, entry.reason) == (
        "facilitator revised LAH-1 HI",
        {"setpoint": ["85", "87.5"]},
        "New pump",
    )


def test_each_entry_is_chained_to_the_one_before(facilitator, approver, console):
    make_alarm(facilitator, console, approver=approver)
    entries = list(facilitator.site.audit_entries.order_by("sequence"))
    assert [entry.sequence for entry in entries] == [1, 2, 3, 4, 5]
    assert [entry.digest for entry in entries[1:]] == [
        entry.digest_after(before.digest) for before, entry in itertools.pairwise(entries)
    ]
    with pytest.raises(ImmutableError):
        facilitator.site.audit_entries.update(actor="somebody")


def test_a_write_whose_entry_fails_is_undone(facilitator, console, monkeypatch):
    monkeypatch.setattr(revisions, "log_all", lambda *args, **kwargs: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        make_alarm(facilitator, console)
    assert not facilitator.site.alarms.exists()
