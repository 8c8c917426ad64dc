"""From a claim and its worksheet to a method's inputs, and from the method's result to the operator's PFD."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import hrmodels
from assessments.verdicts.judge.hardware import hardware_pfd
from assessments.verdicts.judge.methods.control_room import with_poor_ratings
from assessments.verdicts.judge.methods.input_paths import Inputs
from assessments.verdicts.judge.methods.site_table import table_misfit
from assessments.verdicts.judge.methods.time_levels import is_inadequate, times_of, within_the_times
from assessments.verdicts.judge.result import Timeline
from assessments.verdicts.judge.snapshot import Snapshot
from hrmodels.bridges.screen import GRANTED_PFD
from hrmodels.custom.multiplier_method import Multipliers
from hrmodels.timing.curve import with_action

MIN_PRACTICES = 0.001
OperatorPfd = tuple[float, tuple[str, ...]]  # the operator's PFD, and the working that follows the method's own


class MethodReading(NamedTuple):
    operator_pfd: float
    result: hrmodels.Result
    cautions: tuple[str, ...]
    closing: tuple[str, ...]


def operator_pfd(result: Any, snapshot: Snapshot) -> OperatorPfd:
    """The method gives it."""
    return result.operator_pfd, ()


def hep(result: Any, snapshot: Snapshot) -> OperatorPfd:
    """It is the method's HEP, which covers the whole response."""
    return result.hep, ()


def hep_with_action(result: Any, snapshot: Snapshot) -> OperatorPfd:
    """The HEP covers only the diagnosis, and the action succeeds 99 times in 100."""
    pfd, line = with_action(result.hep)
    return pfd, (line,)


def as_bridges_grants(result: Any, snapshot: Snapshot) -> OperatorPfd:
    """It is 1 if the HEP is over 0.1. The whole layer gets no better than 0.1."""
    if result.granted_pfd == 1:
        return 1, ()
    hardware = hardware_of(snapshot) or 0
    pfd = max(result.hep, GRANTED_PFD - hardware)
    return pfd, (f"operator PFD = max({result.hep:.4g}, {GRANTED_PFD} − {hardware:g} for the hardware) = {pfd:.4g}",)


READERS: dict[str, Callable[[Any, Snapshot], OperatorPfd]] = {
    "time-curve": operator_pfd,
    "spar-h": hep,
    "therp-response": operator_pfd,
    "critical-cue": operator_pfd,
    "hcr": hep_with_action,
    "hcr-ore": hep_with_action,
    "expert-screen": operator_pfd,
    "practice-adjusted": as_bridges_grants,
    "drill-result": operator_pfd,
    "response-category": operator_pfd,
    "heart": hep,
    "cream": hep,
    "slim": hep,
    "time-sufficiency": hep_with_action,
    "multipliers": hep,
    "influence-diagram": hep,
}
# A table or a network need not look at time at all, so it earns nothing where the time is inadequate.
OWN_MODELS = ("multipliers", "influence-diagram")
# The claim gives these all that they need.
WITHOUT_A_WORKSHEET = ("time-curve", "therp-response", "drill-result")


def read(name: str, snapshot: Snapshot, timeline: Timeline) -> MethodReading | None:
    """The operator's PFD by one method, or None while the method lacks an input."""
    sheet = snapshot.claim.worksheets.get(name)
    if sheet is None and name not in WITHOUT_A_WORKSHEET:
        return None
    if name == "multipliers" and table_misfit(snapshot):
        return None
    given = from_the_record(name, snapshot, timeline)
    inputs: Inputs = {**(sheet.inputs if sheet else {}), **given}
    if None in given.values():
        return None
    unpractised: tuple[str, ...] = ()
    if name == "practice-adjusted" and "practices_per_year" not in inputs:
        # The method's own default would let a lapse in drills improve a verdict.
        inputs = {**inputs, "practices_per_year": MIN_PRACTICES}
        unpractised = ("No practice is on record, so none counts.",)
    if name == "spar-h":  # both parts count, and a blank one is nominal
        inputs = {**inputs, "diagnosis": inputs.get("diagnosis") or {}, "action": inputs.get("action") or {}}
    inputs, rated_by_site = with_poor_ratings(name, inputs, snapshot.policy.control_room)
    inputs, short_of_time = within_the_times(name, inputs, timeline)
    is_plain = sheet is None  # a worksheet may hold lists and tables
    result = _run(name, **inputs) if is_plain else hrmodels.METHODS[name].run(inputs)
    pfd, closing = READERS[name](result, snapshot)
    if isinstance(result, Multipliers):
        for factor in result.short_of_time:
            short_of_time += (f"“{factor}” is rated better than the claim's times bear out. The worse level counts.",)
    if name in OWN_MODELS and is_inadequate(timeline):
        short_of_time += (f"The time for diagnosis is inadequate, so “{hrmodels.METHODS[name].title}” earns nothing.",)
        pfd = 1
        closing = ("operator PFD = 1: the time for diagnosis is inadequate",)
    return MethodReading(pfd, result, (*unpractised, *rated_by_site, *short_of_time), closing)


@lru_cache(maxsize=1024, typed=True)  # many claims have the same round times, and a result cannot be changed
def _run(name: str, **inputs: float) -> hrmodels.Result:
    return hrmodels.METHODS[name].run(inputs)


def from_the_record(name: str, snapshot: Snapshot, timeline: Timeline) -> dict[str, Any]:
    """The inputs that a worksheet does not ask for. None stands for one that the claim has yet to give."""
    available = timeline.available_min
    dead = timeline.dead_time_min
    action = timeline.action_time_min
    claim = snapshot.claim
    times = times_of(timeline)
    match name:
        case "time-curve":
            return {"available_min": available, "dead_time_min": dead, "t99_min": timeline.t99_min}
        case "therp-response":
            return {"available_min": available, "dead_time_min": dead}
        case "hcr" | "hcr-ore" | "time-sufficiency":
            return {"available_min": times.diagnosis_min if times else None}
        case "multipliers":
            table = snapshot.policy.multipliers.method_inputs()
            return {**table, "available_min": times.diagnosis_min if times else None}
        case "critical-cue":  # the clock starts when this alarm annunciates
            total = None if available is None or action is None else max(available + action, 0)
            return {"total_time_min": total, "recognition_min": dead, "execution_min": action}
        case "expert-screen":
            hardware = hardware_of(snapshot)
            return {
                "mart_min": timeline.mart_min,
                "detection_min": None if dead is None else dead + timeline.sensor_delay_min + timeline.on_delay_min,
                "action_time_min": action,
                "explicit_instructions": bool(claim.answers.get("procedure_written")),
                **({} if hardware is None else {"hardware_pfd": hardware}),
            }
        case "response-category":
            return {"available_min": available, "trained": bool(claim.answers.get("trained"))}
        case "drill-result" | "practice-adjusted":
            return _from_the_drills(name, snapshot)
        case "process-safety-time":
            known = {"setpoint": snapshot.alarm.setpoint, "rate_per_min": claim.rate_of_change_per_minute or None}
            return {key: value for key, value in known.items() if value is not None}
    return {}


def _from_the_drills(name: str, snapshot: Snapshot) -> dict[str, Any]:
    drills = snapshot.drills
    if name == "drill-result":
        return {"drills": drills.done, "failures": drills.failed} if drills and drills.done else {"drills": None}
    if drills and drills.practices_per_year >= MIN_PRACTICES:
        return {"practices_per_year": drills.practices_per_year}
    return {}


def hardware_of(snapshot: Snapshot) -> float | None:
    alarm = hardware_pfd(snapshot.claim, "alarm")
    response = hardware_pfd(snapshot.claim, "response")
    return None if alarm is None or response is None else min(alarm + response, 1)
