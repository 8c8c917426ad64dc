"""A pytest plugin that decides what a run does, and in which order.

A quick run skips the tests that need a browser, a server or a service, and tries a fixed sample of the cases of each
sweep and property test. A full run does everything. Tests are marked by what they use, and the slow ones start first.
"""

import math
import os
from random import Random

import pytest

DATABASE_FIXTURES = {"db", "transactional_db", "live_server"}
# Otherwise one worker would still be at a long file when the other had run out of short ones.
SLOWEST = ("tests/system/", "tests/collector/test_opcua.py", "tests/backup/", "tests/frozen/", "tests/reports/")
NO_DATABASE_CODE = ("tests/collector/",)  # the site is only their counterpart, and tests/feeds has its side

is_quick = False


def only_in_a_full_run():
    """Whatever starts a server or a browser, or reaches a service, calls this first. So no test can forget its mark."""
    if is_quick:
        pytest.skip("needs a browser, a server or an outside service")


def sample_size(count, one_in=10):
    """How many of `count` cases or examples this run tries: all in a full run, and a share of them in a quick one."""
    return math.ceil(count / one_in) if is_quick else count


def sampled(cases, one_in=10):
    """The cases that this run tries, in their own order. The same cases always give the same sample."""
    cases = list(cases)
    places = Random(0).sample(range(len(cases)), sample_size(len(cases), one_in))
    return [cases[place] for place in sorted(places)]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="sample the sweeps, and skip the tests that need a server")


def pytest_configure(config):
    from hypothesis import settings  # not above, since the processes that tests start import this module too

    global is_quick
    is_quick = config.getoption("quick")
    settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=sample_size(100))
    settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if not os.environ.get("TEST_DATABASE_URL"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("postgresql")])
        items[:] = [item for item in items if not item.get_closest_marker("postgresql")]
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        uses_database = fixtures & DATABASE_FIXTURES or item.get_closest_marker("django_db")
        if uses_database and not item.nodeid.startswith(NO_DATABASE_CODE):
            item.add_marker("database")
        if "live_server" in fixtures or item.nodeid.startswith("tests/system/browser/"):
            item.add_marker("live")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if item.get_closest_marker("live"):
        only_in_a_full_run()


@pytest.hookimpl(wrapper=True, specname="pytest_collection_modifyitems")
def pytest_start_the_slowest_first(config, items):
    """After pytest-django has put the tests in its order, which holds within each file."""
    yield
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: not item.nodeid.startswith(SLOWEST))
