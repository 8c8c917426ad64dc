from functools import partial

import pytest

from tests.system.sequences.works import Works


@pytest.fixture
def make_works(facilitator, approver, admin):
    return partial(Works, facilitator, approver, admin)


@pytest.fixture
def works(make_works):
    return make_works()
