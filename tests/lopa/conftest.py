import pytest

from alarmreg.core.services.revisions import revise
from tests.factories import approved, work


@pytest.fixture
def change(facilitator, approver):
    """Revise a record, approve it, and let the worker catch up."""

    def approved_change(record, **values):
        record.refresh_from_db()
        approved(approver, revise(facilitator, record, values=values, seen=record.latest.number))
        work()

    return approved_change
