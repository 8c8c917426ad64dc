"""Named controllers: their spellings, and the conditions of CCPS's approach B."""

import pytest
from pydantic import ValidationError

from alarmreg.register.policy import Limits
from alarmreg.safety.controllers import shared_controllers
from alarmreg.safety.layer_credit import why_each_earns_nothing
from alarmreg.safety.layers import Layer
from assessments.verdicts.judge import judge
from assessments.verdicts.judge.independence import are_independent
from assessments.verdicts.judge.snapshot import CompetingClaim, ScenarioFacts
from assessments.verdicts.remedies import remedies
from tests.verdicts.snapshots import snapshot

APPROACH_B = {"shared_controllers": "ccps_approach_b"}
FAILED_LOOP = {"initiator_is_bpcs": True, "initiator_controller": "C1", "initiator_equipment": ["LT-1", "AI-3"]}
LOOP = {"kind": "bpcs", "name": "LIC-2", "pfd": 0.1, "controller": "C1", "equipment": ["LT-2", "AI-4"]}
TRIP = {"kind": "sif", "name": "LSHH-3", "pfd": 0.01}
OWN = ("LT-9", "AI-7")


def in_c1(scenario, **claim):
    return snapshot(controller="C1", **claim).but(scenario=ScenarioFacts(name="S-1", **scenario))


def beside(*layers):
    return {"initiator_is_bpcs": False, "layers": layers}


@pytest.mark.parametrize(
    ("one", "other", "is_shared"),
    [
        ("C1", "c-01", True),
        ("C1", "Ｃ１", True),
        ("C1", "Controller C1", True),
        ("CTLR-03", "Controller 3", True),
        ("C1", "DCS/C1", True),
        ("C1", "C1 (primary)", True),
        ("C2", "C1 and C2", True),
        ("C2", "C1 & C2", True),
        ("C1/C2", "C2/C3", True),
        ("C1/C2", "C3/C4", False),
        ("C2", "C1/C2", True),
        ("DCS", "dcs", True),
        ("C1", "C10", False),
        ("CTRL-1A", "CTRL-1B", False),
        ("DCS-1", "SIS-1", False),
        ("DCS/C1", "DCS/C2", False),
        ("Unit 1/CPU1", "Unit 2/CPU1", False),
        ("C1 (primary)", "C2 (primary)", False),
        ("(TBD)", "(TBD)", False),
    ],
)
def test_a_controller_is_known_in_its_usual_spellings(one, other, is_shared):
    assert bool(shared_controllers(one, other)) == is_shared
    assert bool(shared_controllers(other, one)) == is_shared


@pytest.mark.parametrize("name", ["(TBD)", "DCS", "same as the alarm"])
def test_words_that_name_no_controller_do_not_silence_the_advice(name):
    given = in_c1({**FAILED_LOOP, "initiator_controller": name})
    assert judge(given).check("shared_controller").status == "advice"


@pytest.mark.parametrize(
    ("scenario", "equipment", "outcome"),
    [
        (FAILED_LOOP, OWN, "credited"),
        (FAILED_LOOP, (), "incomplete"),
        (FAILED_LOOP, ("TBD",), "incomplete"),
        (FAILED_LOOP, ("LT-9", "AI-3"), "not_credited"),
        ({**FAILED_LOOP, "initiator_equipment": []}, OWN, "incomplete"),
        ({**FAILED_LOOP, "initiator_equipment": ["C1"]}, OWN, "not_credited"),
        (beside(LOOP), OWN, "credited"),
        (beside({**LOOP, "equipment": []}), OWN, "incomplete"),
        (beside({**TRIP, "name": "C1"}), OWN, "not_credited"),
    ],
)
def test_approach_b_needs_all_else_to_be_listed_and_to_differ(scenario, equipment, outcome):
    given = in_c1(scenario, equipment=equipment, limits=APPROACH_B)
    assert judge(given).outcome == outcome
    if outcome != "credited":
        assert remedies(given)[0].outcome == "credited"


def test_approach_b_does_not_go_with_three_layers():
    with pytest.raises(ValidationError, match="at most two"):
        Limits(max_bpcs_layers=3, **APPROACH_B)


def test_a_second_alarm_that_lists_the_controller_as_equipment_is_not_independent():
    one = CompetingClaim(label="A", claimed_pfd=0.1, equipment=("LT-1",), responder="Board", controller="C1")
    other = CompetingClaim(label="B", claimed_pfd=0.1, equipment=("LT-2",), responder="Field")
    assert are_independent(one, other)
    assert not are_independent(one, other.but(equipment=("LT-2", "C1")))


@pytest.mark.parametrize(
    ("scenario", "layers", "limits", "earns"),
    [
        (FAILED_LOOP, [LOOP], {}, [False]),
        (FAILED_LOOP, [LOOP], APPROACH_B, [True]),
        (FAILED_LOOP, [{**LOOP, "equipment": []}], APPROACH_B, [False]),
        ({"initiator_equipment": ["C1"]}, [LOOP], APPROACH_B, [False]),
        ({}, [LOOP, {**TRIP, "equipment": ["C1"]}], {}, [False, True]),
    ],
)
def test_the_other_layers_are_held_to_the_same_rule(scenario, layers, limits, earns):
    layers = [Layer(**layer) for layer in layers]
    notes = why_each_earns_nothing(layers, ScenarioFacts(name="S-1", **scenario), Limits(**limits))
    assert [not note for note in notes] == earns


def test_a_layer_in_the_failed_controller_does_not_lower_the_demand_rate():
    given = in_c1({**FAILED_LOOP, "initiating_per_year": 5, "layers": [LOOP], "position": 1})
    assert judge(given).check("high_demand").value == 5
