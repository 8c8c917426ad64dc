"""A console's plan on a site: its credits, its guard on safety alarms, and striking and changing its lines."""

import pytest

from alarmreg.common.errors import InputError
from alarmreg.core.services.revisions import revise
from assessments.improvement.models import ConsolePlan
from tests.factories import import_events, make_claim, standing, work
from tests.improvement.conftest import approved_unit, assign, finished, journal, make_plan

PLANS = "/api/v1/sites/works/plans/"


def work_on(plan):
    return {(line.change.tag, line.work) for line in plan.result.lines}


def latest_plan():
    work()
    return ConsolePlan.objects.first()


def test_a_plan_is_a_job_and_names_the_line_at_which_the_credit_returns(noisy, site, facilitator, api):
    assert standing(site.claims.get()).outcome != "credited"
    client = api(facilitator)
    job, stored = finished(client, client.post(f"{PLANS}?console=Tanks", {}, format="json"))
    first = stored["plan"]["lines"][0]
    assert (first["work"], first["change"]["tag"], first["after"]["per_hour"]) == ("repair", "AI-3", 6)
    (claim,) = stored["plan"]["claims"]
    assert (claim["after"]["outcome"], claim["line"]) == ("credited", 1)
    assert stored["expected_per_hour"] == pytest.approx(stored["plan"]["after"]["per_hour"])  # every day is alike
    assert "expect about" in job["result"]["headline"]
    assert [line["revision"] for line in stored["lines"][:2]] == [None, 1]
    assert "AI-3,BADPV,yes" in client.get(f"{PLANS}{stored['id']}/design/").text


def test_no_credit_is_promised_to_a_claim_that_fails_for_another_reason_too(noisy, site, facilitator, change, pages):
    change(site.claims.get(), trained=False)
    make_plan(facilitator, noisy)
    page = pages(facilitator).get(f"/sites/works/consoles/{noisy.pk}/plan/").text
    assert "not credited in full after the plan" in page
    assert "credit returns at" not in page


def test_a_draft_claim_protects_its_alarm_from_a_line_that_someone_changes(plan, site, facilitator, pages):
    make_claim(facilitator, site.alarms.get(tag="FI-2"), "S-2")
    browser = pages(facilitator)
    tab = browser.post(f"/sites/works/consoles/plans/{plan.pk}/lines/2/", {"work": "workshop"})["Location"]
    assert latest_plan().content is None
    page = browser.get(tab).text
    assert "can neither remove nor suppress it" in page
    assert "Repair the cause of AI-3" in page


def test_a_delay_that_would_cost_a_claim_its_time_is_refused(noisy, site, facilitator, approver):
    make_claim(facilitator, site.alarms.get(tag="FI-2"), "S-2", approver=approver)
    fixed = [{"work": "delay", "change": {"tag": "FI-2", "condition": "HI", "on_delay_s": 900}}]
    with pytest.raises(InputError, match="not shown to be safe"):
        make_plan(facilitator, noisy, fixed=fixed)


def test_a_line_is_struck_changed_and_restored(noisy, facilitator, pages):
    plan = make_plan(facilitator, noisy, only=["repair", "delay"])
    browser = pages(facilitator)
    browser.post(f"/sites/works/consoles/plans/{plan.pk}/lines/2/", {"work": "delay", "off_delay_s": 19})
    plan = latest_plan()
    (changed,) = [line for line in plan.result.lines if line.is_fixed]
    assert (changed.change.off_delay_s, changed.saved_per_hour) == (19, 5)

    (repair,) = [line for line in plan.result.lines if line.work == "repair"]
    browser.post(f"/sites/works/consoles/plans/{plan.pk}/lines/", {"action": "strike", "lines": f"{repair.number}:"})
    plan = latest_plan()
    assert ("AI-3", "repair") not in work_on(plan)
    assert len(plan.options.fixed) == 1

    browser.post(f"/sites/works/consoles/plans/{plan.pk}/restore/", {"tag": "AI-3", "condition": "BADPV"})
    assert work_on(latest_plan()) == {("AI-3", "repair"), ("FI-2", "delay")}
    assert "This is an earlier plan" in browser.get(plan.get_absolute_url()).text
    late = browser.post(f"/sites/works/consoles/plans/{plan.pk}/lines/", {"action": "strike", "lines": "1:"})
    assert "Someone has planned again" in late.text


def test_an_alarm_of_one_mode_is_offered_suppression_which_becomes_a_draft(noisy, site, facilitator, approver):
    approved_unit(facilitator, approver, noisy)
    plan = make_plan(facilitator, noisy, only=["suppress"], changes=5)
    (line,) = [line for line in plan.result.lines if line.change.tag == "PI-4"]
    assert (line.action, line.saved) == ("Give PI-4 LO suppression in the Idle mode of R-1.", 120)
    assign(facilitator, plan, "draft", line.number)
    draft = site.alarms.get(tag="PI-4").latest
    assert (draft.mode_unit, draft.suppressed_in_modes) == ("R-1", ["Idle"])


def test_a_plan_says_when_the_journal_or_a_verdict_has_changed(plan, site, facilitator, change, api):
    def out_of_date():
        return api(facilitator).get(f"{PLANS}{plan.pk}/").json()["out_of_date"]

    revise(facilitator, site.alarms.get(tag="FI-2"), values={"notes": "Noisy"}, seen=1)
    assert out_of_date() == ""
    change(site.claims.get(), trained=False)
    assert "verdict" in out_of_date()
    import_events(facilitator, plan.console, journal([-31], lambda day: []))
    assert "journal" in out_of_date()


def test_a_claim_that_fails_on_load_links_to_the_plan_from_its_remedy_and_its_check(noisy, site, auditor, pages):
    page = pages(auditor).get(site.claims.get().get_absolute_url()).text
    link = f'href="/sites/works/consoles/{noisy.pk}/plan/"'
    assert link in page.partition('id="remedies"')[2].partition("</section>")[0]
    assert link in page.partition('id="check-performance_adequate"')[2].partition("</tr>")[0]


def test_a_console_without_a_journal_cannot_be_planned(console, facilitator, api, pages):
    response = api(facilitator).post(f"{PLANS}?console=Tanks", {}, format="json")
    assert response.json()["error"]["message"] == "The console has no journal."
    for tab in ("plan", "replay"):
        assert "has no journal" in pages(facilitator).get(f"/sites/works/consoles/{console.pk}/{tab}/").text


def test_a_target_that_is_met_only_with_hindsight_is_not_to_be_expected(console, facilitator, pages):
    def episodes_on(day):
        """20 an hour from one faulty instrument on the first two days, and from another on the last two."""
        return [(180 * at + 5, "AI-3" if day < -2 else "AI-4", "BADPV", 100) for at in range(480)]

    import_events(facilitator, console, journal(range(-4, 0), episodes_on))
    page = pages(facilitator).get(make_plan(facilitator, console, only=["repair"]).get_absolute_url()).text
    assert "from 20 to 0 alarms an hour; expect about 20" in page
    assert "That misses the target for alarms an hour" in page


@pytest.mark.parametrize("tab", ["replay", "plan", "work"])
def test_the_other_tabs_keep_their_range(noisy, auditor, pages, tab):
    page = pages(auditor).get(f"/sites/works/consoles/{noisy.pk}/{tab}/?last_days=7").text
    assert f"/consoles/{noisy.pk}/floods/?last_days=7" in page
