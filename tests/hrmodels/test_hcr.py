from math import log
from statistics import NormalDist

import pytest

import hrmodels


@pytest.mark.parametrize(
    ("behaviour", "available_min", "median_min", "hep"),
    [("skill", 12.169, 4.066, 0.000348971), ("rule", 7.239, 4.025, 0.155487798), ("knowledge", 8.626, 2.882, 0.081658)],
)
def test_hcr_matches_a_separate_calculation(behaviour, available_min, median_min, hep):
    assert hrmodels.hcr(available_min=available_min, median_min=median_min, behaviour=behaviour).hep == pytest.approx(
        hep
    )


def test_the_corrections_stretch_the_median():
    result = hrmodels.hcr(
        available_min=19.16928,
        median_min=10,
        behaviour="rule",
        experience="expert",
        stress="low_vigilance",
        interface="very_poor",
    )
    assert result.corrected_median_min == pytest.approx(10 * 0.78 * 1.28 * 1.92)
    assert result.hep == pytest.approx(0.5, abs=0.001)


@pytest.mark.parametrize("available_min", [1, 4, 13])
def test_hcr_ore_is_the_upper_tail_of_a_log_normal(available_min):
    expected = 1 - NormalDist(log(4), 0.57).cdf(log(available_min))
    assert hrmodels.hcr_ore(available_min=available_min, median_min=4, sigma=0.57).hep == pytest.approx(expected)
