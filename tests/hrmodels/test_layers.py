import pytest

import hrmodels


def test_the_generic_values_add_up_to_the_papers_hardware_totals():
    def total(*components):
        return sum(hrmodels.generic_hardware(component=component).pfd for component in components)

    assert total("sensor", "logic_solver", "operator_station", "valve") == pytest.approx(0.045, abs=0.0005)
    assert total("sil_sensor", "sil_logic_solver", "operator_station", "sil_valve") == pytest.approx(0.024, abs=0.0005)


def test_a_sum_past_certainty_is_kept_at_1_and_says_so():
    result = hrmodels.layer_pfd(alarm=[0.5], operator=0.7, response=[])
    assert (result.pfd, result.working[-1]) == (1, "layer PFD = 0.5 + 0.7 + 0 = 1.2, kept at 1")


@pytest.mark.parametrize(
    "change", [{"available_min": 20}, {"ample_indication": False}, {"trained": False}, {"always_attended": False}]
)
def test_drills_do_not_make_up_for_a_missing_condition(change):
    inputs = {**hrmodels.METHODS["response-category"].example, "drilled": True, **change}
    assert hrmodels.response_category(**inputs).operator_pfd == 1


@pytest.mark.parametrize(
    ("tolerable_per_year", "needed", "sil"),
    [
        (1, 1, "none"),
        (1e-3, 1, "none"),
        (1e-4, 10, "below_sil_1"),
        (1e-5, 100, "sil_1"),
        (5e-6, 200, "sil_2"),
        (1e-8, 1e5, "sil_4"),
        (1e-9, 1e6, "beyond_sil_4"),
    ],
)
def test_a_gap_exactly_on_a_boundary_stays_in_the_lower_sil(tolerable_per_year, needed, sil):
    result = hrmodels.lopa(initiating_per_year=0.1, layers=[0.1, 0.1], tolerable_per_year=tolerable_per_year)
    assert (result.risk_reduction_needed, result.sil_needed, result.tolerable) == (
        pytest.approx(needed),
        sil,
        needed == 1,
    )


def test_without_a_target_a_scenario_is_not_called_tolerable():
    assert hrmodels.lopa(initiating_per_year=1e-9).tolerable is None


def test_each_branch_says_which_parts_worked():
    tree = hrmodels.event_tree(initiating_per_year=1, alarm_pfd=0.1, operator_pfd=0.5, layers=[0.01])
    assert [(branch.works, branch.hazard) for branch in tree.branches] == [
        ((True, True, None), False),
        ((True, False, True), False),
        ((True, False, False), True),
        ((False, None, True), False),
        ((False, None, False), True),
    ]
