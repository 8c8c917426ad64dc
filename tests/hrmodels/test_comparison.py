import pytest

import hrmodels

CAN_IMPROVE = ["organisation", "working_conditions", "interface", "procedures", "available_time", "training"]


def test_heart_without_conditions_is_the_nominal_rate():
    assert [hrmodels.heart(task=task).hep for task in "ABCDEFGHM"] == [
        0.55,
        0.26,
        0.16,
        0.09,
        0.02,
        3e-3,
        4e-4,
        2e-5,
        0.03,
    ]


def test_each_heart_condition_at_its_worst_multiplies_by_its_maximum():
    conditions = hrmodels.levels_of(hrmodels.HeartCondition.model_fields["condition"])
    effects = [
        hrmodels.heart(task="E", conditions=[{"condition": name, "proportion": 1}]).hep / 0.02 for name in conditions
    ]
    assert effects == pytest.approx(
        [17, 11, 10, 9, 8, 8, 8, 6, 6, 5.5, 5, 4, 4, 3, 3, 3, 3, 2.5, 2.5, 1.6, 1.6, 1.3, 1.2, 1.1]
    )


@pytest.mark.parametrize(
    ("index", "mode", "hep"),
    [
        (-4, "strategic", 0.01),
        (-3, "tactical", 0.1),
        (1, "tactical", 0.1),
        (2, "opportunistic", 0.5),
        (5, "opportunistic", 0.5),
        (6, "scrambled", 1),
    ],
)
def test_cream_changes_mode_at_the_edges_of_its_bands(index, mode, hep):
    result = hrmodels.cream(**dict.fromkeys(CAN_IMPROVE[: abs(index)], "reducing" if index > 0 else "improving"))
    assert (result.index, result.control_mode, result.hep) == (index, mode, hep)


@pytest.mark.parametrize(
    ("ratings", "hep", "extrapolated"),
    [([(50, 1), (70, 1)], 1e-3, False), ([(20, 3), (100, 1)], 1e-2, False), ([(100, 1)], 1e-5, True)],
)
def test_slim_is_log_linear_in_the_weighted_rating(ratings, hep, extrapolated):
    result = hrmodels.slim(
        factors=[{"rating": rating, "weight": weight} for rating, weight in ratings],
        worse_anchor={"index": 20, "hep": 0.1},
        better_anchor={"index": 80, "hep": 1e-4},
    )
    assert (result.hep, result.extrapolated) == (pytest.approx(hep), extrapolated)
