"""Every route, with every method that it serves, against `needs.py`."""

import json
import re
from itertools import product

import pytest

from tests.selection import sample_size, sampled
from tests.system.access.bodies import body_for, ids_for, query_for
from tests.system.access.callers import browser_of, callers, program_of
from tests.system.access.needs import NEEDS, need_of
from tests.system.access.plant import ALIKE_ON_EVERY_SITE
from tests.system.access.routes import all_routes, call

ROUTES = list(all_routes())
CALLS = [(route, method) for route in ROUTES for method in route.methods if need_of(route, method)]
SOMEONE_ELSES = {"token-revoke", "token-detail", "job"}  # which the caller is not even told of
ABOVE_AUDITOR = {"facilitator", "approver", "admin"}
MAKE_WHAT_THEY_NAME = {"events", "feed-report"}  # a new console, on our site
REFUSAL = re.compile(r"(?:role|scope) may not|Only an administrator")


def send(client, route, method, plant, *, ids=None, body=None):
    address = route.address(ids or ids_for(route, plant)) + query_for(route, method, plant)
    return call(client, route, method, address, body or body_for(route, method, plant))


def test_the_table_has_every_route_and_method_and_no_other(plants):
    listed = {(is_rest, *key) for is_rest, table in NEEDS.items() for key in table}
    served = {(route.is_rest, route.name, method): route for route in ROUTES for method in route.methods}
    admin = browser_of(plants.ours.cast["admin"])
    missing = [
        key
        for key, route in served.items()
        if key not in listed and send(admin, route, key[2], plants.ours).status_code != 405
    ]
    assert missing == []
    assert listed - served.keys() == set()


def fault_of_admission(response, route, method, need, has_body):
    if response.status_code >= 400 or "may not" in notices(response):
        return "was not let in"
    if response.wrote and (method == "GET" or need.endswith("-")):
        return f"wrote {response.wrote}"
    if not response.wrote and method != "GET" and not need.endswith("-") and (has_body or route.is_rest):
        return "saved nothing, so its refusals prove nothing"
    return None


def fault_of_refusal(response, route, caller):
    if response.wrote:
        return f"was refused, but wrote {response.wrote}"
    if not caller.is_known:
        is_refused = (
            response.status_code == 401 if route.is_rest else response.get("Location", "").startswith("/login/")
        )
    elif not caller.is_member and route.name != "sites":
        is_refused = response.status_code == 404
    elif route.name in SOMEONE_ELSES:
        is_refused = response.status_code in (403, 404)
    else:  # a form shows the refusal and keeps the typing
        is_refused = response.status_code == 403 or (not route.is_rest and notices(response))
    if is_refused and route.is_rest and set(response.json()["error"]) != {"code", "message", "fields"}:
        return "was refused in another shape"
    return None if is_refused else "was not refused"


def notices(response):
    return " ".join(REFUSAL.findall(response.said))


@pytest.mark.same_on_any_database
@pytest.mark.parametrize("of_rest", [False, True], ids=["pages", "rest"])
def test_each_caller_gets_what_the_table_says_and_only_an_allowed_write_changes_anything(plants, of_rest):
    faults = []
    calls = [(route, method) for route, method in CALLS if route.is_rest == of_rest]
    for (route, method), caller in sampled(product(calls, callers(plants, of_rest=of_rest))):
        need = need_of(route, method)
        if method == "POST" and need == need_of(route, "GET") == "read-" and caller.name in ABOVE_AUDITOR:
            continue  # the page ignores the method, and the auditor's POST shows as much
        cookies = dict(caller.client.cookies)
        response = send(caller.client, route, method, plants.ours)
        caller.client.cookies.update(cookies)  # as after logging out
        if need.rstrip("-") in caller.may:
            fault = fault_of_admission(response, route, method, need, body_for(route, method, plants.ours))
        else:
            fault = fault_of_refusal(response, route, caller)
        if not fault and ("zqtheirs" if caller.is_member else "ours-") in response.said.lower():
            fault = "saw something of the other site"
        if fault:
            faults.append(
                f"{method} {route.name}: {caller.name} {fault}: {response.status_code} {response.said[:200]!r}"
            )
    assert not faults, "\n".join(faults)


def test_another_sites_id_in_the_address_is_not_found_even_for_an_admin_of_both(plants):
    admin, faults, tried = plants.ours.cast["admin"], [], 0
    plants.theirs.site.memberships.create(user=admin.user, role="admin")
    clients = {False: browser_of(admin), True: program_of(admin)}
    for route, method in sampled(CALLS):
        ours, theirs = ids_for(route, plants.ours), ids_for(route, plants.theirs)
        for word in theirs.keys() - {"site", *ALIKE_ON_EVERY_SITE}:
            if route.address(mixed := ours | {word: theirs[word]}) != route.address(ours):
                response, tried = send(clients[route.is_rest], route, method, plants.ours, ids=mixed), tried + 1
                if response.status_code != 404 or response.wrote:
                    faults.append(f"{method} {route.name} with their {word}: {response.status_code}")
    assert not faults, "\n".join(faults)
    assert tried > sample_size(200)


def test_another_sites_objects_in_the_body_are_refused(plants):
    admin, faults, tried = plants.ours.cast["admin"], [], 0
    plants.theirs.site.memberships.create(user=admin.user, role="admin")
    clients = {False: browser_of(admin), True: program_of(admin)}
    for route, method in CALLS:
        ours, theirs = (body_for(route, method, plant) for plant in (plants.ours, plants.theirs))
        for name in ours if isinstance(ours, dict) and route.name not in MAKE_WHAT_THEY_NAME else ():
            if ours[name] != theirs[name]:
                body = ours | {name: theirs[name]}
                response, tried = send(clients[route.is_rest], route, method, plants.ours, body=body), tried + 1
                if response.wrote or (route.is_rest and response.status_code not in (400, 404, 409)):
                    faults.append(f"{method} {route.name} with {json.dumps(body)}: {response.status_code}")
    assert not faults, "\n".join(faults)
    assert tried > 15
