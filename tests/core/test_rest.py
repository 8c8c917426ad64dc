import json
from datetime import timedelta

import pytest
import time_machine
from django.core.management import call_command
from django.utils import timezone
from drf_spectacular.validation import validate_schema
from rest_framework.test import APIClient

from tests.factories import ALARM, CLAIM, files, make_alarm, work
from tests.selection import sampled

SITE = "/api/v1/sites/works"


def test_an_alarm_is_created_revised_and_approved(facilitator, approver, console, api):
    created = (
        api(facilitator)
        .post(f"{SITE}/alarms/", {"tag": "LAH-1", "condition": "HI", "console": "tanks", **ALARM})
        .json()
    )
    address = f"{SITE}/alarms/{created['id']}/"
    assert api(facilitator).patch(address, {**created, "setpoint": 85}).json()["revision"] == 2
    assert api(facilitator).patch(address, {"setpoint": 90, "revision": 1}).status_code == 409
    decided = api(approver).post(f"{address}approve/", {"revision": 2, "reference": "MOC-1"}).json()
    assert (decided["status"], decided["approved_revision"], decided["setpoint"], decided["decided_by"]) == (
        "approved",
        2,
        85,
        "approver",
    )
    assert [each["revision"] for each in api(approver).get(f"{address}revisions/").json()["results"]] == [2, 1]


def test_a_new_claim_is_stale_and_without_credit_until_it_is_judged(facilitator, console, api):
    client = api(facilitator)
    assert (
        client.post(
            f"{SITE}/claims/", {"alarm": make_alarm(facilitator, console).pk, "scenario": "S-1", **CLAIM}
        ).status_code
        == 201
    )
    [verdict] = client.get(f"{SITE}/verdicts/").json()["results"]
    assert (verdict["stale"], verdict["outcome"], verdict["supported_pfd"]) == (True, "incomplete", 1)
    work()
    [verdict] = client.get(f"{SITE}/verdicts/?tag=lah-1").json()["results"]
    assert (verdict["stale"], verdict["available_min"]) == (False, 25)


def test_a_preview_saves_nothing(claim, auditor, api):
    answer = api(auditor, "read").post(f"{SITE}/claims/{claim.pk}/preview/", {"process_safety_time_min": 14})
    assert (answer.json()["outcome"], claim.revisions.count()) == ("reduced", 1)


@pytest.mark.parametrize(
    ("method", "route", "body", "status", "named"),
    [
        ("get", "alarms/?priorty=High", None, 400, "priorty"),
        ("get", "verdicts/?outcome=good", None, 400, "outcome"),
        ("post", "alarms/", {"tag": "A", "console": "Tanks", "setpiont": 1}, 400, "setpiont"),
        ("post", "alarms/", {"tag": "A", "console": "Tanks", "setpoint": "NaN"}, 400, "setpoint"),
        ("post", "alarms/", {"tag": "A", "console": "Nowhere"}, 400, "console"),
        (
            "post",
            "philosophies/",
            {"version": 1, "reason": "x", "content": {"limits": {"band_floor_pfd": 0.01}}},
            400,
            "limits.band_floor_pfd",
        ),
        ("get", "alarms/999/", None, 404, None),
        ("get", "nothing/", None, 404, None),
        ("delete", "alarms/1/", None, 405, None),
    ],
)
def test_every_refusal_has_one_shape_and_names_the_field(approver, console, api, method, route, body, status, named):
    answer = getattr(api(approver), method)(f"{SITE}/{route}", body)
    error = answer.json()["error"]
    assert (answer.status_code, sorted(error), list(error["fields"])) == (
        status,
        ["code", "fields", "message"],
        [named] if named else [],
    )


def test_lists_are_paged(facilitator, console, api):
    for tag in "ABC":
        make_alarm(facilitator, console, tag)
    client = api(facilitator, "read")
    first = client.get(f"{SITE}/alarms/?page_size=2").json()
    assert [each["tag"] for each in first["results"] + client.get(first["next"]).json()["results"]] == ["A", "B", "C"]


def test_a_file_comes_as_a_form_field_or_as_the_raw_body(facilitator, api, site):
    client = api(facilitator)
    answers = [
        client.post(f"{SITE}/imports/register/?console=New", {"file": files("tag,units\nA,bar")}, format="multipart"),
        client.post(f"{SITE}/imports/register/", "tag,units\nB,bar", content_type="application/x-www-form-urlencoded"),
        client.post(f"{SITE}/imports/register/?dry_run=true", "tag,units\nC,bar", content_type="text/csv"),
    ]
    work()
    assert [(answer.status_code, client.get(answer["Location"]).json()["status"]) for answer in answers] == [
        (202, "done")
    ] * 3
    assert [(alarm.tag, alarm.latest.console.name) for alarm in site.alarms.all()] == [("A", "New"), ("B", "New")]


def test_the_token_command_prints_a_token_that_expires(facilitator, site, capsys):
    call_command("token", "create", "facilitator", "--site", "works", "--scope", "read", "--days", "2")
    secret = capsys.readouterr().out.strip()
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})
    assert client.get(f"{SITE}/alarms/").status_code == 200
    assert secret not in str(list(site.tokens.values()))
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        assert client.get(f"{SITE}/alarms/").status_code == 401


@pytest.mark.same_on_any_database
def test_the_openapi_document_is_valid(db, tmp_path):
    call_command("spectacular", "--fail-on-warn", "--format", "openapi-json", "--file", tmp_path / "schema.json")
    document = json.loads((tmp_path / "schema.json").read_bytes())
    assert "/api/v1/sites/{site}/verdicts/" in document["paths"]
    document["paths"] = dict(sampled(document["paths"].items()))
    document["components"]["schemas"] = dict(sampled(document["components"]["schemas"].items()))
    validate_schema(document)
