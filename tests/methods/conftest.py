import pytest

from tests.factories import calm_journal, import_events, make_alarm, make_claim, work


@pytest.fixture
def claim(facilitator, approver, console):
    """Credited, with 25 minutes available and a dead time of 2."""
    made = make_claim(facilitator, make_alarm(facilitator, console, approver=approver), approver=approver)
    import_events(facilitator, console, calm_journal())
    work()
    return made
