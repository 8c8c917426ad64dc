from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from alarmreg.collector.config import load_config
from alarmreg.core import jobs
from alarmreg.feeds.models import Feed
from alarmreg.journal import store
from assessments.overview.notices import notices_of
from tests.journal.storing import named, native, stored

SITE = "/api/v1/sites/works"
PAGE = "/sites/works/imports/feeds/"
TANKS = {"name": "Tanks historian", "console": "Tanks", "kind": "sql"}
IGNITION = "id,eventid,source,priority,eventtype,eventtime"


@pytest.fixture
def collector(api, facilitator):
    return api(facilitator, "ingest")


@pytest.fixture
def clock():
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


def report(collector, **values):
    response = collector.post(f"{SITE}/feeds/report/", {**TANKS, **values}, format="json")
    assert response.status_code == 200, response.data
    return response


def deliver(client, text, query="feed=Tanks historian&console=Tanks"):
    response = client.post(f"{SITE}/imports/journal/?{query}", text, content_type="text/csv")
    return jobs.run(response.data["id"])


def feed_notices(site):
    return [notice.text for notice in notices_of(site) if notice.kind == "silent_export"]


def test_a_piece_of_a_feed_adds_no_covered_time_and_says_where_its_rows_lie(collector):
    times = ["06:00", "06:40", "09:00"]
    job = deliver(collector, native(*(f"2025-03-01T{time}Z,LI-1,HI,alarm" for time in times)))

    assert (len(stored(named("Tanks"))), store.coverage(named("Tanks"))) == (3, ())
    assert job.result["consoles"][0]["stretches"] == [
        ["2025-03-01T06:00:00+00:00", "2025-03-01T06:40:00+00:00"],
        ["2025-03-01T09:00:00+00:00", "2025-03-01T09:00:00+00:00"],
    ]


def test_two_paths_that_end_alike_stay_two_alarms_across_the_pieces_of_a_feed(collector):
    first = "1,e,prov:default:/tag:Unit1/LI-1:/alm:HI,2,0,2025-03-01 06:00:05"
    second = "2,e,prov:default:/tag:Unit2/LI-1:/alm:HI,2,0,2025-03-01 06:01:05"
    deliver(collector, native(first, header=IGNITION))
    job = deliver(collector, native(second, header=IGNITION))
    deliver(collector, native(first, second, header=IGNITION))

    assert stored(named("Tanks"), "tag") == ["LI-1", "UNIT2/LI-1"]
    assert any("LI-1 is the short name of" in warning for warning in job.result["warnings"])


def test_the_list_has_the_last_delivery_the_lag_and_the_last_error(collector, api, facilitator, auditor, pages, clock):
    job = deliver(collector, native("2025-03-01T06:00Z,LI-1,HI,alarm"))
    read_up_to = timezone.now() - timedelta(minutes=7)
    report(collector, last_job=job.pk, read_up_to=read_up_to, is_failing=True, error="<b>No route</b>")
    clock.shift(60)
    report(collector, read_up_to=read_up_to)
    deliver(api(facilitator, "ingest"), "no,such,layout\n1,2,3", "console=Tanks")

    feed, script = api(auditor, "read").get(f"{SITE}/feeds/").json()["results"]
    assert (feed["name"], feed["status"], feed["lag_s"]) == ("Tanks historian", "working", 480)
    assert feed["last_error"] == "<b>No route</b>"
    assert Feed.objects.get().delivered_at == job.finished_at
    assert (script["kind"], script["status"], script["last_delivery"]) == ("export_job", "failing", None)
    page = pages(auditor).get(PAGE).text
    assert "1 of 2 feeds needs attention" in page
    assert "&lt;b&gt;No route" in page
    assert "8\xa0minutes" in page


def test_a_feed_that_stops_has_a_notice_although_another_on_its_token_goes_on(collector, site, api, facilitator, clock):
    for pause in (0, 60):
        clock.shift(pause)
        report(collector)
    clock.shift(timedelta(minutes=59))
    assert feed_notices(site) == []

    clock.shift(timedelta(minutes=2))
    report(collector, name="Boilers")
    (text,) = feed_notices(site)
    assert text.startswith("The feed “Tanks historian” has not reported since")

    api(facilitator).delete(f"{SITE}/feeds/{Feed.objects.get(name='Tanks historian').pk}/")
    assert feed_notices(site) == []


def test_a_failure_becomes_a_notice_after_an_hour(collector, site, clock):
    report(collector, is_failing=True, error="The database cannot be read.")
    assert feed_notices(site) == []

    clock.shift(timedelta(minutes=61))
    report(collector, is_failing=True, error="The database cannot be read.")
    assert feed_notices(site)[0].endswith("The database cannot be read.")


def test_a_collector_that_finds_nothing_new_for_too_long_has_a_notice(collector, site):
    report(collector, read_up_to=timezone.now() - timedelta(hours=5), max_silence_h=6)
    assert feed_notices(site) == []

    report(collector, read_up_to=timezone.now() - timedelta(hours=7), max_silence_h=6)
    assert "has found nothing new since" in feed_notices(site)[0]


@pytest.mark.parametrize(("kind", "layout"), [("folder", ""), ("sql", "factorytalk"), ("opcua", "")])
def test_the_starting_configuration_loads(api, pages, auditor, tmp_path, monkeypatch, kind, layout):
    monkeypatch.setenv("HISTORIAN_PASSWORD", "secret")
    options = {"console": 'Tanks "Süd" \\ 2', "kind": kind, "layout": layout}
    text = api(auditor, "read").get(f"{SITE}/feeds/configuration/", options).content
    (tmp_path / "collector.toml").write_bytes(text)
    config = load_config(tmp_path / "collector.toml")

    assert config.site_url == f"http://testserver{SITE}"
    assert (config.source[0].kind, config.source[0].console) == (kind, options["console"])
    assert pages(auditor).get(PAGE, {**options, "download": 1}).content == text
