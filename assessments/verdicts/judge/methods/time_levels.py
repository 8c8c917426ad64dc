"""The level of available time that a claim's own times bear out. A worksheet gets no credit for a better one."""

from typing import NamedTuple

import hrmodels
from assessments.verdicts.judge.methods.input_paths import Inputs, field_at, title_at, value_at, with_value
from assessments.verdicts.judge.result import Timeline
from hrmodels.sparh.suggestions import AMPLE_DIAGNOSIS_MIN
from hrmodels.timing.curve import COEFFICIENT, EXPONENT, MEDIAN_T99_MIN

# The share of T99 by which half of all operators have diagnosed, on the time curve: the time that it usually takes.
USUAL_SHARE_OF_T99 = (COEFFICIENT / 0.5) ** (1 / EXPONENT) / MEDIAN_T99_MIN
SHORT = ("inadequate", "barely_adequate")
BRIDGES_AMPLE_MIN = 20
INSTANT_MIN = 0.001


class Times(NamedTuple):
    diagnosis_min: float  # available − dead time
    dead_min: float
    t99_min: float
    action_min: float


def times_of(timeline: Timeline) -> Times | None:
    available = timeline.available_min
    dead = timeline.dead_time_min
    action = timeline.action_time_min
    if available is None or dead is None or action is None:
        return None
    return Times(available - dead, dead, timeline.t99_min, action)


def is_inadequate(timeline: Timeline) -> bool:
    """Whether the time for diagnosis is known, and so short that SPAR-H would call failure certain."""
    times = times_of(timeline)
    return times is not None and _diagnosis(times) == "inadequate"


def suggested_levels(method: str, inputs: Inputs, timeline: Timeline) -> dict[str, str]:
    """The levels that the times bear out, by dotted name. Times that are unknown bear out nothing better than the method's default."""
    times = times_of(timeline)
    match method:
        case "spar-h":
            rated = value_at(inputs, "diagnosis.available_time")
            return {
                "diagnosis.available_time": _diagnosis(times) if times else "nominal",
                "action.available_time": _action(times, rated) if times else "nominal",
            }
        case "practice-adjusted":
            return {"factors.available_time": _whole_response(times) if times else "nominal"}
        case "cream":
            return {"available_time": _cream(times) if times else "neutral"}
    return {}


def within_the_times(method: str, inputs: Inputs, timeline: Timeline) -> tuple[Inputs, tuple[str, ...]]:
    cautions = []
    for path, suggested in suggested_levels(method, inputs, timeline).items():
        field = field_at(method, path)
        levels = hrmodels.levels_of(field)
        rated = value_at(inputs, path) or field.default
        worst_first = list(levels)
        if worst_first.index(suggested) < worst_first.index(rated):
            # SPAR-H's adjustment for three poor factors can make a worse level score better, so each is tried.
            between = worst_first[worst_first.index(suggested) : worst_first.index(rated) + 1]
            inputs = max((with_value(inputs, path, level) for level in between), key=lambda each: _hep(method, each))
            cautions.append(
                f"{title_at(method, path)} is rated {levels[rated].label.lower()}, but the claim's times bear out only "
                f"{levels[suggested].label.lower()}. The worse figure counts."
            )
    return inputs, tuple(cautions)


def _hep(method: str, inputs: Inputs) -> float:
    hep: float = vars(hrmodels.METHODS[method].run(inputs))["hep"]
    return hep


def _diagnosis(times: Times) -> str:
    """Short against the usual time for a diagnosis; ample only against T99."""

    def against(needed_min: float) -> str:
        return hrmodels.spar_h_time(part="diagnosis", available_min=times.diagnosis_min, needed_min=needed_min).level

    if (level := against(USUAL_SHARE_OF_T99 * times.t99_min)) in SHORT:
        return level
    return "nominal" if (level := against(times.t99_min)) in SHORT else level


def _action(times: Times, diagnosis_level: str | None) -> str:
    """The timeline sets the action's time aside. It has more only from what the diagnosis's level leaves over."""
    ample = {"extra": 1, "expansive": 2}.get(diagnosis_level or "")
    taken_min = max(ample * times.t99_min, AMPLE_DIAGNOSIS_MIN) if ample else times.t99_min
    spare_min = max(times.diagnosis_min - taken_min, 0)
    needed_min = max(times.action_min, INSTANT_MIN)
    level = hrmodels.spar_h_time(part="action", available_min=needed_min + spare_min, needed_min=needed_min).level
    return "nominal" if level in SHORT else level


def _whole_response(times: Times) -> str:
    """Bridges: extra is twice what is needed and expansive four times, both over 20 minutes."""
    if (level := _diagnosis(times)) in SHORT:
        return level
    fixed_min = times.dead_min + times.action_min
    there_min = fixed_min + times.diagnosis_min
    needed_min = fixed_min + times.t99_min
    if there_min <= BRIDGES_AMPLE_MIN or there_min < 2 * needed_min:
        return "nominal"
    return "extra" if there_min < 4 * needed_min else "expansive"


def _cream(times: Times) -> str:
    if _diagnosis(times) in SHORT:
        return "reducing"
    return "improving" if times.diagnosis_min >= times.t99_min else "neutral"
