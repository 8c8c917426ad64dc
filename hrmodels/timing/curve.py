"""Dearden and Brazier's time curve, and its inverse."""

from typing import Annotated

from pydantic import Field

from hrmodels.fields import (
    ROUNDING,
    AvailableMin,
    ConstantsStanding,
    DeadTimeMin,
    Minutes,
    Probability,
    Result,
    Version,
    label,
)
from hrmodels.registry import method

COEFFICIENT = 210
EXPONENT = 3.32
MEDIAN_T99_MIN = 20
SHORTEST_T99_MIN = 2
BEST_DIAGNOSIS_FAILURE = 0.01
ACTION_SUCCESS = 0.99

T99Min = Annotated[
    Minutes,
    Field(ge=SHORTEST_T99_MIN),
    label(
        "T99 (min)",
        "The time after noticing by which 99 operators in 100 would know what to do. 20 is the cautious figure; "
        "less needs a response that is simple, obvious and always the same.",
    ),
]


def with_action(diagnosis_failure: float) -> tuple[float, str]:
    """The operator's PFD once the action too may fail (their equation 7), and the line of working for it."""
    operator_pfd = 1 - ACTION_SUCCESS * (1 - diagnosis_failure)
    return operator_pfd, f"operator PFD = 1 − {ACTION_SUCCESS} × (1 − {diagnosis_failure:.4g}) = {operator_pfd:.4g}"


class TimeCurve(Result):
    time_for_diagnosis_min: Annotated[float, label("Time for diagnosis (min)")]
    diagnosis_failure: Annotated[float, label("Probability that diagnosis fails")]
    operator_pfd: Annotated[float, label("Operator PFD")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "time-curve",
    title="Time curve",
    family="time",
    source="Dearden and Brazier, equations 4 to 7",
    headline="operator_pfd",
    example={"available_min": 15, "dead_time_min": 2, "t99_min": 20},
)
def time_curve(*, available_min: AvailableMin, dead_time_min: DeadTimeMin, t99_min: T99Min = 20) -> TimeCurve:
    """The operator's PFD that the available time supports.

        k = 20 / T99
        diagnosis failure = 210 × (k × (available − dead time))^−3.32, kept within 0.01 and 1
        operator PFD = 1 − 0.99 × (1 − diagnosis failure)

    Times are minutes, and T99 is at least 2. Source: Dearden and Brazier, equations 4 to 7.

    This curve replaces the customary 20-minute rule. No amount of time gives an operator PFD below 0.0199. The default
    T99 of 20 minutes matches THERP's median. A shorter one suits only a response that is simple, obvious and always the
    same. The authors call the model speculative, because it rests on judgement and not on measurement.

    >>> round(time_curve(available_min=12, dead_time_min=2, t99_min=20).operator_pfd, 3)
    0.11
    """
    k = MEDIAN_T99_MIN / t99_min
    time_for_diagnosis_min = available_min - dead_time_min
    scaled_min = k * time_for_diagnosis_min
    if scaled_min > 1:
        unbounded = COEFFICIENT * scaled_min**-EXPONENT
        failure = min(1, max(BEST_DIAGNOSIS_FAILURE, unbounded))
        line = f"diagnosis failure = {COEFFICIENT} × ({k:g} × {time_for_diagnosis_min:g})^−{EXPONENT} = {unbounded:.4g}"
        if failure != unbounded:
            line += f", kept at {failure:g}"
    else:
        failure = 1
        line = "diagnosis failure = 1: too little time"
    operator_pfd, action_line = with_action(failure)
    return TimeCurve(
        time_for_diagnosis_min=time_for_diagnosis_min,
        diagnosis_failure=failure,
        operator_pfd=operator_pfd,
        working=(
            f"k = {MEDIAN_T99_MIN} / T99 = {MEDIAN_T99_MIN} / {t99_min:g} = {k:g}",
            f"time for diagnosis = {available_min:g} − {dead_time_min:g} = {time_for_diagnosis_min:g} min",
            line,
            action_line,
        ),
    )


class MinimumResponseTime(Result):
    headroom_pfd: Annotated[float, label("PFD left for the operator", "Zero if the hardware takes it all.")]
    diagnosis_success_required: Annotated[float, label("Diagnosis success required", "Over 0.99 is out of reach.")]
    minimum_min: Annotated[float | None, label("Available time needed (min)", "None if no time is enough.")]
    version: Version = "1"
    standing: ConstantsStanding = "paper"


@method(
    "minimum-response-time",
    title="Minimum response time",
    family="time",
    source="Dearden and Brazier, equations 8 to 11",
    headline="minimum_min",
    example={"claimed_pfd": 0.1, "hardware_pfd": 0.05, "dead_time_min": 2, "t99_min": 20},
)
def minimum_response_time(
    *,
    claimed_pfd: Annotated[
        Probability, Field(gt=0), label("Claimed PFD", "For the whole layer: 0.1 for a risk reduction of 10.")
    ],
    hardware_pfd: Annotated[
        Probability, label("Hardware PFD", "Everything but the operator: sensor, logic, annunciator, final element.")
    ],
    dead_time_min: DeadTimeMin,
    t99_min: T99Min = 20,
) -> MinimumResponseTime:
    """The least available time that supports a claimed PFD.

        diagnosis success = (1 − (claimed − hardware)) / 0.99
        minimum = dead time + (210 / (1 − diagnosis success))^(1/3.32) / k,  k = 20 / T99

    Times are minutes, and T99 is at least 2. If the hardware leaves less than 0.0199 for the operator, no time is
    enough, and `minimum_min` is None. Round the time up, never down. Source: Dearden and Brazier, equations 8 to 11.

    >>> round(minimum_response_time(claimed_pfd=0.1, hardware_pfd=0.05, dead_time_min=1).minimum_min, 1)
    14.2
    """
    headroom = claimed_pfd - hardware_pfd
    success = (1 - headroom) / ACTION_SUCCESS
    k = MEDIAN_T99_MIN / t99_min
    if 1 - success < BEST_DIAGNOSIS_FAILURE - ROUNDING:
        minimum_min = None
        line = "no time is enough: diagnosis never succeeds more often than 0.99"
    else:
        minimum_min = dead_time_min + (COEFFICIENT / (1 - success)) ** (1 / EXPONENT) / k
        line = (
            f"minimum time = {dead_time_min:g} + ({COEFFICIENT} / (1 − {success:g}))^(1/{EXPONENT}) / {k:g}"
            f" = {minimum_min:g} min"
        )
    return MinimumResponseTime(
        headroom_pfd=max(0, headroom),
        diagnosis_success_required=success,
        minimum_min=minimum_min,
        working=(
            f"PFD left for the operator = {claimed_pfd:g} − {hardware_pfd:g} = {headroom:g}",
            f"diagnosis success required = (1 − {headroom:g}) / {ACTION_SUCCESS} = {success:g}",
            f"k = {MEDIAN_T99_MIN} / T99 = {MEDIAN_T99_MIN} / {t99_min:g} = {k:g}",
            line,
        ),
    )
