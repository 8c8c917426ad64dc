"""Replay on a site: of rows, a file, the waiting drafts and a workshop's."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from alarmreg.core.services.revisions import retire, revise
from alarmreg.register.models import MatchDecision
from alarmreg.workshop.services.workshops import rationalize, start_workshop
from assessments.demo.workshop import PASSES
from assessments.improvement.forecasts import forecasts_of
from assessments.improvement.inputs import DraftChoice
from assessments.improvement.models import ConsoleReplay
from tests.factories import files, import_events, make_alarm, work
from tests.improvement.conftest import approved_unit, chatter, finished, journal

REPLAYS = "/api/v1/sites/works/replays/"
DELAY = {"tag": "FI-2", "condition": "PVHI", "off_delay_s": 30}


def draft(actor, tag="FI-2", **values):
    alarm = actor.site.alarms.get(tag=tag)
    return revise(actor, alarm, values=values, seen=alarm.latest.number)


def forecast(site, **choice):
    (only,) = forecasts_of(site, DraftChoice(**choice))
    return only


def rates(result):
    return result.kpis[0].before, result.kpis[0].after


def test_rows_are_replayed_by_a_job_and_an_unknown_alarm_gets_a_warning(noisy, auditor, api):
    client = api(auditor, "read")
    rows = [DELAY, {"tag": "NO-9", "remove": True}]
    job, stored = finished(client, client.post(f"{REPLAYS}?console=Tanks", {"rows": rows}, format="json"))
    assert job["result"]["headline"] == "Tanks would go from 14 to 9 alarms an hour"
    assert (stored["replay"]["before"]["annunciated"], stored["replay"]["after"]["annunciated"]) == (10_080, 6480)
    assert job["result"]["warnings"] == ["The design names NO-9, which the journal does not have."]
    assert [row["id"] for row in client.get(f"{REPLAYS}?console=Tanks").json()["results"]] == [stored["id"]]


def test_a_range_in_the_address_is_the_one_replayed(noisy, auditor, api):
    client = api(auditor, "read")
    _, stored = finished(client, client.post(f"{REPLAYS}?console=Tanks&last_days=2", {"rows": [DELAY]}, format="json"))
    assert stored["replay"]["after"]["annunciated"] == 48 * 9


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ({}, "either rows or drafts"),
        ({"rows": [DELAY, {**DELAY, "condition": "HI"}]}, "two changes to FI-2 HI"),
        ({"rows": [{**DELAY, "off_delay_s": -1}]}, "rows.0.off_delay_s"),
        ({"rows": [{**DELAY, "setpoint": 5}]}, "rows.0.setpoint"),
        ({"rows": [{**DELAY, "mode_unit": "R-9", "suppressed_in_modes": ["Idle"]}]}, "no approved unit"),
        ({"drafts": {"workshop": 99}}, "no workshop 99"),
    ],
)
def test_a_design_that_makes_no_sense_is_refused_at_once(noisy, auditor, api, body, said):
    response = api(auditor, "read").post(f"{REPLAYS}?console=Tanks", body, format="json")
    assert response.status_code == 400
    assert said in str(response.json()["error"])
    assert not ConsoleReplay.objects.exists()


def test_a_file_is_replayed_and_says_that_a_setpoint_is_left_out(noisy, facilitator, api):
    client = api(facilitator)
    file = files("tag,condition,remove,setpoint\nAI-3,BADPV,yes,5", "design.csv")
    job, stored = finished(client, client.post(f"{REPLAYS}file/?console=Tanks", {"file": file}, format="multipart"))
    assert stored["replay"]["after"]["per_hour"] == 6
    assert "cannot tell what a new setpoint" in job["result"]["warnings"][0]


def test_a_bad_cell_is_refused_with_its_line(noisy, facilitator, pages):
    browser = pages(facilitator)
    file = files("tag,off_delay_s\nA,5\nB,soon", "design.csv")
    address = browser.post(f"/sites/works/consoles/{noisy.pk}/replay/", {"source": "file", "file": file})["Location"]
    assert "Waiting for the worker" in browser.get(address).text
    work()
    assert "design.csv, line 3" in browser.get(address).text


def test_typed_rows_are_replayed_and_can_be_changed_again(noisy, auditor, pages):
    browser = pages(auditor)
    tab = f"/sites/works/consoles/{noisy.pk}/replay/"
    typed = {"source": "rows", "form-TOTAL_FORMS": 3, "form-INITIAL_FORMS": 0}
    typed |= {f"form-0-{name}": value for name, value in DELAY.items()}
    refused = browser.post(tab, {**typed, "form-1-tag": "AI-3"}).text
    assert "Row 2: It changes nothing" in refused
    assert 'value="FI-2"' in refused

    address = browser.post(tab, typed)["Location"]
    work()
    assert "from 14 to 9 alarms an hour under 1 typed change" in browser.get(address).text
    assert 'value="FI-2"' in browser.get(tab, {"like": ConsoleReplay.objects.get().pk}).text


def test_a_drafts_delay_counts_by_what_it_adds(noisy, site, facilitator):
    # The alarm is clear for 18 s between repeats, on top of its approved 5 s.
    draft(facilitator, off_delay_s=22)
    assert rates(forecast(site)) == (14, 14)
    draft(facilitator, off_delay_s=24)
    assert rates(forecast(site)) == (14, 9)


def test_a_retired_or_log_only_alarm_is_removed(noisy, site, facilitator):
    alarm = draft(facilitator, priority="Journal")
    assert rates(forecast(site)) == (14, 8)
    retire(facilitator, alarm, seen=2, reason="It is no alarm")
    assert rates(forecast(site)) == (14, 8)


def test_a_drafts_trigger_suppresses(noisy, site, facilitator, console):
    import_events(facilitator, console, journal(range(-30, 0), lambda day: [(30, "XA-5", "HI", 3000)]))
    draft(facilitator, trigger_tag="XA-5", trigger_condition="HI", suppress_for_min=10)
    before, after = rates(forecast(site))
    assert (before - after) * 24 == pytest.approx(6)


def test_time_in_a_mode_suppresses(noisy, site, facilitator, approver):
    approved_unit(facilitator, approver, noisy)
    draft(facilitator, mode_unit="R-1", suppressed_in_modes=["Idle"])
    before, after = rates(forecast(site))
    assert (before - after) * 24 == pytest.approx(2 * 6)


def test_it_says_which_changes_it_cannot_tell(noisy, site, facilitator):
    draft(facilitator, setpoint=60, deadband=2, off_delay_s=1)
    make_alarm(facilitator, noisy, "AI-3", condition="BADPV", on_delay_s=200)
    result = forecast(site)
    assert result.kpis == []
    said = " ".join(result.cannot_tell)
    assert "a new setpoint, since a journal has no process values: FI-2 HI." in said
    assert "a new deadband" in said
    assert "a shorter delay" in said
    assert "never approved, since the DCS may have it already: AI-3 BADPV." in said


def test_a_draft_of_words_alone_has_no_forecast(noisy, site, facilitator):
    draft(facilitator, cause="Another cause")
    assert forecasts_of(site, DraftChoice()) == []


def test_a_draft_reaches_an_alarm_that_the_journal_logs_under_a_longer_name(site, facilitator, approver, console):
    make_alarm(facilitator, console, "FI-2", approver=approver)
    import_events(facilitator, console, journal(range(-2, 0), lambda day: chatter("FI-2.DACA")))
    draft(facilitator, off_delay_s=30)
    assert rates(forecast(site)) == (6, 6)
    MatchDecision.objects.create(
        site=site, tag="FI-2.DACA", registered_tag="FI-2", is_same=True, decided_by=approver.user
    )
    assert rates(forecast(site)) == (6, 1)


def test_a_workshop_sees_its_own_decisions_after_the_page_has_loaded(noisy, site, facilitator, pages):
    workshop = start_workshop(facilitator, name="Flows")
    item = workshop.items.get(alarm__tag="FI-2")
    rationalize(facilitator, item, values={**PASSES, "off_delay_s": 35}, seen=1, state="parked")
    make_alarm(facilitator, noisy, "AI-3", condition="BADPV", priority="Journal")
    assert rates(forecast(site)) == (14, 1)

    browser = pages(facilitator)
    address = f"/sites/works/workshops/{workshop.pk}/forecast/"
    for page in (workshop, item):
        assert f'hx-get="{address}' in browser.get(page.get_absolute_url()).text
    assert "from 14 to 9 an hour" in browser.get(f"{address}?brief").text
    with time_machine.travel(timezone.now() + timedelta(days=1)):
        assert "Nothing yet" in browser.get(address).text
        assert "With those of earlier days" in browser.get(address).text


def test_an_approver_sees_the_batch_alone(noisy, facilitator, approver, pages, api):
    alarm = draft(facilitator, off_delay_s=35, deadband=1)
    make_alarm(facilitator, noisy, "AI-3", condition="BADPV", priority="Journal")
    browser = pages(approver)
    assert "review/forecast/" in browser.post("/sites/works/review/batch/", {"records": alarm.ticket}).text
    shown = browser.post("/sites/works/review/forecast/", {"records": alarm.ticket}).text
    assert "with 1 alarm changed" in shown
    assert "a new deadband" in shown
    answer = api(approver, "read").post("/api/v1/sites/works/forecasts/", {"alarms": [alarm.pk]}, format="json").json()
    assert answer["consoles"][0]["kpis"][0]["after"] == 9
