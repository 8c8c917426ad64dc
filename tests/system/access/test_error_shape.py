import pytest

from tests.system.access.callers import program_of

ALARMS = "/api/v1/sites/works/alarms/"


def code_of(response):
    assert response["Content-Type"] == "application/json"
    error = response.json()["error"]
    assert set(error) == {"code", "message", "fields"}
    assert error["message"]
    return response.status_code, error["code"]


@pytest.mark.parametrize(
    ("method", "address", "options", "expected"),
    [
        ("GET", "/api/v2/", {}, (404, "not_found")),
        ("POST", ALARMS.rstrip("/"), {}, (404, "not_found")),
        ("GET", f"{ALARMS}{10**30}/", {}, (404, "not_found")),
        ("GET", f"{ALARMS}?page=9", {}, (404, "not_found")),
        ("DELETE", ALARMS, {}, (405, "method_not_allowed")),
        ("POST", "/api/v1/schema/", {}, (405, "method_not_allowed")),
        ("POST", ALARMS, {"data": "{", "content_type": "application/json"}, (400, "parse_error")),
        ("POST", ALARMS, {"data": "<a/>", "content_type": "text/xml"}, (415, "unsupported_media_type")),
        ("GET", ALARMS, {"headers": {"Host": "unknown.example.com"}}, (400, "invalid")),
        ("GET", f"{ALARMS}?{'a=1&' * 6000}", {}, (413, "too_large")),
        (
            "GET",
            ALARMS,
            {"headers": {"Authorization": "Bearer é", "HX-Request": "true"}},
            (401, "authentication_failed"),
        ),
    ],
    ids=lambda value: str(value)[:40],
)
def test_every_refusal_has_the_one_shape(method, address, options, expected, facilitator):
    assert code_of(program_of(facilitator).generic(method, address, **options)) == expected


def test_a_crash_has_it_too_and_gives_nothing_away(facilitator, monkeypatch):
    monkeypatch.setattr("alarmreg.core.api.base.actor_on", lambda *_: 1 / 0)
    response = program_of(facilitator).get(ALARMS)
    assert code_of(response) == (500, "server_error")
    assert "division" not in response.text


def test_the_openapi_document_gives_that_shape_in_json_and_in_yaml(client):
    as_json = client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json()
    assert set(as_json["components"]["schemas"]["ErrorDetail"]["properties"]) == {"code", "message", "fields"}
    assert client.get("/api/v1/schema/").text.startswith("openapi: 3.1")
