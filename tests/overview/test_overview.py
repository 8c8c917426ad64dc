"""The first page counts everything, lists the first few, and follows each change at once."""

from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from alarmreg.core.services.sites import save_console
from assessments.lopa import statuses
from assessments.overview import views
from assessments.overview.tasks import share_statuses
from assessments.verdicts.models import Standing
from tests.factories import make_alarm, make_claim, work

OVERVIEW = "/sites/works/"
# Tolerable at 0.1 × 0.1 = 0.01 a year with the alarm's credit, and not at 0.1 without it.
STUDY = {"initiating_per_year": 0.1, "tolerable_per_year": 0.02}


def more_claims(facilitator, approver, console, numbers, **values):
    for number in numbers:
        alarm = make_alarm(facilitator, console, f"PAH-{number}", approver=approver)
        make_claim(facilitator, alarm, f"T-{number}", approver=approver, **values)
    work()


def test_a_scenario_shows_as_intolerable_for_as_long_as_it_is(claim, change, auditor, pages):
    browser, seen = pages(auditor), []
    for record, values in [
        (claim.scenario, STUDY),
        (claim, {"trained": False}),
        (claim, {"trained": True}),
        (claim.scenario, {"tolerable_per_year": 0.001}),
    ]:
        change(record, **values)
        seen.append("1 scenario is not tolerable today" in browser.get(OVERVIEW).text)
    assert seen == [False, True, False, True]


def test_only_a_scenario_that_has_changed_is_worked_out_again(
    claim, change, facilitator, approver, console, monkeypatch
):
    more_claims(facilitator, approver, console, range(3))
    statuses.ScenarioStatuses(claim.site)
    change(claim.scenario, **STUDY)
    asked, risks_of = [], statuses.risks_of
    monkeypatch.setattr(statuses, "risks_of", lambda site, some: asked.extend(some) or risks_of(site, some))
    found = [gist.status for gist in statuses.ScenarioStatuses(claim.site).gists.values()]
    assert (asked, sorted(found)) == ([claim.scenario], ["tolerable", "unknown", "unknown", "unknown"])


def test_a_scenario_is_worked_out_again_when_its_claims_figure_moves_under_the_same_verdict(claim, monkeypatch):
    statuses.ScenarioStatuses(claim.site)
    standing = Standing.objects.get(claim=claim)
    standing.stored_summary["supported_pfd"] = 0.05
    standing.save()
    asked, risks_of = [], statuses.risks_of
    monkeypatch.setattr(statuses, "risks_of", lambda site, some: asked.extend(some) or risks_of(site, some))
    statuses.ScenarioStatuses(claim.site)
    assert asked == [claim.scenario]


def test_a_long_list_is_cut_short_and_takes_no_more_queries(claim, facilitator, approver, console, pages, monkeypatch):
    monkeypatch.setattr(views, "MAX_LISTED", 2)
    browser, counts = pages(approver), []
    for numbers in (range(3), range(3, 6)):
        more_claims(facilitator, approver, console, numbers, trained=False)
        browser.get(OVERVIEW)
        with CaptureQueriesContext(connection) as queries:
            page = browser.get(OVERVIEW).text
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert "6 of 7 IPL claims do not earn their credit" in page
    assert ("These are the first 2 of 6" in page, page.count("The team answered no")) == (True, 2)


def test_it_says_what_is_still_to_do(claim, change, facilitator, approver, pages):
    change(claim.scenario, **STUDY)
    assert "next-steps" not in pages(approver).get(OVERVIEW).text
    make_claim(facilitator, make_alarm(facilitator, save_console(facilitator, name="Boilers"), "PAH-2"), "S-2")
    page = pages(approver).get(OVERVIEW).text
    assert "1 draft claim has not been submitted" in page
    assert "There is no journal yet for Boilers" in page


def test_credit_that_will_lapse_is_shown_and_can_be_listed(claim, change, auditor, pages, api):
    def falling_due():
        return api(auditor, "read").get("/api/v1/sites/works/verdicts/?falling_due=yes").json()["count"]

    assert falling_due() == 0
    change(claim, proof_tested_on=claim.site.today() - timedelta(days=355))
    assert falling_due() == 1
    assert "the proof test is due on" in pages(auditor).get(OVERVIEW).text


def test_an_unknown_scenario_says_what_it_lacks(claim, change, facilitator, pages):
    browser, listing = pages(facilitator), OVERVIEW + "scenarios/"
    assert "1 cannot be judged yet" in browser.get(OVERVIEW).text
    assert "Enter the initiating and the tolerable frequency." in browser.get(listing).text
    change(claim.scenario, initiating_per_year=0.1)
    assert "Enter the tolerable frequency." in browser.get(listing).text
    change(claim.scenario, **STUDY)
    assert "Enter the" not in browser.get(listing).text
    assert "cannot be judged" not in browser.get(OVERVIEW).text


def worked_out_by(monkeypatch, site):
    asked, risks_of = [], statuses.risks_of
    with monkeypatch.context() as patch:
        patch.setattr(statuses, "risks_of", lambda site, some: asked.extend(some) or risks_of(site, some))
        found = statuses.ScenarioStatuses(site)
    return asked, sorted(gist.status for gist in found.gists.values())


def test_a_new_process_starts_from_what_the_worker_shared_and_catches_up(
    claim, change, facilitator, approver, console, monkeypatch
):
    monkeypatch.setattr(statuses, "MANY_CHANGES", 1)
    more_claims(facilitator, approver, console, range(2))
    share_statuses(claim.site.pk)
    change(claim.scenario, **STUDY)
    monkeypatch.setattr(statuses, "_cached_by_site", {})
    assert worked_out_by(monkeypatch, claim.site) == ([claim.scenario], ["tolerable", "unknown", "unknown"])


def test_a_scenario_that_changes_while_it_is_worked_out_is_worked_out_again(claim, change, monkeypatch):
    risks_of = statuses.risks_of

    def overtaken(site, some):
        risks = risks_of(site, some)
        change(claim.scenario, **STUDY)
        return risks

    with monkeypatch.context() as patch:
        patch.setattr(statuses, "risks_of", overtaken)
        statuses.ScenarioStatuses(claim.site)
    assert worked_out_by(monkeypatch, claim.site) == ([claim.scenario], ["tolerable"])


def test_of_many_consoles_the_busiest_are_listed(claim, console, facilitator, pages, monkeypatch):
    monkeypatch.setattr(views, "MAX_BESIDE_CLAIMS", 1)
    save_console(facilitator, name="Acid")
    response = pages(facilitator).get(OVERVIEW)
    assert [listed for listed, _ in response.context["windows"]] == [console]
    assert "These are the 1 busiest of 2" in response.text
    assert "There is no journal yet for Acid" in response.text


def test_the_worst_verdicts_are_listed_first_across_outcomes(claim, facilitator, approver, console, pages, monkeypatch):
    monkeypatch.setattr(views, "MAX_LISTED", 3)
    more_claims(facilitator, approver, console, [1, 2, 3], action_time_min=None)
    more_claims(facilitator, approver, console, [4], trained=False)
    lost = pages(approver).get(OVERVIEW).context["lost"]
    assert [standing.claim.alarm.tag for standing in lost] == ["PAH-4", "PAH-1", "PAH-2"]
