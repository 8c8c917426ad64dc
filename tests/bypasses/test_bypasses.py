"""What a permit does to the scenarios, and where it is shown."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from alarmreg.core.jobs import run_now
from alarmreg.permits.services import approve_permit, close_permit, request_permit
from tests.factories import import_events, judged, make_alarm, make_claim, permit_values, work
from tests.fixture_cache import built_once
from tests.reports.reading import Made, Pdf, days_later

API = "/api/v1/sites/works/"
SITE = "/sites/works/"
IN_FORCE = "LAH-1 HI is out of service under bypass permit 1 until"


@pytest.fixture
@built_once
def scenario(claim, change):
    """It starts 0.1 times a year and 0.02 is tolerable, so it needs the alarm's 0.1."""
    change(claim.scenario, initiating_per_year=0.1, tolerable_per_year=0.02, description="Overfill")
    return claim.scenario


@pytest.fixture
def grant(facilitator, approver):
    def granted(alarm, **values):
        return approve_permit(approver, request_permit(facilitator, alarm=alarm, **{**permit_values(), **values}))

    return granted


def hours_later(hours):
    return time_machine.travel(timezone.now() + timedelta(hours=hours))


def log(actor, console, tag, event):
    import_events(actor, console, f"time,tag,condition,event\n{timezone.now().isoformat()},{tag},HI,{event}")


def test_the_approver_sees_which_scenario_would_lose_its_margin(claim, scenario, facilitator, approver, api, pages):
    body = {**permit_values(), "alarm": claim.alarm_id}
    permit = api(facilitator).post(f"{API}permits/", body, format="json").json()
    [margin] = api(approver).get(f"{API}permits/{permit['id']}/effects/").json()["scenarios"]

    assert permit["state"] == "waiting"
    assert margin["loses_its_margin"]
    assert margin["without_permits"]["supported"]["per_year"] == pytest.approx(0.01)
    assert margin["with_this_permit"]["supported"]["per_year"] == pytest.approx(0.1)
    assert api(approver).get(f"{API}risks/{scenario.pk}/").json()["status"] == "tolerable"
    browser = pages(approver)
    assert "1 scenario would no longer be tolerable" in browser.get(f"{SITE}permits/{permit['id']}/").text
    for address in (SITE, f"{SITE}review/"):
        assert "Bypass permits that wait for approval" in browser.get(address).text
    assert api(approver).post(f"{API}permits/{permit['id']}/approve/").json()["state"] == "in_force"


def test_other_permits_of_the_same_time_are_counted(claim, scenario, console, facilitator, approver, api, grant):
    other = make_alarm(facilitator, console, "PAH-2", approver=approver)
    make_claim(facilitator, other, approver=approver)
    work()
    grant(claim.alarm)
    now = request_permit(facilitator, alarm=other, **permit_values(hours=4))
    later = request_permit(
        facilitator, alarm=other, start=timezone.now() + timedelta(hours=9), **permit_values(hours=12)
    )

    effects = api(approver).get(f"{API}permits/{now.pk}/effects/").json()
    [margin] = effects["scenarios"]
    assert [permit["tag"] for permit in effects["concurrent"]] == ["LAH-1"]
    assert (margin["with_this_permit"]["status"], margin["with_all_permits"]["status"]) == ("tolerable", "lost")
    assert api(approver).get(f"{API}permits/{later.pk}/effects/").json()["concurrent"] == []


def test_a_permit_takes_the_layer_away_before_any_journal_shows_it(claim, scenario, approver, api, pages, grant):
    browser = pages(approver)
    permit = grant(claim.alarm, start=timezone.now() + timedelta(hours=1))
    assert "The one IPL claim earns its credit" in browser.get(SITE).text

    with hours_later(2):
        work()
        overview = browser.get(SITE).text
        assert "1 of 1 IPL claim is bypassed under a permit" in overview
        assert "of which 1 is bypassed" in overview
        assert "1 scenario is not tolerable today" in overview
        assert "with LAH-1 HI bypassed" in browser.get(scenario.get_absolute_url()).text
        for address in (claim.get_absolute_url(), claim.alarm.get_absolute_url(), f"{SITE}guide/?tag=LAH-1"):
            assert IN_FORCE in browser.get(address).text
        assert IN_FORCE in api(approver).get(f"{API}guide/?tag=LAH-1").json()["bypasses"][0]["sentence"]

        close_permit(approver, permit)
        assert "No scenario is known to be intolerable" in browser.get(SITE).text
        assert api(approver).get(f"{API}guide/?tag=LAH-1").json()["bypasses"] == []


def test_a_permit_restores_no_credit(claim, console, facilitator, grant):
    grant(claim.alarm)
    log(facilitator, console, "LAH-1", "out_of_service")
    assert judged(claim).check("in_service").status == "fail"


def test_an_overrun_permit_has_a_notice_and_keeps_the_layer_away(claim, scenario, approver, api, grant):
    grant(claim.alarm)
    with hours_later(9):
        work()
        client = api(approver)
        [notice] = client.get(f"{API}notices/").json()["results"]
        assert (notice["kind"], "nobody has closed it" in notice["text"]) == ("overrun_permit", True)
        assert client.get(f"{API}risks/{scenario.pk}/").json()["status"] == "lost"
        assert client.get(f"{API}permits/?state=in_force").json()["count"] == 0


def test_a_closed_permit_is_overrun_until_its_alarm_is_back(console, facilitator, approver, api, grant):
    permit = grant(make_alarm(facilitator, console, "PAH-2", approver=approver))
    client = api(approver)

    def state():
        return client.get(f"{API}permits/{permit.pk}/").json()["state"]

    log(facilitator, console, "PAH-2", "out_of_service")
    close_permit(approver, permit)
    assert state() == "overrun"
    assert "still unavailable" in client.get(f"{API}notices/").json()["results"][0]["text"]
    with hours_later(1):
        log(facilitator, console, "PAH-2", "in_service")
        assert state() == "closed"
    with hours_later(2):
        log(facilitator, console, "PAH-2", "out_of_service")
        assert state() == "closed"


def test_the_pages_ask_extend_and_close(claim, facilitator, approver, pages):
    browser = pages(facilitator)
    sent = {**permit_values("<b>Repair</b>"), "alarm": "lah-1"}
    refused = browser.post(f"{SITE}permits/new/", {**sent, "start": "2020-01-01T00:00"})
    assert "cannot be backdated" in refused.text
    address = browser.post(f"{SITE}permits/new/", sent).url
    assert "&lt;b&gt;Repair" in pages(approver).post(f"{address}approve/", follow=True).text
    assert "Permit 2" in browser.post(f"{address}extend/", permit_values(hours=20), follow=True).text
    browser.post(f"{address}close/")
    assert [permit.state for permit in claim.alarm.permits.all()] == ["withdrawn", "closed"]


def test_reports_print_the_permits_of_their_day(claim, scenario, console, approver, api, grant):
    day = approver.site.today()
    permit = grant(claim.alarm, end=timezone.now() + timedelta(days=5))
    client = api(approver)
    job = client.post(f"{API}manuals/", {"console": console.name}, format="json").json()
    assert IN_FORCE in Pdf(client.get(run_now(approver.site.jobs.get(pk=job["id"]))["url"]).getvalue()).text
    assert IN_FORCE in Made(approver, kind="dossier", claim=claim).pages[0]

    with days_later(2):
        close_permit(approver, permit, comment="Calibrated")
        then = Made(approver, as_of=day)
        now = Made(approver)
    assert IN_FORCE in then.pages[0]
    assert "1 is no longer tolerable" in then.pages[0]
    assert "Calibrated" not in then.text
    assert "1 is tolerable" in now.pages[0]
    assert [(row["Permit"], row["State"]) for row in now.sheet("Bypass permits")] == [(1, "Closed")]
