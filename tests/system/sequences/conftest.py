from functools import partial

import pytest

from tests.fixture_cache import built_once
from tests.system.sequences.works import Works


@pytest.fixture
def make_works(facilitator, approver, admin):
    return partial(Works, facilitator, approver, admin)


@pytest.fixture
@built_once
def works(make_works):
    return make_works()
