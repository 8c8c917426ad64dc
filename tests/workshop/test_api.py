from datetime import timedelta

import pytest

from tests.factories import make_alarm
from tests.workshop.room import SAID, alarm, decide

SITE = "/api/v1/sites/works"


@pytest.fixture
def client(api, facilitator):
    return api(facilitator)


@pytest.fixture
def route(workshop):
    return f"{SITE}/workshops/{workshop.pk}"


def test_a_script_holds_a_whole_workshop(workshop, client):
    started = client.post(f"{SITE}/workshops/", {"name": "Levels", "filters": "q=level"}).json()
    route = f"{SITE}/workshops/{started['id']}"
    assert client.post(f"{route}/items/1/rationalize/", {**SAID, "revision": 1}).json()["priority"] == "Medium"
    like = client.get(f"{route}/items/1/like/").json()["results"]
    order = {"revision": 2, "targets": [{"alarm": each["alarm"], "revision": each["revision"]} for each in like]}
    preview = client.post(f"{route}/items/1/copy/?dry_run=true", order).json()
    assert {"field": "cause", "old": "", "new": "XV-202 passes"} in preview["previews"][0]["differences"]
    assert client.get(f"{route}/items/?state=waiting").json()["count"] == 2
    assert len(client.post(f"{route}/items/1/copy/", order).json()["written"]) == 2
    assert [each["tag"] for each in client.post(f"{route}/submit/").json()["submitted"]] == [
        "LAH-201",
        "LAH-202",
        "LAH-203",
    ]
    assert client.get(f"{route}/").json()["progress"]["done"] == 3


@pytest.mark.parametrize(
    ("sent", "status", "words"),
    [
        ({"priority": "Low"}, 400, "priority_reason"),
        ({"revision": 7}, 409, "you saw revision 7"),
        ({"cuase": "x"}, 400, "no such field"),
        ({"time_to_respond_min": -1}, 400, "time_to_respond_min"),
    ],
)
def test_a_bad_decision_is_refused_with_its_cause(client, route, sent, status, words):
    answer = client.post(f"{route}/items/1/rationalize/", {**SAID, "revision": 1, **sent})
    assert (answer.status_code, words in answer.json()["error"]["message"]) == (status, True)


def test_suggestions_are_served(client, route, workshop, facilitator):
    decide(facilitator, workshop)
    assert client.get(f"{route}/items/2/suggestions/?column=cause&q=xv").json() == {"suggestions": ["XV-202 passes"]}


def test_a_template_holds_only_what_it_was_given(client, route):
    made = client.post(f"{SITE}/alarm-templates/", {"name": "Fouling", "values": {"cause": "E-{number} fouls"}}).json()
    assert made["values"] == {"cause": "E-{number} fouls"}
    order = {"template": made["id"], "targets": [{"alarm": alarm("PAH-201").pk, "revision": 1}]}
    client.post(f"{route}/items/apply-template/", order)
    assert alarm("PAH-201").latest.cause == "E-201 fouls"
    assert client.post(f"{SITE}/alarm-templates/", {"name": "fouling", "values": {"cause": "x"}}).status_code == 400
    assert client.post(f"{SITE}/alarm-templates/", {"name": "Limit", "values": {"setpoint": 1}}).status_code == 400
    assert client.delete(f"{SITE}/alarm-templates/{made['id']}/").status_code == 204


def test_attendance_is_kept_day_by_day(client, route, site):
    yesterday = site.today() - timedelta(days=1)
    for _ in range(2):
        first = client.post(f"{route}/attendees/", {"post": "Board operator", "day": yesterday}).json()
    client.post(f"{route}/attendees/repeat/")
    days = [each["day"] for each in client.get(f"{route}/attendees/").json()["results"]]
    assert days == [str(site.today()), str(yesterday)]
    assert client.delete(f"{route}/attendees/{first['id']}/").status_code == 204
    assert site.audit_entries.first().changes == {str(yesterday): ["Board operator", ""]}


def test_an_action_item_is_raised_and_closed_on_the_record(client, route, site):
    raised = client.post(f"{route}/action-items/", {"text": "Check the limit", "alarm": alarm("LAH-201").pk}).json()
    assert client.patch(f"{route}/action-items/{raised['id']}/", {"done": True}).json()["done"]
    assert site.audit_entries.first().changes == {"done": ["no", "yes"]}


def test_another_sites_alarm_is_no_target(client, route, workshop, facilitator, outsider):
    foreign = make_alarm(outsider, outsider.site.consoles.create(name="Far", key="FAR"), "LAH-9")
    decide(facilitator, workshop)
    order = {"revision": 2, "targets": [{"alarm": foreign.pk, "revision": 1}]}
    assert client.post(f"{route}/items/1/copy/?dry_run=true", order).status_code == 400
    assert client.post(f"{route}/action-items/", {"text": "x", "alarm": foreign.pk}).status_code == 400


def test_a_read_token_changes_nothing(api, facilitator, route):
    reader = api(facilitator, "read")
    assert reader.get(f"{route}/items/").json()["count"] == 4
    assert reader.post(f"{route}/items/1/rationalize/", {**SAID, "revision": 1}).status_code == 403
    assert reader.post(f"{route}/attendees/", {"post": "Visitor"}).status_code == 403
