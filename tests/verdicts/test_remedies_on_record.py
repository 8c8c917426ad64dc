import re
from itertools import count

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from hypothesis import example, given, settings
from hypothesis import strategies as st

from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import save_console
from alarmreg.safety.models import Claim
from assessments.verdicts.services import open_remedy, remedies_of
from tests.factories import approved, calm_journal, import_events, make_alarm, make_claim, standing, work
from tests.fixture_cache import built_once
from tests.selection import sample_size
from tests.verdicts.strategies import many_claims, spar_h


@pytest.fixture
@built_once
def short(facilitator, approver, console):
    """3.8 minutes short of its credit."""
    alarm = make_alarm(facilitator, console, approver=approver, setpoint=85, units="%")
    made = make_claim(facilitator, alarm, approver=approver, process_safety_time_min=16, rate_of_change_per_minute=0.3)
    import_events(facilitator, console, calm_journal())
    work()
    return made


def remedies_now(claim):
    now = standing(claim)
    return remedies_of(claim.site, now.inputs, now.judgement)


def approve_drafts(approver, claim):
    claim = Claim.objects.get(pk=claim.pk)
    for record in (claim.alarm, claim):
        if record.has_draft:
            approved(approver, record)
    work()


def test_an_opened_remedy_once_approved_gives_the_verdict_that_it_promised(short, facilitator, approver):
    opened = set()

    @settings(many_claims, max_examples=sample_size(15, one_in=5))
    @given(
        st.fixed_dictionaries(
            {
                "process_safety_time_min": st.floats(6, 30),
                "dead_time_min": st.floats(1, 8),
                "alarm_pfd": st.floats(0, 0.09),
                "rate_of_change_per_minute": st.none() | st.floats(0.01, 2),
                "worksheets": spar_h.map(lambda levels: {"spar-h": {"inputs": {"diagnosis": levels}}}),
            }
        )
    )
    @example({"process_safety_time_min": 15})  # more time is enough
    @example({"process_safety_time_min": 12, "alarm_pfd": 0.09})  # it takes both more time and better hardware
    def holds(values):
        with transaction.atomic():
            claim = revise(facilitator, short, values=values, seen=1)
            approve_drafts(approver, claim)
            for remedy in remedies_now(claim):
                with transaction.atomic():
                    open_remedy(facilitator, claim, remedy.id, seen=2)
                    approve_drafts(approver, claim)
                    after = standing(claim).judgement
                    assert (after.outcome, after.supported_pfd) == ("credited", remedy.supported_pfd)
                    opened.add(remedy.id)
                    transaction.set_rollback(True)
            transaction.set_rollback(True)

    holds()
    assert opened >= {"time", "claim", "together"}


def test_one_click_drafts_the_setpoint_and_the_time_and_changes_no_verdict(short, facilitator, pages):
    browser = pages(facilitator)
    assert "Move the setpoint from 85 to 83.8 %" in browser.get(short.get_absolute_url()).text
    browser.post(f"{short.get_absolute_url()}remedies/time/", {"seen": 1})
    work()
    claim = Claim.objects.get(pk=short.pk)
    assert (claim.alarm.latest.setpoint, claim.latest.process_safety_time_min) == (83.8, 19.8)
    assert standing(claim).outcome == "reduced"


def test_rest_lists_remedies_and_opens_one(short, facilitator, approver, auditor, api):
    client, route = api(facilitator), f"/api/v1/sites/works/claims/{short.pk}/remedies/"
    (verdict,) = client.get("/api/v1/sites/works/verdicts/").json()["results"]
    assert ([remedy["id"] for remedy in verdict["remedies"]], verdict["margin"]) == (["time", "claim"], None)
    assert api(auditor, "read").post(f"{route}claim/", {"revision": 1}).status_code == 403
    assert client.post(f"{route}hardware/", {"revision": 1}).status_code == 409
    assert client.post(f"{route}claim/", {"revision": 1}).json() == verdict["remedies"][1]
    approve_drafts(approver, short)
    verdict = client.get(f"/api/v1/sites/works/verdicts/{short.pk}/").json()
    assert (verdict["outcome"], verdict["remedies"], verdict["margin"]["spare_min"]) == ("credited", [], 0)


def test_a_remedy_is_not_piled_on_another_draft_and_saves_all_or_nothing(short, facilitator, api):
    revise(facilitator, short, values={"action_time_min": 9}, seen=1)
    answer = api(facilitator).post(f"/api/v1/sites/works/claims/{short.pk}/remedies/time/", {"revision": 2})
    assert "has a draft already" in answer.json()["error"]["message"]
    assert not Claim.objects.get(pk=short.pk).alarm.has_draft


def every(hours, tag, times):
    return [(1 + hours * step, tag, "alarm") for step in range(times)]


def noisy_claim(facilitator, approver, name, events):
    console = save_console(facilitator, name=name)
    claim = make_claim(facilitator, make_alarm(facilitator, console, name, approver=approver), name, approver=approver)
    import_events(facilitator, console, calm_journal(*events))
    work()
    return claim


def test_the_bad_actors_named_are_the_fewest_that_bring_the_rate_within_target(facilitator, approver):
    loud = [*every(1 / 10, "A", 7420), *every(1 / 8, "B", 5936), *every(1 / 6, "C", 4452)]
    claim = noisy_claim(facilitator, approver, "Loud", loud)
    now = standing(claim)
    first = remedies_of(claim.site, now.inputs, now.judgement)[0].sentence
    assert "Cure 2 bad actors on Loud: A HI and B HI. The window would then have had 5.99 alarms an hour" in first


def test_floods_are_worked_out_again_without_the_alarm_that_makes_them(facilitator, approver):
    events = [*every(1 / 2, "STEADY", 1400), *every(1 / 100, "BURST", 1000)]  # ten hours in flood, of 720
    remedy, *_ = remedies_now(noisy_claim(facilitator, approver, "Flooded", events))
    assert "Cure 1 bad actor on Flooded: BURST HI." in remedy.steps[0].text
    cured = noisy_claim(facilitator, approver, "Cured", events[:1400])
    assert standing(cured).judgement.check("performance_adequate").status == "pass"


def test_a_claims_page_comes_first_and_then_asks_for_the_bad_actors(facilitator, approver, pages):
    claim = noisy_claim(facilitator, approver, "Flooded", every(1 / 100, "BURST", 1000))
    browser = pages(facilitator)
    page = browser.get(claim.get_absolute_url()).text
    assert ("Bring Flooded within its targets" in page, "BURST" in page) == (True, False)
    named = browser.get(re.search(r'id="remedies" hx-get="(.*?)"', page)[1]).text
    assert ("Cure 1 bad actor on Flooded: BURST HI." in named, "hx-get" in named) == (True, False)


def test_a_longer_list_of_verdicts_takes_no_more_queries(facilitator, approver, console, api):
    import_events(facilitator, console, calm_journal(*every(1 / 100, "BURST", 1000)))
    client, tags, queries = api(facilitator), count(), []
    for more in (1, 5):
        for _ in range(more):
            tag = f"T-{next(tags)}"
            make_claim(facilitator, make_alarm(facilitator, console, tag, approver=approver), tag, approver=approver)
        work()
        client.get("/api/v1/sites/works/verdicts/")  # the bad actors are then remembered
        with CaptureQueriesContext(connection) as made:
            assert "BURST" in client.get("/api/v1/sites/works/verdicts/").text
        queries.append(len(made))
    assert queries[0] == queries[1]
