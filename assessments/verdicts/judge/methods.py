"""The human reliability methods, each read for one claim."""

from collections.abc import Callable

import hrmodels
from assessments.verdicts.judge.result import MethodFigure, Timeline
from assessments.verdicts.judge.snapshot import Snapshot

# The operator's PFD and the result that it came from, or None while the method lacks an input.
Reading = tuple[float, hrmodels.Result] | None


def time_curve(snapshot: Snapshot, timeline: Timeline) -> Reading:
    if timeline.available_min is None or timeline.dead_time_min is None:
        return None
    result = hrmodels.time_curve(
        available_min=timeline.available_min, dead_time_min=timeline.dead_time_min, t99_min=timeline.t99_min
    )
    return result.operator_pfd, result


def spar_h(snapshot: Snapshot, timeline: Timeline) -> Reading:
    sheet = snapshot.claim.worksheets.get("spar-h")
    if sheet is None:
        return None
    parts = {part: sheet.inputs.get(part) or {} for part in ("diagnosis", "action")}  # a blank part is nominal
    result = hrmodels.spar_h(**sheet.inputs | parts)
    return result.hep, result


READERS: dict[str, Callable[[Snapshot, Timeline], Reading]] = {"time-curve": time_curve, "spar-h": spar_h}


def method_figures(snapshot: Snapshot, timeline: Timeline) -> tuple[MethodFigure, ...]:
    readings = {name: reading for name, read in READERS.items() if (reading := read(snapshot, timeline))}
    return tuple(
        MethodFigure(
            name=name,
            title=hrmodels.METHODS[name].title,
            operator_pfd=operator_pfd,
            governs=name in snapshot.policy.limits.governing_methods,
            version=result.version,
            standing=result.standing,
            working=result.working,
        )
        for name, (operator_pfd, result) in readings.items()
    )
