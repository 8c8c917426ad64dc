"""Which of several cues starts the clock for diagnosis."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from hrmodels.diagnosis.curves import Z_95, DiagnosisFailure, read, read_worst
from hrmodels.errors import InvalidInputError
from hrmodels.fields import ConstantsStanding, Minutes, Name, Record, Result, Version, label
from hrmodels.lognormal import Sigma
from hrmodels.registry import method
from hrmodels.timing.curve import with_action

MAX_CUES = 1000


class Cue(Record):
    """An alarm, a reading or a procedure step that plainly tells the operator of the need to act."""

    name: Annotated[Name, label("Cue", "An alarm, reading or procedure step that shows the need to act.")]
    presented_min: Annotated[Minutes, label("Presented at (min)", "Counted from the same start as the total time.")]
    median_progress_min: Annotated[
        Minutes | None,
        label(
            "Median progress (min)",
            "The usual time to work through the procedure from this cue to the next. The last cue needs none.",
        ),
    ] = None


class CueSpan(Record):
    """A cue as a bar on a timeline."""

    name: Annotated[str, label("Cue")]
    start_min: Annotated[float, label("Presented at (min)")]
    recognised_min: Annotated[float, label("Recognised at (min)")]
    end_min: Annotated[float | None, label("Active until (min)", "None for a last cue without a progress time.")]
    critical: Annotated[bool, label("Critical")]


class CriticalCue(Result):
    critical_cue: Annotated[str, label("Critical cue")]
    cues: Annotated[tuple[CueSpan, ...], label("Cues in order of presentation")]
    diagnosis_start_min: Annotated[float, label("Diagnosis can start at (min)")]
    diagnosis_end_min: Annotated[float, label("Action must start by (min)")]
    time_for_diagnosis_min: Annotated[float, label("Time for diagnosis (min)")]
    diagnosis_failure: DiagnosisFailure
    operator_pfd: Annotated[
        float, label("Operator PFD", "From the worst K-HRA value at this or any later time, with the action.")
    ]
    version: Version = "1"
    # The choice of cue is the paper's own, but the probability comes from the fitted K-HRA curve.
    standing: ConstantsStanding = "inferred"


@method(
    "critical-cue",
    title="Critical cue",
    family="therp",
    source="The critical-cue paper, section 3.3, with the fitted K-HRA curve",
    headline="operator_pfd",
    example={
        "total_time_min": 78,
        "recognition_min": 1,
        "execution_min": 1,
        "sigma": 0.3403,
        "cues": [
            {"name": "High level", "presented_min": 38, "median_progress_min": 23},
            {"name": "High pressure", "presented_min": 43},
        ],
    },
)
def critical_cue(
    *,
    total_time_min: Annotated[
        Minutes, label("Total time (min)", "From the start of the event until the action must be complete.")
    ],
    recognition_min: Annotated[
        Minutes, label("Recognition time (min)", "From a cue appearing until the crew sees a need to respond.")
    ],
    execution_min: Annotated[Minutes, label("Execution time (min)", "The time to carry out the action.")],
    sigma: Sigma,
    cues: Annotated[
        tuple[Cue, ...], Field(min_length=1, max_length=MAX_CUES), label("Cues", "In any order, each named once.")
    ],
) -> CriticalCue:
    """The first cue that keeps the crew's attention until the last, and the chance of diagnosing in the time from it.

        a cue is active until presentation + median progress × exp(1.645 σ)
        the critical cue stays while each cue is still active when the next is recognised; else the next replaces it
        time for diagnosis = total − critical presentation − recognition − execution, read on the K-HRA curve

    Times are minutes from one start. Source: the critical-cue paper, section 3.3 and equation 1.

    Up to 1,000 cues are taken, in order of presentation. All but the last need a progress time. σ was measured as 0.57
    in conventional nuclear control rooms, and as 0.3403 in the APR1400's. `diagnosis_failure` is K-HRA at the time for
    diagnosis, as in the paper. `operator_pfd` is worked out as in `therp-response`.

    >>> cues = (Cue(name="level", presented_min=38, median_progress_min=23), Cue(name="valve", presented_min=43))
    >>> result = critical_cue(total_time_min=78, recognition_min=1, execution_min=1, sigma=0.3403, cues=cues)
    >>> result.critical_cue, result.time_for_diagnosis_min, round(result.diagnosis_failure, 5)
    ('level', 38.0, 0.00387)
    """
    ordered = _in_order(cues)
    stretch = math.exp(Z_95 * sigma)
    critical, choosing = _choose_critical_cue(ordered, stretch, recognition_min)
    time_min = total_time_min - critical.presented_min - recognition_min - execution_min
    worst, reading = read_worst("k-hra", time_min)
    operator_pfd, action_line = with_action(worst)
    spans = []
    for cue in ordered:
        span = CueSpan(
            name=cue.name,
            start_min=cue.presented_min,
            recognised_min=cue.presented_min + recognition_min,
            end_min=None if cue.median_progress_min is None else _end_min(cue, stretch),
            critical=cue is critical,
        )
        spans.append(span)
    return CriticalCue(
        critical_cue=critical.name,
        cues=tuple(spans),
        diagnosis_start_min=critical.presented_min + recognition_min,
        diagnosis_end_min=total_time_min - execution_min,
        time_for_diagnosis_min=time_min,
        diagnosis_failure=read("k-hra", time_min)[0],
        operator_pfd=operator_pfd,
        working=(
            f"95th percentile over median = exp({Z_95} × {sigma:g}) = {stretch:g}",
            *choosing,
            f"time for diagnosis = {total_time_min:g} − {critical.presented_min:g} − {recognition_min:g}"
            f" − {execution_min:g} = {time_min:g} min",
            *reading,
            action_line,
        ),
    )


def _in_order(cues: Sequence[Cue]) -> list[Cue]:
    ordered = sorted(cues, key=lambda cue: cue.presented_min)
    names = set()
    for index, cue in enumerate(cues):
        if cue.name in names:
            raise InvalidInputError({f"cues.{index}.name": "is the name of another cue"})
        if cue.median_progress_min is None and cue is not ordered[-1]:
            raise InvalidInputError({f"cues.{index}.median_progress_min": "is required for every cue but the last"})
        names.add(cue.name)
    return ordered


def _end_min(cue: Cue, stretch: float) -> float:
    return cue.presented_min + (cue.median_progress_min or 0) * stretch


def _choose_critical_cue(ordered: Sequence[Cue], stretch: float, recognition_min: float) -> tuple[Cue, list[str]]:
    critical = ordered[0]
    working = []
    for cue, following in pairwise(ordered):
        end_min = _end_min(cue, stretch)
        recognised_min = following.presented_min + recognition_min
        stays = end_min > recognised_min
        critical = critical if stays else following
        verb = "stays" if stays else "becomes"
        working.append(
            f"{cue.name} is active until {cue.presented_min:g} + {cue.median_progress_min:g} × {stretch:g}"
            f" = {end_min:g} min and {following.name} is recognised at {recognised_min:g} min:"
            f" {critical.name} {verb} critical"
        )
    return critical, working
