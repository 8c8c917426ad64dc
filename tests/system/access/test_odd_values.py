"""Huge ids, NUL characters and lone surrogates, wherever a route takes a value."""

import re
from functools import cache
from urllib.parse import urlencode

import pytest

from tests.frozen.offers import openapi_document
from tests.selection import sampled
from tests.system.access.bodies import body_for, ids_for, query_for
from tests.system.access.callers import browser_of, program_of
from tests.system.access.needs import need_of
from tests.system.access.routes import all_routes, call

CALLS = [(route, method) for route in all_routes() for method in route.methods if need_of(route, method)]
HUGE = [2**31, 2**63, 10**30]
FIELD = re.compile(r'<(?:input|select|textarea)[^>]* name="([^"]+)"')
# Besides a page's own fields, the names that links put in an address.
LINKED = ["page", "renew", "alarm", "console", "claim", "from", "last_days", "sort", "template"]


@pytest.fixture
def send(plant):
    admin = plant.cast["admin"]
    clients = {False: browser_of(admin), True: program_of(admin)}

    def as_admin(route, method, *, ids=None, query=None, body=None):
        address = route.address(ids or ids_for(route, plant)) + query_for(route, method, plant)
        if query:
            address += f"{'&' if '?' in address else '?'}{query}"
        return call(clients[route.is_rest], route, method, address, body or body_for(route, method, plant))

    return as_admin


def test_a_huge_id_in_any_address_is_not_found(plant, send):
    faults = []
    for route, method in sampled(CALLS):
        ids = ids_for(route, plant)
        for word in (word for word, value in ids.items() if isinstance(value, int)):
            for mixed in (ids | {word: huge} for huge in HUGE):
                if route.address(mixed) != route.address(ids) and send(route, method, ids=mixed).status_code != 404:
                    faults.append(f"{method} {route.address(mixed)}")
    assert not faults, "\n".join(faults)


def test_a_nul_in_any_address_or_form_is_refused(send):
    assert {send(route, method, query="q=a%00").status_code for route, method in sampled(CALLS)} == {400}
    forms = [route for route, method in CALLS if method == "POST" and not route.is_rest]
    assert {send(route, "POST", body={"name": "a\0"}).status_code for route in sampled(forms)} == {400}


def variants(body, odd):
    """The body with each value in turn replaced."""
    for key, value in body.items() if isinstance(body, dict) else enumerate(body):
        for changed in variants(value, odd) if isinstance(value, dict | list) else [odd]:
            yield {**body, key: changed} if isinstance(body, dict) else [*body[:key], changed, *body[key + 1 :]]


def rest_writes(plant):
    """The calls that send a JSON object."""
    for route, method in CALLS:
        if route.is_rest and isinstance(body_for(route, method, plant), dict):
            yield route, method


@pytest.mark.parametrize("odd", ["a\0", "a\ud800", 10**30, 10**17, str(10**30)], ids=ascii)
def test_an_odd_value_anywhere_in_a_json_body_is_no_server_error(odd, plant, send):
    may_be_fine, faults = odd in (10**17, str(10**30)), []
    for route, method in sampled(rest_writes(plant)):
        for changed in variants(body_for(route, method, plant), odd):
            status = send(route, method, body=changed).status_code
            if status >= 500 or (status != 400 and not may_be_fine):
                faults.append(f"{method} {route.name} {changed!a}: {status}")
    assert not faults, "\n".join(faults)


def test_a_huge_number_in_any_rest_parameter_is_no_server_error(send):
    described, faults = openapi_document()["paths"], []
    by_shape = {re.sub(r"\{\w+\}", "*", path): operations for path, operations in described.items()}
    for route in sampled(route for route, method in CALLS if route.is_rest and method == "GET"):
        operation = by_shape.get("/" + re.sub(r"<.*?>", "*", route.pattern), {}).get("get", {})
        for name in (each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"):
            if send(route, "GET", query=f"{name}={10**30}").status_code >= 500:
                faults.append(f"{route.name} {name}")
    assert not faults, "\n".join(faults)


def test_a_huge_number_in_every_field_of_any_page_is_no_server_error(send):
    @cache
    def fields_on(route):
        return FIELD.findall(send(route, "GET").said)

    faults = []
    for route, method in sampled(CALLS):
        if (
            route.is_rest
            or route.name in ("login", "logout")
            or (method == "POST" and need_of(route, "GET") == need_of(route, method) == "read-")
        ):
            continue
        names = {*fields_on(route), *LINKED, "seen", "records"}
        fields = dict.fromkeys(names, 10**30)
        options = {"body": fields} if method == "POST" else {"query": urlencode(fields)}
        if (response := send(route, method, **options)).status_code >= 500:
            faults.append(f"{method} {route.name}: {response.exc_info[1]!r:.100}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(("since", "status"), [("2026-01-01T00:00:00-23:00", 200), ("9999-12-31T23:00:00-23:00", 400)])
def test_a_time_with_an_odd_offset_is_no_server_error(since, status, plant):
    client = program_of(plant.cast["admin"])
    assert client.get("/api/v1/sites/ours/journal-imports/", {"since": since}).status_code == status
