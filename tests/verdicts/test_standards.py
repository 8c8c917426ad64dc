"""The advice from the standards, named controllers, and the limits that a philosophy can move."""

from datetime import date
from typing import get_args

import pytest

from alarmreg.evidence.intervals import EvidenceRecord
from alarmreg.register import check_names
from assessments.kpis.results import YearOfDemands
from assessments.verdicts.judge import judge
from assessments.verdicts.judge.rules import RULES
from assessments.verdicts.judge.snapshot import ScenarioFacts
from assessments.verdicts.policy_deviations import deviations_of
from assessments.verdicts.remedies import remedies
from tests.verdicts.snapshots import APPROVED, snapshot

LOOP = {"kind": "bpcs", "name": "LIC-2", "pfd": 0.1}
TRIP = {"kind": "sif", "name": "LSHH-3", "pfd": 0.01}
RECORDS = dict.fromkeys(["training", "audit"], EvidenceRecord(on=date(2026, 6, 1)))
STUDIED = {"approval": APPROVED, "initiating_per_year": 0.1}
APPROACH_B = {"shared_controllers": "ccps_approach_b"}


def within(scenario, **claim):
    return snapshot(**claim).but(scenario=ScenarioFacts(name="S-1", **scenario))


def demanded(annunciations, in_floods, **claim):
    return snapshot(**claim).but(past_year=YearOfDemands(annunciations=annunciations, in_floods=in_floods))


def modified(kind):
    return {"initiating_per_year": 12, "modifiers": [{"kind": kind, "name": "Filling", "probability": 0.05}]}


@pytest.mark.parametrize(
    ("check", "given", "status"),
    [
        ("flood_on_demand", demanded(5, 3), "advice"),
        ("flood_on_demand", demanded(6, 3), "pass"),
        ("flood_on_demand", demanded(2, 2), "pass"),
        ("flood_on_demand", demanded(0, 0), "not_applicable"),
        ("high_demand", within({"initiating_per_year": 12}), "advice"),
        ("high_demand", within({"initiating_per_year": 1}), "pass"),
        ("high_demand", within(modified("enabling")), "pass"),
        ("high_demand", within(modified("conditional")), "advice"),
        ("high_demand", within({"initiating_per_year": 5, "layers": [LOOP], "position": 1}), "pass"),
        ("high_demand", within({"initiating_per_year": 5, "layers": [TRIP], "position": 0}), "advice"),
        ("high_demand", within({"initiating_per_year": 0.6}, proof_test_interval_months=48), "advice"),
        ("high_demand", within({"initiating_per_year": 0.5}, proof_test_interval_months=48), "pass"),
        ("shared_controller", within({"initiator_is_bpcs": True}), "advice"),
        ("shared_controller", within({"layers": [{**LOOP, "controller": "TBD"}]}, controller="C1"), "advice"),
        ("shared_controller", within({"layers": [{**LOOP, "controller": "C2"}]}, controller="C1"), "pass"),
        ("shared_controller", within({"initiator_is_bpcs": True}, in_bpcs=False), "not_applicable"),
        ("high_integrity_basis", snapshot(claimed_pfd=0.03).but(evidence=RECORDS), "advice"),
        ("high_integrity_basis", snapshot(claimed_pfd=0.03, why_not_automated="It needs judgement"), "advice"),
        (
            "high_integrity_basis",
            snapshot(claimed_pfd=0.03, why_not_automated="A trip is worse").but(evidence=RECORDS),
            "pass",
        ),
        ("high_integrity_basis", snapshot(), "not_applicable"),
    ],
)
def test_each_piece_of_advice_speaks_or_stays_silent(check, given, status):
    assert judge(given).check(check).status == status


@pytest.mark.parametrize(
    ("check", "scenario", "limits", "status"),
    [
        ("independent_of_cause", {"initiator_is_bpcs": True, "initiator_controller": "c 1"}, {}, "fail"),
        ("independent_of_cause", {"initiator_is_bpcs": True, "initiator_controller": "C2"}, {}, "pass"),
        ("independent_of_cause", {"initiator_equipment": ["C1"]}, APPROACH_B, "fail"),
        ("independent_of_layers", {"layers": [{**LOOP, "controller": "C1"}]}, {}, "fail"),
        ("independent_of_layers", {"layers": [{**TRIP, "controller": "C1"}]}, APPROACH_B, "fail"),
    ],
)
def test_a_shared_controller_fails(check, scenario, limits, status):
    given = within(scenario, controller="C1", limits=limits)
    assert judge(given).check(check).status == status


def test_approach_b_is_a_departure_from_the_defaults():
    (deviation,) = deviations_of(snapshot(limits=APPROACH_B).policy)
    assert "approach B" in deviation.words


@pytest.mark.parametrize(
    ("limits", "outcome", "pfd"),
    [
        ({}, "credited", 0.1),
        ({"caps": ["flood_on_demand"]}, "reduced", 0.5),
        ({"gates": ["flood_on_demand"]}, "not_credited", 1),
    ],
)
def test_advice_can_be_made_a_cap_or_a_gate_and_has_a_remedy(limits, outcome, pfd):
    given = demanded(4, 4, limits=limits)
    judgement = judge(given)
    assert (judgement.outcome, judgement.supported_pfd) == (outcome, pfd)
    assert [remedy.outcome for remedy in remedies(given)][:1] == ([] if outcome == "credited" else ["credited"])


@pytest.mark.parametrize(
    ("check", "unknown", "known"),
    [
        ("high_demand", {"scenario": {"approval": APPROVED}}, {"scenario": STUDIED}),
        ("high_demand", {"scenario": {"initiating_per_year": 0.1}}, {"scenario": STUDIED}),
        ("demand_rate", {"scenario": {"approval": APPROVED}}, {"scenario": STUDIED}),
        ("demand_rate", {"scenario": {"initiating_per_year": 0.1}}, {"scenario": STUDIED}),
        ("shared_controller", {"scenario": {}}, {"scenario": {"initiator_is_bpcs": False}}),
        ("short_mart", {"scenario": {}}, {"scenario": {"time_to_hazard_min": 90}}),
        (
            "matrix_priority",
            {"scenario": {}},
            {"scenario": {}, "alarm": {"severity": "Minor", "time_to_respond_min": 20}},
        ),
    ],
)
def test_advice_that_is_made_stricter_does_not_pass_on_an_unknown(check, unknown, known):
    assert judge(within(**unknown)).outcome == "credited"
    for kind, outcome in (("gates", "incomplete"), ("caps", "reduced")):
        given = within(**unknown, limits={kind: [check]})
        assert judge(given).outcome == outcome
        assert remedies(given)[0].outcome == "credited"
        assert judge(within(**known, limits={kind: [check]})).outcome == "credited"


@pytest.mark.parametrize(("place", "status"), [("control_room", "pass"), ("field", "fail"), ("", "missing")])
def test_as_a_gate_a_mart_too_short_for_the_field_needs_the_place(place, status):
    given = within({"time_to_hazard_min": 90}, place=place, limits={"gates": ["short_mart"], "min_mart_field_min": 31})
    assert judge(given).check("short_mart").status == status


def test_the_philosophy_lists_every_cap_and_piece_of_advice():
    for kind, names, titles in (
        ("cap", check_names.Cap, check_names.CAP_TITLES),
        ("advice", check_names.Advice, check_names.ADVICE_TITLES),
    ):
        assert {rule.id: rule.title for rule in RULES if rule.kind == kind} == titles
        assert set(get_args(names)) == set(titles)


def test_the_times_limits_are_the_philosophys():
    timeline = judge(snapshot(limits={"default_t99_min": 30, "min_dead_time_min": 3})).timeline
    assert (timeline.t99_min, timeline.dead_time_min) == (30, 3)
    assert judge(snapshot(limits={"min_mart_min": 31})).check("short_mart").status == "advice"
    assert judge(snapshot(limits={"min_mart_field_min": 31})).check("short_mart").status == "pass"


@pytest.mark.parametrize(("place", "status"), [("control_room", "pass"), ("field", "fail"), ("", "fail")])
def test_the_field_has_its_own_minimum_time_which_a_blank_place_must_meet_too(place, status):
    given = snapshot(place=place, limits={"min_available_field_min": 30})
    assert judge(given).check("time_available").status == status


@pytest.mark.parametrize(("most", "status"), [(1, "fail"), (2, "pass")])
def test_the_count_of_control_system_layers_is_the_philosophys(most, status):
    given = within({"initiator_is_bpcs": False, "layers": [LOOP]}, limits={"max_bpcs_layers": most})
    assert judge(given).check("bpcs_layers").status == status
