import pytest

import hrmodels

# Diagnosis, action.
MULTIPLIERS = {
    "available_time": {"barely_adequate": (10, 10), "extra": (0.1, 0.1), "expansive": (0.01, 0.01)},
    "stress": {"extreme": (5, 5), "high": (2, 2)},
    "complexity": {"high": (5, 5), "moderate": (2, 2), "obvious": (0.1, None)},
    "experience": {"low": (10, 3), "high": (0.5, 0.5)},
    "procedures": {"not_available": (50, 50), "incomplete": (20, 20), "poor": (5, 5), "symptom_oriented": (0.5, None)},
    "ergonomics": {"misleading": (50, 50), "poor": (10, 10), "good": (0.5, 0.5)},
    "fitness": {"degraded": (5, 5)},
    "work_processes": {"poor": (2, 5), "good": (0.8, 0.5)},
}


@pytest.mark.parametrize("factor", MULTIPLIERS)
def test_each_level_multiplies_the_nominal_rate(factor):
    for level, (diagnosis, action) in MULTIPLIERS[factor].items():
        assert hrmodels.spar_h(diagnosis={factor: level}).hep == pytest.approx(0.01 * diagnosis)
        if action:
            assert hrmodels.spar_h(action={factor: level}).hep == pytest.approx(0.001 * action)


@pytest.mark.parametrize("rating", [{"available_time": "inadequate"}, {"fitness": "unfit"}])
def test_some_levels_are_certain_failure_whatever_else_is_good(rating):
    assert hrmodels.spar_h(diagnosis={}, action={"ergonomics": "good", **rating}).hep == 1


def test_the_adjustment_starts_at_three_bad_factors_and_counts_the_good_ones_in_the_product():
    two = {"stress": "extreme", "complexity": "high", "experience": "high"}
    assert hrmodels.spar_h(diagnosis=two).hep == pytest.approx(0.125)
    assert hrmodels.spar_h(diagnosis=two | {"work_processes": "poor"}).hep == pytest.approx(0.25 / 1.24)


def test_a_part_is_never_better_than_one_in_100_000():
    assert hrmodels.spar_h(action={"available_time": "expansive", "ergonomics": "good"}).hep == 1e-5


@pytest.mark.parametrize(
    ("dependency", "hep"),
    [("zero", 0.011), ("low", 1.209 / 20), ("moderate", 1.066 / 7), ("high", 0.5055), ("complete", 1)],
)
def test_dependency_applies_to_the_sum(dependency, hep):
    assert hrmodels.spar_h(diagnosis={}, action={}, dependency=dependency).hep == pytest.approx(hep)


@pytest.mark.parametrize(
    ("facts", "position", "dependency"),
    [
        ("same_crew close_in_time same_place new_cue", 4, "complete"),
        ("same_crew close_in_time", 2, "high"),
        ("same_crew same_place", 2, "high"),
        ("same_crew same_place new_cue", 2, "moderate"),
        ("same_crew", 2, "moderate"),
        ("same_crew new_cue", 2, "low"),
        ("close_in_time same_place", 2, "moderate"),
        ("same_place", 2, "low"),
        ("", 3, "moderate"),
        ("", 4, "high"),
    ],
)
def test_dependency_is_derived_from_the_facts(facts, position, dependency):
    answers = {fact: fact in facts for fact in ("same_crew", "close_in_time", "same_place", "new_cue")}
    assert hrmodels.spar_h_dependency(**answers, position=position).dependency == dependency


@pytest.mark.parametrize(
    ("part", "needed_min", "levels"),
    [
        ("diagnosis", 3, {1.9: "inadequate", 2: "barely_adequate", 3: "nominal", 30: "nominal", 31: "expansive"}),
        ("diagnosis", 40, {35: "barely_adequate", 40: "nominal", 41: "extra", 80: "extra", 81: "expansive"}),
        ("action", 2, {-1: "inadequate", 2: "barely_adequate", 3: "nominal", 10: "extra", 100: "expansive"}),
    ],
)
def test_a_time_level_is_suggested(part, needed_min, levels):
    suggested = {
        time: hrmodels.spar_h_time(part=part, available_min=time, needed_min=needed_min).level for time in levels
    }
    assert suggested == levels
