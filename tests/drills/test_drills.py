import hashlib
import io
from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from pypdf import PdfReader

from alarmreg.drills.services import draw_plan, record_drill, set_runners
from tests.factories import import_text, judged, standing
from tests.fixture_cache import built_once

OPERATORS = [f"Operator {number}" for number in range(1, 21)]


@pytest.fixture
@built_once
def plan(claim, facilitator):
    """Twenty drills, of which the second failure rejects the group."""
    return draw_plan(facilitator, name="Tanks", alarms=[claim.alarm], operators=OPERATORS, is_full=True)


def hold(actor, plan, numbers, **result):
    for drill in plan.drills.filter(number__in=numbers):
        record_drill(actor, drill, **{"was_right": True, "took_min": 5, **result})


@pytest.mark.parametrize(
    ("alarms", "size", "reject", "with_stress", "passes_pct"), [(130, 131, 8, 4, 10), (13, 91, 6, 3, 16)]
)
def test_bridges_cases_a_and_b_through_the_pages(facilitator, pages, alarms, size, reject, with_stress, passes_pct):
    tags = [f"LAH-{number}" for number in range(alarms)]
    import_text(facilitator, "\n".join(["tag,claimed_pfd,process_safety_time_min", *(f"{tag},0.1,30" for tag in tags)]))
    form = {
        "name": "Area 1",
        "starts_on": facilitator.site.today(),
        "margin": "0.05",
        "alarms": list(facilitator.site.alarms.values_list("pk", flat=True)),
        "operators": "\n".join(OPERATORS),
    }
    browser = pages(facilitator)
    assert (
        f"{reject} failures, or {with_stress} with stress"
        in browser.post("/sites/works/evidence/drills/new/", form).text
    )
    page = browser.post("/sites/works/evidence/drills/new/", {**form, "draw": ""}, follow=True).text
    assert f"{size} drills of {20 * alarms} pairs" in page
    assert f"{reject} failures, or {with_stress} with stress" in page
    assert f"passes {passes_pct}% of the time" in page
    assert len(set(facilitator.site.drill_plans.get().drills.values_list("operator", "alarm"))) == size


def test_the_recorded_seed_repeats_the_draw(plan):
    by_hand = sorted(OPERATORS, key=lambda name: hashlib.sha256(f"{plan.seed}|{name}|LAH-1 HI".encode()).hexdigest())
    assert [drill.operator for drill in plan.drills.all()] == by_hand


def test_a_right_response_slower_than_mart_fails(plan, facilitator):
    hold(facilitator, plan, [1], took_min=30)
    hold(facilitator, plan, [2], took_min=30.1)
    assert [drill.passed for drill in plan.drills.all()[:3]] == [True, False, None]


def test_a_rejected_group_has_no_credit_until_a_later_plan_is_passed(claim, plan, facilitator):
    hold(facilitator, plan, [1], was_right=False)
    assert judged(claim).outcome == "credited"
    hold(facilitator, plan, [2], was_right=False)
    assert judged(claim).outcome == "not_credited"
    with time_machine.travel(timezone.now() + timedelta(days=400)):
        assert judged(claim).check("drills").status == "fail"
    hold(facilitator, draw_plan(facilitator, name="Best", alarms=[claim.alarm], operators=OPERATORS[:1]), [1])
    again = draw_plan(facilitator, name="Tanks", alarms=[claim.alarm], operators=OPERATORS)
    hold(facilitator, again, range(1, 20))
    assert judged(claim).outcome == "not_credited"
    hold(facilitator, again, [20])
    assert judged(claim).check("drills").status == "pass"


@pytest.mark.parametrize(("same", "days_on", "status"), [(10, 0, "fail"), (11, 0, "pass"), (0, 800, "pass")])
def test_other_operators_passing_clears_no_rejection(claim, plan, facilitator, same, days_on, status):
    hold(facilitator, plan, [1, 2], was_right=False)
    operators = [*OPERATORS[:same], *(f"Newcomer {number}" for number in range(same, 20))]
    with time_machine.travel(timezone.now() + timedelta(days=days_on)):
        later = draw_plan(facilitator, name="Nights", alarms=[claim.alarm], operators=operators, is_full=True)
        hold(facilitator, later, range(1, 21))
        assert judged(claim).check("drills").status == status


def test_drills_feed_the_practices_a_year(claim, plan, facilitator):
    hold(facilitator, plan, range(1, 11))
    judged(claim)
    assert standing(claim).inputs.drills.practices_per_year == 0.5


def test_the_practice_of_one_shift_is_not_added_to_that_of_another(claim, facilitator):
    def practices_after(operators):
        hold(facilitator, draw_plan(facilitator, name="Tanks", alarms=[claim.alarm], operators=operators), [1, 2])
        judged(claim)
        return standing(claim).inputs.drills.practices_per_year

    assert [practices_after(shift) for shift in (["A1", "A2"], ["B1", "B2"], ["a1", "a2"])] == [1, 1, 6 / 4]


def test_drawing_again_does_not_hide_the_results_so_far(claim, plan, facilitator):
    hold(facilitator, plan, [1], was_right=False)
    draw_plan(facilitator, name="Afresh", alarms=[claim.alarm], operators=OPERATORS)
    assert [method.operator_pfd for method in judged(claim).methods if method.name == "drill-result"] == [1]


def test_a_result_is_corrected_only_by_an_approver_with_a_reason(plan, facilitator, approver):
    hold(facilitator, plan, [1], was_right=False)
    set_runners(facilitator, plan, ["facilitator", "approver"])
    for actor, reason in ((facilitator, "A slip"), (approver, "")):
        with pytest.raises(PermissionDenied):
            hold(actor, plan, [1], reason=reason)
    hold(approver, plan, [1], reason="A slip")
    assert plan.drills.first().passed


def test_a_margin_too_wide_to_gate_a_claim_is_refused(claim, facilitator):
    with pytest.raises(ValidationError, match="margin"):
        draw_plan(facilitator, name="Tanks", alarms=[claim.alarm], operators=OPERATORS, margin=0.1)


def test_only_those_who_run_a_plan_see_its_operators(claim, plan, facilitator, approver, admin, pages, api):
    hold(facilitator, plan, [1], was_right=False)
    judged(claim)
    page, route = f"/sites/works/evidence/drills/{plan.pk}/", f"/api/v1/sites/works/drill-plans/{plan.pk}/"
    assert "Operator 7" in pages(facilitator).get(page).text
    for other in (approver, admin):
        browser, client = pages(other), api(other)
        seen = [
            browser.get(page),
            browser.get("/sites/works/audit-trail/"),
            client.get(route),
            client.get("/api/v1/sites/works/verdicts/"),
        ]
        assert [(answer.status_code, "Operator 7" in answer.text) for answer in seen] == [(200, False)] * 4
        closed = [
            browser.get(f"{page}1/"),
            browser.get(f"{page}cards/"),
            client.get(f"{route}drills/"),
            client.get(f"{route}cards/"),
        ]
        assert {answer.status_code for answer in closed} == {403}


def test_the_cards_are_those_of_the_drills_still_to_hold(plan, facilitator, api):
    client, route = api(facilitator), f"/api/v1/sites/works/drill-plans/{plan.pk}/"
    assert client.post(f"{route}results/", {"number": 1, "was_right": True, "took_min": 4}).json()["passed"]
    progress = client.get(route).json()["progress"]
    assert (progress["done"], progress["is_passed"], progress["result"]["observed_rate"]) == (1, False, 0)
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(client.get(f"{route}cards/").content)).pages)
    assert (text.count("Within 30 min"), text.count("Shut the inlet")) == (19, 19)
