import pytest

from tests.making import calm_journal, import_events, make_alarm, make_claim, work


@pytest.fixture
def claim(facilitator, approver, console):
    """An approved claim on a calm console, judged and credited."""
    alarm = make_alarm(facilitator, console, approver=approver)
    made = make_claim(facilitator, alarm, approver=approver)
    import_events(facilitator, console, calm_journal())
    work()
    return made
