import pytest

import hrmodels

MULTIPLIERS = {
    "available_time": {"barely_adequate": 10, "extra": 0.5, "expansive": 0.1},
    "stress": {"extreme": 5, "high": 2},
    "complexity": {"high": 5, "moderate": 2, "obvious": 0.2},
    "experience": {"low": 10, "high": 0.5},
    "procedures": {"not_available": 20, "incomplete": 8, "poor_format": 3},
    "interface": {"misleading": 20, "poor": 10, "unclear": 2},
    "fitness": {"unfit": 20, "highly_degraded": 10, "moderately_degraded": 5, "slight_fatigue": 2},
    "work_processes": {"poor": 2, "good": 0.8},
    "environment": {"extreme": 5},
    "communication": {"poor": 10, "no_standard": 3},
}


def screened(**change):
    return hrmodels.expert_screen(**{**hrmodels.METHODS["expert-screen"].example, **change})


def test_a_response_that_just_fits_passes_the_screen():
    result = screened(mart_min=15, detection_min=0.1, action_time_min=9.9)
    assert (result.valid, result.conventional_pfd, result.additive_pfd) == (True, 0.1, pytest.approx(0.145))


@pytest.mark.parametrize(
    "change",
    [
        {"mart_min": 14, "action_time_min": 1},
        {"diagnosis": "complex"},
        {"diagnosis": "novel"},
        {"explicit_instructions": False},
        {"several_people": True},
        {"feedback": False},
        {"left_unattended": True},
    ],
)
def test_any_one_objection_fails_the_screen(change):
    result = screened(**change)
    assert (result.valid, len(result.objections), result.operator_pfd, result.conventional_pfd) == (False, 1, 1, 1)


def test_the_convention_needs_hardware_that_is_known_and_below_the_credit():
    assert screened(hardware_pfd=0.1).conventional_pfd == 1
    assert screened(hardware_pfd=None).conventional_pfd is None


@pytest.mark.parametrize("factor", MULTIPLIERS)
def test_each_level_multiplies_the_baseline(factor):
    for level, multiplier in MULTIPLIERS[factor].items():
        result = hrmodels.practice_adjusted(factors={factor: level}, practices_per_year=250)
        assert result.hep == pytest.approx(0.0008 * 1.025 * multiplier)


@pytest.mark.parametrize(
    ("factors", "granted_pfd"), [({}, 0.1), ({"experience": "low"}, 1), ({"available_time": "inadequate"}, 1)]
)
def test_practice_earns_a_tenth_or_nothing(factors, granted_pfd):
    assert hrmodels.practice_adjusted(factors=factors, practices_per_year=2).granted_pfd == granted_pfd
