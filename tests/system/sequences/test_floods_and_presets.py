"""An alarm that comes only in floods, and the customary minimum time, on a whole site."""

import re
from datetime import timedelta

from tests.system.sequences.works import STUDY, ago, routine, row


def demand(time, others):
    rows = [row(time, "alarm"), row(time + timedelta(minutes=5), "return")]
    return rows + [row(time + timedelta(seconds=number), "alarm", f"XA-{number % 20}") for number in range(others)]


def test_floods_of_earlier_months_count_and_the_claim_shows_what_else_came(works, facilitator, pages):
    times = [ago(days=days).replace(minute=0, second=0, microsecond=0) for days in (200, 130, 60, 45)]
    rows = [*demand(times[0], 120), *demand(times[1], 120), *demand(times[2], 120), *demand(times[3], 2)]
    works.journal(*routine(ago(days=201), ago(days=30)), *rows)
    assert works.outcome() == "credited"
    assert "Of its 4 annunciations in the last year, 3 came in a flood" in works.check("flood_on_demand")["message"]

    demands = works.facilitator.get(f"verdicts/{works.claim}/demands/")["results"]
    found = [(one["in_flood"], one["other_annunciations"], one["other_alarms"]) for one in demands]
    assert found == [(False, 2, 2), *[(True, 120, 20)] * 3]
    assert "XA-0 HI" in pages(facilitator).get(f"/sites/works/claims/{works.claim}/demands/").text

    works.adopt(limits={"gates": ["flood_on_demand"]})
    assert works.outcome() == "not_credited"
    works.rule("exclusion", times[0], times[0] + timedelta(hours=1))
    assert works.outcome() == "credited"


def test_the_customary_minimum_shows_its_effect_and_is_then_adopted(works, approver, pages):
    works.change("claims", works.claim, process_safety_time_min=23)
    assert works.outcome() == "credited"
    page = pages(approver).get("/sites/works/philosophy/?preset=customary-minimum")
    assert "LAH-101" in page.text
    assert re.search(r'name="adopt" value="\w+"', page.text)
    assert works.outcome() == "credited"

    presets = {preset["name"]: preset for preset in works.approver.get("philosophies/presets/")["results"]}
    works.adopt(**presets["customary-minimum"]["content"])
    assert works.check("time_available")["status"] == "fail"


def test_advice_made_a_gate_waits_for_an_approved_frequency_and_follows_it(works):
    works.adopt(limits={"gates": ["high_demand"]})
    assert works.outcome() == "incomplete"
    works.draft("scenarios", works.scenario, **STUDY)
    assert works.outcome() == "incomplete"
    works.approve("scenarios", works.scenario)
    assert works.outcome() == "credited"
    works.change("scenarios", works.scenario, initiating_per_year=12)
    assert works.outcome() == "not_credited"


def test_a_shared_controller_gets_its_credit_back_by_approach_b_with_its_equipment(works):
    loop = {"initiator_is_bpcs": True, "initiator_controller": "Controller C-01", "initiator_equipment": ["LT-1"]}
    works.change("scenarios", works.scenario, **loop)
    works.change("claims", works.claim, controller="C1")
    assert works.outcome() == "not_credited"
    works.adopt(limits={"shared_controllers": "ccps_approach_b"})
    assert works.outcome() == "incomplete"
    works.change("claims", works.claim, equipment=["LT-2"])
    assert works.outcome() == "credited"
    assert "approach B" in works.verdict()["rests_on"][0]
