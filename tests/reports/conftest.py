import pytest

from tests.factories import make_alarm, make_claim, work
from tests.fixture_cache import built_once


@pytest.fixture
@built_once
def claims(claim, facilitator, approver, console):
    """One claim of each outcome: credited, reduced, not credited and incomplete."""
    changes = [{"process_safety_time_min": 17.3}, {"trained": False}, {"response_pfd": None}]
    others = [
        make_claim(
            facilitator,
            make_alarm(facilitator, console, f"LAH-{n}", approver=approver),
            f"S-{n}",
            approver=approver,
            **values,
        )
        for n, values in enumerate(changes, 2)
    ]
    work()
    return [claim, *others]
