import pytest

import hrmodels


@pytest.mark.parametrize(
    ("curve", "time_min", "failure", "standing"),
    [
        ("median", 0, 1, "paper"),
        ("median", 4, 0.25, "paper"),
        ("median", 30, 1e-3, "inferred"),
        ("median", 300, 10**-4.5, "inferred"),
        ("median", 9000, 1e-5, "inferred"),
        ("upper", 8, 1, "paper"),
        ("upper", 60, 3e-3, "unverified"),
        ("lower", 20, 1e-3, "paper"),
        ("lower", 1500, 1e-5 / 30, "unverified"),
        ("k-hra", 1, 1, "inferred"),
    ],
)
def test_a_therp_reading_says_how_far_it_can_be_trusted(curve, time_min, failure, standing):
    result = hrmodels.therp(time_min=time_min, curve=curve)
    assert (result.diagnosis_failure, result.standing) == (pytest.approx(failure), standing)


def test_just_before_a_k_hra_step_a_response_is_judged_at_the_step():
    assert hrmodels.therp(time_min=9, curve="k-hra").diagnosis_failure == pytest.approx(1.614 / 9, rel=1e-3)
    response = hrmodels.therp_response(available_min=11, dead_time_min=2, curve="k-hra")
    assert response.diagnosis_failure == pytest.approx(0.2664, rel=1e-3)
    assert response.operator_pfd == pytest.approx(0.01 + 0.99 * 0.2664, rel=1e-3)


def cued(*cues):
    """With this σ a cue stays active for 1.75 times its median progress."""
    rows = [dict(zip(("name", "presented_min", "median_progress_min"), cue, strict=True)) for cue in cues]
    return hrmodels.critical_cue(total_time_min=100, recognition_min=1, execution_min=4, sigma=0.3403, cues=rows)


def test_a_chain_of_overlapping_cues_keeps_the_first():
    result = cued(("c", 30, None), ("a", 0, 10), ("b", 15, 10))
    assert (result.critical_cue, result.diagnosis_start_min, result.diagnosis_end_min) == ("a", 1, 96)
    assert [(span.name, span.start_min, span.end_min, span.critical) for span in result.cues] == [
        ("a", 0, pytest.approx(17.5, abs=0.01), True),
        ("b", 15, pytest.approx(32.5, abs=0.01), False),
        ("c", 30, None, False),
    ]


def test_a_short_cue_in_the_middle_breaks_the_chain():
    assert cued(("a", 0, 50), ("b", 15, 1), ("c", 30, None)).critical_cue == "c"


def test_a_cue_that_comes_too_late_is_certain_failure():
    result = cued(("a", 99, None))
    assert (result.time_for_diagnosis_min, result.operator_pfd) == (-4, 1)
