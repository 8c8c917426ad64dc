"""The claim has 25 minutes available and a dead time of 2, which leaves 23 for diagnosis."""

import math
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from alarmreg.register.policy import GoverningMethod, Policy
from assessments.verdicts.judge import judge
from assessments.verdicts.judge.methods import READERS
from tests.methods.sheets import drills, sheets, with_any_methods
from tests.verdicts.snapshots import snapshot
from tests.verdicts.strategies import many_claims
from tests.verdicts.test_properties import assert_no_worse, scaled


def figure_of(name, case):
    return next((method for method in judge(case).methods if method.name == name), None)


def joined(failure):
    return 1 - 0.99 * (1 - failure)


def spar_h(minutes=30, room=(), **parts):
    case = snapshot(process_safety_time_min=minutes, worksheets={"spar-h": {"inputs": parts}})
    return figure_of("spar-h", case.but(policy=Policy(control_room=dict(room))))


def test_any_method_that_is_read_can_govern():
    assert set(get_args(GoverningMethod)) == set(READERS)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("spar-h", 0.01 * 2 * 5 + 0.001),
        ("therp-response", joined(2.37e-2)),  # the critical-cue paper's figure for 23 minutes
        ("critical-cue", joined(0.1 * (14 / 10) ** -math.log2(10) * math.exp(0.5 * (math.log(10) / 1.645) ** 2))),
        ("hcr", joined(math.exp(-(((23 / 5 - 0.6) / 0.601) ** 0.9)))),
        ("hcr-ore", joined(0.5)),  # at the median
        ("expert-screen", 0.1),
        ("practice-adjusted", 0.087),
        ("response-category", 0.1),
        ("heart", 0.003 * 5),
        ("cream", 0.5),
        ("slim", 0.001),
        ("time-sufficiency", joined(0.5)),  # at the median
        ("influence-diagram", 0.0496),
    ],
)
def test_a_worksheet_gives_the_operator_s_figure_at_the_claim_s_times(name, expected):
    assert figure_of(name, snapshot(worksheets=sheets(name))).operator_pfd == pytest.approx(expected, rel=2e-3)


def test_only_the_curves_are_read_without_a_worksheet():
    assert [method.name for method in judge(snapshot()).methods] == ["time-curve", "therp-response"]


def test_k_hra_just_before_a_step_takes_the_worse_value_after_it():
    case = snapshot(process_safety_time_min=26.9, worksheets=sheets("therp-response"))
    at_20 = 0.01 * math.exp(0.5 * (math.log(20) / 1.645) ** 2)
    assert figure_of("therp-response", case).operator_pfd == pytest.approx(joined(at_20))


def test_drills_on_record_give_a_figure_and_the_practices():
    case = snapshot(worksheets=sheets("practice-adjusted")).but(drills=drills(59, 0, practices_per_year=3))
    assert figure_of("drill-result", case).operator_pfd == pytest.approx(2 * (1 - 0.05 ** (1 / 59)))
    assert figure_of("practice-adjusted", case).operator_pfd == pytest.approx(0.0008 * 6 * (250 / 3) ** 0.6, rel=1e-4)
    assert figure_of("drill-result", case.but(drills=drills(0, 0))) is None


def test_practice_that_is_unknown_earns_nothing():
    assert figure_of("practice-adjusted", snapshot(worksheets={"practice-adjusted": {}})).operator_pfd == 1


def test_bridges_grants_the_layer_no_better_than_a_tenth():
    practised = {"practice-adjusted": {"inputs": {"practices_per_year": 50}}}
    verdict = judge(snapshot(worksheets=practised, limits={"governing_methods": ["practice-adjusted"]}))
    assert verdict.budget.calculated == pytest.approx(0.1)
    assert verdict.outcome == "credited"


def test_a_time_level_counts_only_as_far_as_the_times_bear_it_out():
    rated = {"available_time": "expansive"}
    short, extra, ample = (spar_h(minutes, diagnosis=rated) for minutes in (30, 42, 60))
    assert [each.operator_pfd for each in (short, extra, ample)] == pytest.approx([0.011, 0.002, 0.0011])
    assert "bear out only nominal" in short.cautions[0]
    assert ample.cautions == ()


def test_spare_time_counts_for_one_part_only():
    action = {"available_time": "extra"}  # 25 minutes for an action of 5
    assert spar_h(50, action=action).operator_pfd == pytest.approx(0.01 + 0.0001)
    assert spar_h(50, action=action, diagnosis={"available_time": "expansive"}).operator_pfd == pytest.approx(0.0011)


def test_a_nominal_worksheet_does_not_credit_a_claim_with_no_time_to_diagnose():
    case = snapshot(process_safety_time_min=9, worksheets={"spar-h": {}}, limits={"governing_methods": ["spar-h"]})
    assert judge(case).outcome == "not_credited"


def test_less_time_is_no_better_where_spar_h_s_adjustment_sets_in():
    poor = {"procedures": "not_available", "stress": "high"}  # a third poor factor would bring 1 down to 0.91
    assert spar_h(12, diagnosis=poor).operator_pfd == 1


def test_a_blank_takes_a_poor_rating_of_the_site_but_never_a_good_one():
    assert spar_h(room={"interface": "poor"}).operator_pfd == pytest.approx(0.11)
    assert spar_h(room={"interface": "good"}).operator_pfd == pytest.approx(0.011)
    rated = {"ergonomics": "nominal"}
    assert spar_h(room={"interface": "poor"}, diagnosis=rated, action=rated).operator_pfd == pytest.approx(0.011)


@many_claims
@given(with_any_methods(), st.floats(1, 1.3) | st.floats(1, 5), st.just(1) | st.floats(0, 1))
def test_more_time_never_makes_a_verdict_or_any_method_worse(case, longer, shorter):
    changes = scaled(case.claim, longer, "process_safety_time_min")
    changes |= scaled(case.claim, shorter, "action_time_min", "dead_time_min", "sensor_delay_min")
    better = case.but(claim=case.claim.but(**changes))
    assert_no_worse(better, case)
    for now, before in zip(judge(better).methods, judge(case).methods, strict=True):
        assert 0 <= now.operator_pfd <= before.operator_pfd * (1 + 1e-9) <= 1 + 1e-9, now.name


@many_claims
@given(with_any_methods(), st.floats(0, 1))
def test_better_hardware_never_makes_a_verdict_worse_whichever_methods_govern(case, factor):
    assert_no_worse(case.but(claim=case.claim.but(**scaled(case.claim, factor, "alarm_pfd", "response_pfd"))), case)
