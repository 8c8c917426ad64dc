"""The claim needs 14.8 minutes: 12.8 for diagnosis, after a dead time of 2."""

from datetime import date

import pytest
from hypothesis import given, settings

from alarmreg.dcs.comparison import Setting
from alarmreg.evidence.intervals import EvidenceRecord
from assessments.verdicts.judge import Snapshot, judge
from assessments.verdicts.judge.rules import RULES
from assessments.verdicts.judge.snapshot import DcsFacts
from assessments.verdicts.remedies import LOAD_CHECKS, margin, remedies
from assessments.verdicts.remedies.check_fixes import CHECK_FIXES
from tests.factories import GATES
from tests.methods.sheets import drills, sheets, with_any_methods
from tests.selection import sample_size
from tests.verdicts.snapshots import snapshot, window
from tests.verdicts.strategies import many_claims, snapshots

fewer = settings(many_claims, max_examples=sample_size(150))
FIGURES = {"time_available", "hardware", "governing_method"}


def offered(case):
    return {remedy.id: remedy for remedy in remedies(case)}


def drafted(case, remedy):
    """The snapshot with the remedy's values put in, by way of JSON."""
    content = case.model_dump(mode="json")
    for step in remedy.model_dump(mode="json")["steps"]:
        content["claim"] |= step["claim"]
        content["alarm"] |= step["alarm"]
    return Snapshot.model_validate(content)


def test_every_gate_and_cap_has_its_work():
    assert {rule.id for rule in RULES if rule.kind != "advice"} <= {*CHECK_FIXES, *GATES, *LOAD_CHECKS, *FIGURES}


def test_a_credited_claim_has_a_margin_and_no_remedy():
    spare = margin(snapshot(), judge(snapshot()))
    assert (spare.spare_min, spare.spare_pfd) == (10.2, pytest.approx(0.1 - 0.0454 - 0.0199))
    assert remedies(snapshot()) == ()


def test_the_margin_follows_the_method_that_governs():
    case = snapshot(
        claimed_pfd=0.2, worksheets=sheets("response-category"), limits={"governing_methods": ["response-category"]}
    )
    assert margin(case, judge(case)).spare_min == 4.9  # it needs more than 20 minutes


def test_a_claim_short_of_time_is_offered_time_a_shorter_dead_time_or_a_smaller_claim():
    found = offered(snapshot(process_safety_time_min=19, dead_time_min=5))
    assert {name: remedy.steps[0].claim for name, remedy in found.items()} == {
        "time": {"process_safety_time_min": 22.8},
        "dead-time": {"dead_time_min": 1.2},
        "claim": {"claimed_pfd": 0.197},  # 0.0454 + 1 − 0.99 × (1 − 210 × 9^−3.32)
    }


@pytest.mark.parametrize(
    ("condition", "setpoint", "rate", "moved"),
    [("HI", 85, 0.3, 83.8), ("LO", 20, -0.3, 21.2), ("LO", 20, 0.3, 21.2), ("", -5, -0.3, -3.8), ("HI", 1, 0.3, None)],
)
def test_the_setpoint_that_buys_the_minutes_is_rounded_away_from_the_hazard(condition, setpoint, rate, moved):
    case = snapshot(
        process_safety_time_min=16, rate_of_change_per_minute=rate, alarm={"condition": condition, "setpoint": setpoint}
    )
    assert offered(case)["time"].steps[0].alarm.get("setpoint") == moved  # 3.8 min is 1.14 units


def test_a_new_setpoint_must_reach_the_dcs():
    case = snapshot(process_safety_time_min=16, rate_of_change_per_minute=0.3, alarm={"setpoint": 85})
    in_use = DcsFacts(taken_on=case.as_of, setting=Setting(tag="LAH-1", setpoint=85, shown=("setpoint",)))
    assert "Make the DCS match" in offered(case.but(dcs=in_use))["time"].steps[1].text


def test_no_alarm_is_asked_to_sound_before_its_cause():
    case = snapshot(process_safety_time_min=16)
    assert "time" not in offered(case.but(scenario=case.scenario.but(time_to_hazard_min=18)))


def test_library_hardware_is_offered_more_frequent_tests_and_the_test_that_then_falls_due():
    valve = {"name": "Valve", "part": "response", "failures_per_year": 0.36}  # 0.015 a month; 0.0618 is left for it
    found = offered(snapshot(response_pfd=None, components=[valve]))
    assert [step.claim for step in found["tests"].steps] == [{"proof_test_interval_months": 4}, {}]
    assert not found["hardware"].is_draftable


def test_the_spar_h_factor_that_matters_most_is_named():
    rated = {"diagnosis": {"stress": "high", "ergonomics": "poor"}, "action": {"ergonomics": "poor"}}
    (step,) = offered(snapshot(worksheets={"spar-h": {"inputs": rated}}))["spar-h"].steps
    assert "ergonomics and interface from poor to nominal" in step.text
    assert step.claim["worksheets"]["spar-h"]["inputs"]["diagnosis"] == {"stress": "high", "ergonomics": "nominal"}


def test_several_faults_are_put_right_together_and_no_answer_or_test_is_saved():
    answers = {"trained": False, "clear": None}
    case = snapshot(alarm_pfd=0.2, process_safety_time_min=8, answers=answers, proof_tested_on=date(2020, 1, 1))
    together = offered(case)["together"]
    assert [sorted(step.claim) for step in together.steps] == [
        [],
        [],
        [],
        ["process_safety_time_min"],
        ["alarm_pfd", "response_pfd"],
    ]
    assert judge(drafted(case, together)).outcome == "not_credited"


def test_records_that_contradict_the_team_become_work():
    layers = [{"kind": "bpcs", "name": name, "equipment": ["LT-1"]} for name in "AB"]
    content = snapshot(equipment=["LT-1"], conduct={"hidden_state": "shelved", "chattered": True}).model_dump()
    content["scenario"] |= {"initiator_equipment": ["LT-1"], "layers": layers}
    content["console"] |= {"approved_alarms": 1, "window": window(days=3, per_hour=80)}
    content |= {"drills": drills(9, 4), "evidence": {"training": EvidenceRecord(on=date(2020, 1, 1))}}
    content["rivals"] = [{"label": "LAH-2", "claimed_pfd": 0.05}]
    remedy = offered(Snapshot.model_validate(content))["checks"]
    assert (remedy.outcome, remedy.is_draftable, len(remedy.steps)) == ("credited", False, 11)


def test_one_blank_gets_a_bound_and_two_get_no_promise():
    (bounded,), (open_ended,) = (
        remedies(snapshot(dead_time_min=None)),
        remedies(snapshot(dead_time_min=None, alarm_pfd=None)),
    )
    assert "at most 12.2 min" in bounded.sentence
    assert open_ended.outcome == "incomplete"
    assert not bounded.is_draftable


def test_a_claim_beyond_help_is_told_so():
    hopeless = {"heart": {"inputs": {"task": "A", "conditions": [{"condition": "unfamiliar", "proportion": 1}]}}}
    (remedy,) = remedies(snapshot(worksheets=hopeless, limits={"governing_methods": ["heart"]}))
    assert (remedy.outcome, "(HEART)" in remedy.sentence) == ("not_credited", True)


@fewer
@given(snapshots | with_any_methods())
def test_applying_a_remedy_gives_the_outcome_that_it_promised(case):
    found = remedies(case)
    assert bool(found) == (judge(case).outcome != "credited")
    for remedy in found:
        assert remedy.steps
        assert not any({"answers", "proof_tested_on", *GATES} & step.claim.keys() for step in remedy.steps)
        after = judge(drafted(case, remedy))
        if all(step.is_draftable for step in remedy.steps):
            assert (after.outcome, after.supported_pfd) == (remedy.outcome, remedy.supported_pfd)
        else:  # the work that is left is really needed
            assert after.outcome != "credited"


@fewer
@given(snapshots | with_any_methods())
def test_a_claim_can_lose_its_margin_and_no_more(case):
    if spare := margin(case, judge(case)):
        whole = case.claim.process_safety_time_min
        kept, lost = (
            case.but(claim=case.claim.but(process_safety_time_min=whole - spare.spare_min - more)) for more in (0, 0.11)
        )
        assert judge(kept).outcome == "credited"
        assert judge(lost).outcome != "credited"
