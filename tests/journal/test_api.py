import io
import zipfile

import pytest
from django.core.files.base import ContentFile

from alarmreg.core import jobs
from alarmreg.core.models import Job
from alarmreg.journal import api as routes
from alarmreg.journal import services, store
from tests.journal.storing import compact_everything, imported, named, native, span, stored, utc

SITE = "/api/v1/sites/works"
EVENT = {"time": "2025-03-01T10:00:05Z", "tag": "LI-1", "condition": "HI", "event": "alarm", "value": 93.5}
FILE = native("01/03/2025 10:00:05,LI-1,HI,alarm", "01/03/2025 10:00:09,LI-1,HI,return", "", "never,LI-1,HI,ack")
ODD = "Stamp;Loop;What\n2025-03-01 10:00:05;LI-1;KOMMT\n2025-03-01 10:00:09;LI-1;GEHT\n"


@pytest.fixture
def exporter(api, facilitator):
    return api(facilitator, "ingest")


def finished(client, response):
    assert response.status_code == 202, response.content
    jobs.run(response.json()["id"])
    return client.get(response["Location"]).json()


def test_a_raw_body_imports_with_its_options_and_accounts_for_every_row(exporter):
    options = (
        "console=Tanks&date_order=dmy&timezone=Europe/Berlin&layout=native&from=2025-03-01&to=2025-03-01T12:00+01:00"
    )
    result = finished(exporter, exporter.post(f"{SITE}/imports/journal/?{options}", FILE, content_type="text/csv"))[
        "result"
    ]

    assert [result[key] for key in ("rows", "used", "ignored", "rejected")] == [4, 2, 1, 1]
    assert result["files"][0]["rejected"][0]["lines"] == [5]
    assert stored(named("Tanks"), "time")[0] == utc("2025-03-01 09:00:05")
    assert store.coverage(named("Tanks")) == (span("2025-02-28 23:00", "2025-03-01 11:00"),)


def test_files_and_a_zip_go_in_together_and_overlaps_count_once(exporter, console):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.csv", FILE)
        archive.writestr("b.csv", native("13/03/2025 10:00:05,LI-2,HI,alarm"))
    sent = [ContentFile(FILE, "a.csv"), ContentFile(packed.getvalue(), "more.zip")]
    job = finished(exporter, exporter.post(f"{SITE}/imports/journal/", {"file": sent}, format="multipart"))

    assert len(job["result"]["files"]) == 3
    assert stored(console, "tag") == ["LI-1", "LI-1", "LI-2"]


def test_a_dry_run_stores_nothing_and_can_then_be_imported(api, facilitator, site):
    client = api(facilitator)
    address = f"{SITE}/imports/journal/?dry_run=true&date_order=dmy&console=Jetty"
    job = finished(client, client.post(address, FILE, content_type="text/csv"))
    assert (job["result"]["headline"], site.consoles.count()) == ("2 events would be imported for console Jetty", 0)

    finished(client, client.post(f"{SITE}/imports/journal/{job['id']}/again/"))
    assert stored(named("Jetty"), "kind") == ["alarm", "return"]


@pytest.mark.parametrize(
    "query",
    [
        "layout=nonesuch",
        "timezone=Mars",
        "date_order=x",
        "from=soon",
        "from=2025-02-02&to=2025-02-01",
        "consol=A",
        "to=0001-01-01",
    ],
)
def test_an_option_that_cannot_work_is_refused_at_once(query, exporter):
    assert exporter.post(f"{SITE}/imports/journal/?{query}", FILE, content_type="text/csv").status_code == 400
    assert not Job.objects.exists()


def test_a_batch_is_a_list_or_an_object_and_may_be_sent_again(exporter):
    finished(exporter, exporter.post(f"{SITE}/events/?console=Tanks", [EVENT]))
    finished(exporter, exporter.post(f"{SITE}/events/", {"console": "Tanks", "events": [EVENT]}))

    assert stored(named("Tanks"), "tag", "value") == [("LI-1", "93.5")]
    assert not Job.objects.filter(options__has_key="batch").exists()


def test_an_empty_batch_with_a_range_is_a_heartbeat(exporter, console):
    finished(
        exporter,
        exporter.post(f"{SITE}/events/", {"events": [], "from": "2025-03-01T10:00Z", "to": "2025-03-01T10:20Z"}),
    )

    assert store.coverage(console) == (span("2025-03-01 10:00", "2025-03-01 10:20"),)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ([], "needs `from` and `to`"),
        ({"event": []}, "no such field"),
        ("text", "Expected a dictionary"),
        ([EVENT, 7], "item 2"),
        ([{**EVENT, "event": "exploded"}], "exploded"),
        ([{**EVENT, "time": "noon"}], "noon"),
        ([EVENT, EVENT, {**EVENT, "time": "noon"}], "line 3"),
        ([{"tag": "A"}], "time"),
        ([{**EVENT, "console": "x" * 101}], "console's name"),
        ({"events": [EVENT], "timezone": "Europe/Berlin"}, "different values"),
    ],
)
def test_a_bad_batch_is_refused_at_once_with_the_cause(body, cause, exporter):
    response = exporter.post(f"{SITE}/events/?timezone=UTC", body)

    assert response.status_code == 400
    assert cause in response.json()["error"]["message"]


def test_a_batch_past_a_limit_is_refused(exporter, monkeypatch):
    monkeypatch.setattr(services, "MAX_BATCH_EVENTS", 2)
    monkeypatch.setattr(routes, "MAX_BATCH_BYTES", 1000)

    assert [exporter.post(f"{SITE}/events/", [EVENT] * count).status_code for count in (2, 3, 30)] == [202, 400, 413]


def test_an_ingest_token_posts_and_reads_its_own_jobs_and_nothing_more(api, approver, auditor, outsider):
    entry, exporter = imported(approver, native("2025-03-01T10:00Z,A,HI,alarm")), api(approver, "ingest")
    earlier = f"imports/journal/{entry.job_id}"
    reads = ["journal-imports/", f"journal-imports/{entry.pk}/", "journal-layouts/", f"{earlier}/mapping/"]
    writes = [f"journal-imports/{entry.pk}/withdraw/", "journal-layouts/", f"{earlier}/again/"]

    assert {exporter.get(f"{SITE}/{route}").status_code for route in reads} == {403}
    assert {exporter.post(f"{SITE}/{route}", {}).status_code for route in writes} == {403}
    assert exporter.get(f"/api/v1/jobs/{entry.job_id}/").status_code == 404
    assert api(auditor, "read").post(f"{SITE}/events/", [EVENT]).status_code == 403
    assert api(outsider).post(f"{SITE}/events/", [EVENT]).status_code == 404


def test_imports_are_listed_and_withdrawn(api, approver, console):
    client, entry = api(approver), imported(approver, native("2025-03-01T10:00Z,A,HI,alarm"))
    imported(approver, native("2025-03-01T10:00Z,A,HI,alarm"), console="Jetty")
    answers = [client.post(f"{SITE}/journal-imports/{entry.pk}/withdraw/", {"reason": "Wrong zone"}) for _ in range(2)]

    assert [answer.status_code for answer in answers] == [200, 409]
    for query in ("console=tanks", "withdrawn=true"):
        (listed,) = client.get(f"{SITE}/journal-imports/?{query}").json()["results"]
        assert (listed["id"], listed["withdrawn_by"], listed["consoles"][0]["events"]) == (entry.pk, "approver", 1)


def test_many_batches_are_withdrawn_at_once_if_they_are_as_many_as_expected(api, approver, console):
    client, address = api(approver), f"{SITE}/journal-imports/withdraw-all/?is_batch=true"
    imported(approver, native("2025-03-01T10:00Z,A,HI,alarm"))
    for hour in (11, 12):
        finished(client, client.post(f"{SITE}/events/", [{**EVENT, "time": f"2025-03-01T{hour}:00Z"}]))
    compact_everything(console)

    assert [client.post(address, {"reason": "Wrong zone", "seen": seen}).status_code for seen in (1, 2)] == [409, 204]
    assert (stored(console, "tag"), store.coverage(console)) == (["A"], (span("2025-03-01 10:00", "2025-03-01 10:10"),))
    assert console.site.audit_entries.filter(action="withdrew").count() == 2


def test_an_unknown_layout_is_mapped_saved_and_imported_without_a_second_upload(api, facilitator, console):
    client = api(facilitator)
    job = finished(client, client.post(f"{SITE}/imports/journal/", ODD, content_type="text/csv"))
    earlier = f"{SITE}/imports/journal/{job['id']}"
    assert job["result"] == {"remedy": "mapping"}
    assert client.get(f"{earlier}/mapping/").json()["headers"] == ["Stamp", "Loop", "What"]

    content = {"columns": {"time": ["Stamp"], "tag": ["Loop"], "event": ["What"]}, "words": {"KOMMT": "alarm"}}
    assert client.post(f"{earlier}/mapping/", {"content": content}).json()["unmapped_words"] == {"GEHT": 1}

    content["words"]["GEHT"] = "return"
    assert client.post(f"{SITE}/journal-layouts/", {"name": "panel", "content": content}).status_code == 201
    finished(client, client.post(f"{earlier}/again/?layout=panel"))
    assert stored(console, "kind") == ["alarm", "return"]
    assert client.get(f"{SITE}/journal-layouts/panel/").json()["content"] == content
    assert client.delete(f"{SITE}/journal-layouts/panel/").status_code == 204


@pytest.mark.parametrize(
    "body",
    [
        {"name": "native", "content": {"columns": {"time": ["a"], "tag": ["b"]}}},
        {"name": "mine", "content": {"columns": {"time": ["a"]}}},
        {"name": "mine", "content": {"columns": {"time": ["a"], "tag": ["b"]}, "words": {"x": "bang"}}},
        {"name": "mine", "content": {"columns": {"time": ["a\0"], "tag": ["b"]}}},
        {"name": "mine", "content": []},
    ],
)
def test_a_layout_that_cannot_work_is_refused(body, api, facilitator):
    assert api(facilitator).post(f"{SITE}/journal-layouts/", body).status_code == 400
