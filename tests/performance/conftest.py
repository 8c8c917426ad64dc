import functools
from datetime import UTC, datetime

import pytest
import time_machine
from django.core.cache import cache
from django.urls import reverse

from tests.factories import import_events
from tests.fixture_cache import built_once
from tests.performance.journal import TWO_DAYS, native


@pytest.fixture(autouse=True)
def _soon_after():
    cache.clear()
    with time_machine.travel(datetime(2026, 6, 10, 12, tzinfo=UTC)):
        yield


@pytest.fixture
def load(facilitator, console):
    def rows_into_the_console(rows):
        import_events(facilitator, console, native(rows))
        return console

    return rows_into_the_console


@pytest.fixture
@built_once
def tanks(load):
    return load(TWO_DAYS)


@pytest.fixture
def rest(api, auditor, console):
    """`rest("floods", last_days=1)` is the JSON of one of the console's routes."""
    client = functools.cache(lambda: api(auditor, "read"))  # not yet, or no later fixture could be replayed

    def get(name="detail", **parameters):
        response = client().get(reverse(f"api:performance-{name}", args=["works", console.pk]), parameters)
        assert response.status_code == 200, response.text
        return response.json()

    return get


@pytest.fixture
def page(pages, facilitator, console):
    """`page("console-rate", last_days=1)` is the response of one of the console's pages."""
    browser = functools.cache(lambda: pages(facilitator))
    return lambda route, **parameters: browser().get(reverse(route, args=["works", console.pk]), parameters)
