"""THERP's nominal diagnosis model, its uncertainty bounds, and the K-HRA mean."""

import math
from itertools import pairwise
from typing import Annotated, Literal

from hrmodels.fields import (
    AvailableMin,
    ConstantsStanding,
    DeadTimeMin,
    Level,
    Levels,
    Minutes,
    Result,
    Standing,
    Version,
    label,
)
from hrmodels.registry import method
from hrmodels.timing.curve import with_action
from hrmodels.working import capped

SOURCE = "NUREG/CR-1278, as given by Dearden and Brazier; K-HRA fitted to the critical-cue paper's table I"
Z_95 = 1.645
# Minutes, median, error factor.
POINTS = ((1, 1.0, 1), (10, 0.1, 10), (20, 0.01, 10), (30, 1e-3, 10), (60, 1e-4, 30), (1500, 1e-5, 30))
LINES = {
    "median": [(minutes, median) for minutes, median, _ in POINTS],
    "lower": [(minutes, median / factor) for minutes, median, factor in POINTS],
    "upper": [(minutes, min(1, median * factor)) for minutes, median, factor in POINTS],
}
# The minute from which each of K-HRA's error factors applies.
K_HRA_STEPS = {0: 5, 10: 10, 20: 20, 30: 30}
LAST_PRINTED_MIN = 20

CurveName = Literal["upper", "k-hra", "median", "lower"]
Curve = Annotated[
    CurveName,
    label("Curve", "Use the median unless there is a reason for another."),
    Levels(
        {
            "upper": Level("Upper bound", "The event is not covered in training, or is poorly understood."),
            "k-hra": Level("K-HRA mean", "The mean of the spread around the median, and so more cautious than it."),
            "median": Level("Median", "THERP's nominal figure for a control room crew."),
            "lower": Level("Lower bound", "A well-known event that every operator has practised and recognises."),
        }
    ),
]
DiagnosisFailure = Annotated[float, label("Probability that diagnosis fails")]


def read(curve: CurveName, time_min: float) -> tuple[float, list[str]]:
    """A curve's value at a time, with its working."""
    if curve != "k-hra":
        failure, line = _interpolate(curve, time_min)
        return failure, [line]
    median, line = _interpolate("median", time_min)
    factor = K_HRA_STEPS[max((start for start in K_HRA_STEPS if start <= time_min), default=0)]
    mean, shown = capped(median * math.exp(0.5 * (math.log(factor) / Z_95) ** 2))
    return mean, [line, f"K-HRA mean = {median:.4g} × exp(½ × (ln {factor} / {Z_95})²) = {shown}"]


def read_worst(curve: CurveName, time_min: float) -> tuple[float, list[str]]:
    """The worst value at this or any later time. K-HRA jumps up at each step, and more time must never score worse."""
    failure, working = read(curve, time_min)
    if curve != "k-hra":
        return failure, working
    for step_min in K_HRA_STEPS:
        if step_min > time_min:
            later_failure, later_working = read(curve, step_min)
            if later_failure > failure:
                reason = f"the curve is worse at {step_min} min, so that is used"
                return later_failure, [*working, reason, *later_working]
    return failure, working


def _interpolate(curve: str, time_min: float) -> tuple[float, str]:
    points = LINES[curve]
    for (start, high), (end, low) in pairwise(points):
        if start <= time_min < end:
            failure = high * (low / high) ** (math.log(time_min / start) / math.log(end / start))
            return failure, (
                f"{curve} at {time_min:g} min = {high:g} × ({low:g} / {high:g})"
                f"^(ln({time_min:g} / {start}) / ln({end} / {start})) = {failure:.4g}"
            )
    edge, failure = points[0] if time_min < points[0][0] else points[-1]
    return failure, f"{curve} at {time_min:g} min = {failure:.4g}, as at {edge} min, where the curve ends"


def _standing(curve: CurveName, time_min: float) -> Standing:
    if curve == "k-hra":
        return "inferred"
    if time_min <= LAST_PRINTED_MIN:
        return "paper"
    return "inferred" if curve == "median" else "unverified"


class Therp(Result):
    diagnosis_failure: DiagnosisFailure
    version: Version = "1"
    standing: ConstantsStanding = "unverified"


@method(
    "therp",
    title="THERP diagnosis curve",
    family="therp",
    source=SOURCE,
    headline="diagnosis_failure",
    example={"time_min": 15, "curve": "median"},
)
def therp(
    *,
    time_min: Annotated[
        Minutes, label("Time for diagnosis (min)", "From noticing that something is wrong until action must start.")
    ],
    curve: Curve = "median",
) -> Therp:
    """The probability that a control room crew has not diagnosed an event in a given time.

        median: straight on log-log axes through (1, 1), (10, 0.1), (20, 0.01), (30, 1e-3), (60, 1e-4), (1500, 1e-5)
        lower, upper: each point divided or multiplied by its error factor: 1, 10, 10, 10, 30, 30
        k-hra: median × exp(½ × (ln EF / 1.645)²), with EF 5, then 10, 20 and 30 from 10, 20 and 30 minutes

    Time is in minutes; the curves are flat outside 1 to 1500, and at most 1.
    Source: NUREG/CR-1278 as given by Dearden and Brazier, and the critical-cue paper's table I.

    Up to 20 minutes, the median and its bounds have the standing `paper`. After that the median is `inferred`, and the
    bounds are `unverified`. K-HRA is always `inferred`. It is unverified that ASEP shares these curves.

    >>> result = therp(time_min=13, curve="k-hra")
    >>> round(result.diagnosis_failure, 3), result.standing
    (0.111, 'inferred')
    """
    failure, working = read(curve, time_min)
    return Therp(diagnosis_failure=failure, working=tuple(working), standing=_standing(curve, time_min))


class TherpResponse(Result):
    time_for_diagnosis_min: Annotated[float, label("Time for diagnosis (min)")]
    diagnosis_failure: DiagnosisFailure
    operator_pfd: Annotated[float, label("Operator PFD")]
    version: Version = "1"
    standing: ConstantsStanding = "unverified"


@method(
    "therp-response",
    title="THERP for an alarm response",
    family="therp",
    source=SOURCE,
    headline="operator_pfd",
    example={"available_min": 20, "dead_time_min": 2, "curve": "k-hra"},
)
def therp_response(
    *, available_min: AvailableMin, dead_time_min: DeadTimeMin, curve: Curve = "median"
) -> TherpResponse:
    """The operator's PFD from a THERP curve, allowing for dead time and for a slip in the action.

        diagnosis failure = the curve's worst value at (available − dead time) or any later time
        operator PFD = 1 − 0.99 × (1 − diagnosis failure)

    Times are minutes. More time never gives a worse figure. Source: as `therp`, with Dearden and Brazier's equation 7.

    K-HRA jumps upward at each change of its error factor, which is why the worst later value is used. The standing
    depends on the curve and the time, as for `therp`.

    >>> round(therp_response(available_min=12, dead_time_min=2).operator_pfd, 3)
    0.109
    """
    time_min = available_min - dead_time_min
    failure, working = read_worst(curve, time_min)
    operator_pfd, action_line = with_action(failure)
    return TherpResponse(
        time_for_diagnosis_min=time_min,
        diagnosis_failure=failure,
        operator_pfd=operator_pfd,
        working=(
            f"time for diagnosis = {available_min:g} − {dead_time_min:g} = {time_min:g} min",
            *working,
            action_line,
        ),
        standing=_standing(curve, time_min),
    )
