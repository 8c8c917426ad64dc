from fractions import Fraction
from math import comb

import pytest

import hrmodels
from hrmodels.bridges.binomial import at_most


def exactly_at_most(failures, trials, rate):
    p = Fraction(rate)
    return float(sum(comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(failures + 1)))


@pytest.mark.parametrize("rate", [0.001, 0.05, 0.5, 0.99])
def test_the_binomial_tail_matches_exact_arithmetic(rate):
    for failures in (0, 1, 7, 50, 99, 100):
        assert at_most(failures, 100, rate) == pytest.approx(exactly_at_most(failures, 100, rate), rel=1e-9, abs=0)


@pytest.mark.parametrize(("drills", "failures"), [(1, 0), (97, 0), (167, 4), (20, 19)])
def test_at_the_upper_bound_so_few_failures_happen_one_time_in_twenty(drills, failures):
    result = hrmodels.drill_result(drills=drills, failures=failures)
    assert exactly_at_most(failures, drills, result.upper_bound) == pytest.approx(0.05)
    assert result.operator_pfd == min(1, 2 * result.upper_bound)
    assert result.rate_with_stress == min(1, 2 * failures / drills)


def test_the_largest_record_agrees_with_the_normal_approximation():
    bound = hrmodels.drill_result(drills=1_000_000, failures=500_000).upper_bound
    assert bound == pytest.approx(0.5 + 1.645 * 0.0005, abs=2e-6)


@pytest.mark.parametrize(("alarms", "chance"), [(130, 0.10), (13, 0.16)])
def test_bridges_plans_pass_a_poor_group_more_often_than_their_confidence_suggests(alarms, chance):
    assert hrmodels.drill_plan(operators=20, alarms=alarms).pass_chance_with_stress == pytest.approx(chance, abs=0.005)


@pytest.mark.parametrize(("alarms", "sample_size"), [(1, 1), (12, 12), (32, 30)])
def test_a_sample_is_at_least_30_and_at_most_everyone(alarms, sample_size):
    assert hrmodels.drill_plan(operators=1, alarms=alarms).sample_size == sample_size


def test_a_whole_number_of_failures_is_not_rounded_up():
    plan = hrmodels.drill_plan(operators=1, alarms=135, margin=0.03)
    assert (plan.sample_size, plan.reject_at) == (100, 8)


def test_a_wide_margin_cannot_gate_a_claim():
    plan = hrmodels.drill_plan(operators=20, alarms=130, margin=0.1)
    assert (plan.can_gate, plan.reject_at, plan.reject_at_with_stress) == (False, 1, 1)


@pytest.mark.parametrize("allowed", [0, 3])
def test_the_exact_plan_is_the_smallest_within_the_risk(allowed):
    size = hrmodels.exact_drill_plan(risk=0.025, failures_allowed=allowed).sample_size
    assert exactly_at_most(allowed, size, 0.05) <= 0.025 < exactly_at_most(allowed, size - 1, 0.05)


@pytest.mark.parametrize(
    ("lot", "aql", "plan"), [(91, "2.5", (20, 1)), (150, "4", (20, 2)), (151, "4", (32, 3)), (10_000, "6.5", (200, 21))]
)
def test_the_z14_table_includes_both_ends_of_a_row(lot, aql, plan):
    result = hrmodels.z14_drill_plan(operators=1, alarms=lot, aql=aql)
    assert (result.sample_size, result.accept_at) == plan
