import pytest

import hrmodels


def test_the_timeline_takes_out_every_delay_and_shows_a_shortfall():
    result = hrmodels.timeline(
        process_safety_time_min=10, process_reaction_min=3, action_time_min=6, sensor_delay_min=1, on_delay_s=30
    )
    assert (result.mart_min, result.available_min) == (7, -0.5)


def test_a_falling_process_has_a_safety_time_too():
    assert hrmodels.process_safety_time(setpoint=20, limit=5, rate_per_min=-3).process_safety_time_min == 5


def test_the_working_can_be_followed_by_hand():
    assert hrmodels.time_curve(available_min=7, dead_time_min=2, t99_min=10).working == (
        "k = 20 / T99 = 20 / 10 = 2",
        "time for diagnosis = 7 − 2 = 5 min",
        "diagnosis failure = 210 × (2 × 5)^−3.32 = 0.1005",
        "operator PFD = 1 − 0.99 × (1 − 0.1005) = 0.1095",
    )


@pytest.mark.parametrize(("claimed_pfd", "possible"), [(0.0699, True), (0.0698, False), (0.04, False)])
def test_no_time_is_enough_below_the_best_that_an_operator_can_do(claimed_pfd, possible):
    result = hrmodels.minimum_response_time(claimed_pfd=claimed_pfd, hardware_pfd=0.05, dead_time_min=1)
    assert (result.minimum_min is not None) is possible


def test_dead_time_follows_attendance():
    presets = [hrmodels.dead_time(attendance=level, return_time_min=0).dead_time_min for level in hrmodels.ATTENDANCE]
    assert presets == [1, 2, 5, 10]


def test_the_worksheet_never_goes_below_one_and_two_minutes():
    result = hrmodels.human_factors_time(alarm_count=1)
    assert (result.dead_time_min, result.t99_min) == (1, 2)


@pytest.mark.parametrize(("alarm_count", "base_s"), [(4, 10), (5, 20)])
def test_the_worksheet_adds_each_delay_to_its_own_total(alarm_count, base_s):
    result = hrmodels.human_factors_time(
        alarm_count=alarm_count,
        noticing={"masking_s": 1, "distance_s": 100},
        noticing_delay_s=2,
        identification={"lighting_s": 4},
        identification_delay_s=8,
        diagnosis={"recall_s": 200},
        diagnosis_delay_s=16,
        hesitancy=True,
        permission_delay_s=32,
        under_reaction_delay_s=64,
    )
    assert (result.dead_time_min * 60, result.t99_min * 60) == pytest.approx((125 + base_s, 332 + base_s))
