import re
from datetime import timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from alarmreg.core.services.sites import create_site, save_console
from alarmreg.permits.services import approve_permit, request_permit
from assessments.overview.site_summaries import take_tally
from tests.factories import calm_journal, import_events, permit_values, work
from tests.fixture_cache import built_once

URL = "/api/v1/overview/"


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


@pytest.fixture
def row(api, auditor):
    client = api(auditor, "read")
    return lambda: client.get(URL).json()["results"][0]


@pytest.fixture
@built_once
def tolerable(claim, change):
    change(claim.scenario, initiating_per_year=0.1, tolerable_per_year=0.02, initiator_is_bpcs=False)
    take_tally(claim.site)
    return claim


def test_a_login_sees_all_its_sites_a_token_its_own_and_an_ingest_token_none(admin, outsider, owner, api, pages):
    create_site(owner, slug="third", name="Third")
    assert pages(admin).get("/").url == "/sites/works/"
    outsider.site.memberships.create(user=admin.user, role="auditor")

    def sites(client):
        return [row["site"] for row in client.get(URL).json()["results"]]

    assert sites(pages(admin)) == ["elsewhere", "works"]
    assert sites(api(admin, "read")) == sites(api(admin, "write")) == ["works"]
    assert api(admin, "ingest").get(URL).status_code == 403
    assert api(admin).get(URL, {"site": "third"}).status_code == 400
    page = pages(admin).get("/", follow=True).text
    assert "2 of 2 sites cannot be judged in full" in page
    assert "Third" not in page


def test_a_lost_credit_and_its_scenario_show_without_waiting_for_a_tally(tolerable, change, row):
    assert row()["status"] == "pass"
    change(tolerable, trained=False)
    now = row()
    assert now["verdicts"] == {"not_credited": 1, "incomplete": 0, "reduced": 0, "credited": 0}
    assert (now["status"], now["scenarios"]) == ("fail", {"total": 1, "not_tolerable": 1, "unknown": 0})


def test_a_bypassed_claim_is_not_in_order(tolerable, facilitator, approver, row):
    approve_permit(approver, request_permit(facilitator, alarm=tolerable.alarm, **permit_values()))
    assert (row()["status"], row()["bypassed_claims"]) == ("fail", 1)


def test_an_old_tally_and_a_stale_verdict_are_unknown(tolerable, row):
    with later(minutes=61):
        work()
        assert (row()["status"], row()["consoles"]) == ("unknown", None)
    with later(days=2):
        take_tally(tolerable.site)
        assert (row()["status"], row()["stale_verdicts"]) == ("unknown", 1)


def test_consoles_are_over_target_unmeasured_or_neither(claim, facilitator, site, row):
    save_console(facilitator, name="No journal")
    import_events(facilitator, save_console(facilitator, name="Short"), calm_journal(days=3, tag="A"))
    flood = [(5 + number / 1000, f"B{number}", "alarm") for number in range(400)]
    import_events(facilitator, save_console(facilitator, name="Flooded"), calm_journal(*flood, days=1, tag="B"))
    take_tally(site)
    assert row()["consoles"] == {
        "total": 4,
        "over_target": 1,
        "unmeasured": 2,
        "worst_console": "Flooded",
        "worst_per_hour": pytest.approx(400 / 24, rel=0.01),
    }
    with later(days=46):
        take_tally(site)
        assert row()["consoles"]["unmeasured"] == 3


def test_a_feed_counts_once_it_has_delivered_and_later_as_silent(facilitator, console, api, row):
    client = api(facilitator, "ingest")
    assert row()["feeds"] == {"total": 0, "silent": 0}
    client.post("/api/v1/sites/works/imports/journal/", calm_journal(days=1), content_type="text/csv")
    work()
    assert row()["feeds"] == {"total": 1, "silent": 0}
    with later(days=34):
        assert (row()["status"], row()["feeds"]) == ("fail", {"total": 1, "silent": 1})


def test_the_trend_keeps_each_days_last_tally_and_leaves_gaps(tolerable, change, site, row, pages, auditor):
    today = site.today()
    with later(days=3):
        work()
        take_tally(site)
        change(tolerable, trained=False)
        take_tally(site)
        trend = [(day["day"], day["claims_without_credit"], day["silent_feeds"]) for day in row()["trend"]]
        assert trend == [(str(today), 0, None), (str(today + timedelta(days=3)), 1, None)]
        claims_chart = re.search(r'<path d="(.*?)"', pages(auditor).get("/overview/").text)[1]
        assert claims_chart == "M86 20h0M89 0h0"
    with later(days=90):
        assert len(row()["trend"]) == 1


def test_the_page_reads_no_journal_and_asks_little_for_each_site(tolerable, owner, auditor, pages):
    browser = pages(auditor)

    def queries():
        browser.get("/overview/")
        with CaptureQueriesContext(connection) as asked:
            browser.get("/overview/")
        assert not any("journal_" in query["sql"] for query in asked)
        return len(asked)

    with_one = queries()
    create_site(owner, slug="more", name="More").memberships.create(user=auditor.user, role="auditor")
    assert queries() - with_one <= 7
