"""Requests that schemathesis makes up from the OpenAPI document. FUZZ_ROUNDS and FUZZ_SEED make a longer search."""

import os
import re
from copy import deepcopy
from functools import cache

import hypothesis
import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction

from alarmreg.core.services.tokens import create_token
from tests.frozen.offers import openapi_document
from tests.selection import sample_size, sampled
from tests.system.access.routes import all_routes

ROUNDS, SEED = int(os.environ.get("FUZZ_ROUNDS", "3")), int(os.environ.get("FUZZ_SEED", "0"))


@pytest.fixture
def schema(plant):
    """The WSGI application would close the connection, and with it the test's transaction, around each request."""
    described = schemathesis.openapi.from_dict(deepcopy(openapi_document()))
    described.app = get_wsgi_application()
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield described
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


@cache
def routes_by_shape():
    found = {}
    for route in all_routes():
        found.setdefault(re.sub(r"<.*?>", "([^/]+)", f"/{route.pattern}"), route)
    return found


def real_parameters(path, ids):
    """Made-up ids would seldom get past the 404."""
    shape = re.sub(r"\{\w+\}", "([^/]+)", path)
    address = routes_by_shape()[shape].address(ids)
    return dict(zip(re.findall(r"\{(\w+)\}", path), re.fullmatch(shape, address).groups(), strict=True))


def crashes_of(operation, ids, headers, caplog):
    parameters, crashes, statuses = real_parameters(operation.path, ids), set(), []
    cases = [operation.as_strategy(mode, path_parameters=parameters) for mode in schemathesis.GenerationMode]

    @hypothesis.seed(SEED)
    @hypothesis.settings(
        max_examples=ROUNDS,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(hypothesis.strategies.one_of(cases))
    def send(case):
        caplog.clear()
        with transaction.atomic():
            statuses.append(case.call(headers=headers).status_code)
            transaction.set_rollback(True)
        if statuses[-1] >= 500:
            crashes.add(
                f"{operation.label} {case.query!a:.150} {case.body!a:.150}: {caplog.records[-1].exc_info!r:.200}"
            )

    send()
    return sorted(crashes)[:2], statuses


def test_no_generated_request_is_a_server_error(schema, plant, caplog):
    headers = {"Authorization": f"Bearer {create_token(plant.cast['admin'], scope='write')[1]}"}
    crashes, statuses = [], []
    for operation in sampled(schema.get_all_operations(), one_in=20):
        found, seen = crashes_of(operation.ok(), plant.ids, headers, caplog)
        crashes, statuses = crashes + found, statuses + seen
    assert not crashes, "\n".join(crashes)
    assert sum(status < 300 for status in statuses) > sample_size(100, one_in=50)
    print(f"{len(statuses):,} requests")  # for a longer search, with -s
