"""How far each uncertain input of a claim can move before its credit is lost, found by running the judge."""

import math
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from pydantic import Field

from alarmreg.common.formatting import format_number
from assessments.verdicts.judge import Judgement, Snapshot, is_credited
from assessments.verdicts.judge.operating_limits import longest_safety_time
from assessments.verdicts.judge.snapshot import Facts
from assessments.verdicts.remedies.improvements import MAX_EXTRA_MIN
from assessments.verdicts.remedies.steps import rounded, with_claim

InputName = Literal["process_safety_time_min", "action_time_min", "dead_time_min", "t99_min", "hardware_pfd"]
MAX_MINUTES = 100_000
MIN_T99_MIN = 2
FINEST_STEP = {"min": 0.01, "": 0.00001}  # by unit; otherwise a limit has three significant digits


class Room(Facts):
    """How far one input can move while the others stay as they are."""

    name: InputName
    label: str
    unit: str
    value: float = Field(description="What the judge used.")
    limit: float | None = Field(
        description="The worst value with which it is credited. Null if no value loses the credit."
    )
    share: float | None = Field(
        description="The distance to the limit over the value. Negative for a claim that must gain that much. "
        "Null if there is no limit, or the value is 0."
    )

    @property
    def words(self) -> str:
        value = f"{format_number(self.value)} {self.unit}".strip()
        if self.limit is None:
            return f"{value}; no value loses the credit"
        limit = f"{format_number(self.limit)} {self.unit}".strip()
        if self.share is not None and self.share < 0:
            return f"{value}; needs {limit}"
        direction = "fall" if self.name == "process_safety_time_min" else "rise"
        return f"{value}; can {direction} to {limit}"


class UncertainInput(NamedTuple):
    name: InputName
    label: str
    unit: str
    value: float
    best: float
    worst: float


def sensitivity(snapshot: Snapshot, judgement: Judgement) -> list[Room]:
    """The room of each input, the least first.

    For a claim that is not credited, it lists the inputs that could each restore the credit alone, the nearest first.
    """
    rooms = []
    for uncertain in _uncertain_inputs(snapshot, judgement):
        if room := _room_of(uncertain, snapshot, has_credit=judgement.outcome == "credited"):
            rooms.append(room)
    return sorted(rooms, key=lambda room: math.inf if room.share is None else abs(room.share))


def with_input(snapshot: Snapshot, name: InputName, value: float) -> Snapshot:
    """The snapshot with one input changed. The hardware counts only as a sum, so all of it is put on the alarm."""
    if name == "hardware_pfd":
        return with_claim(snapshot, alarm_pfd=value, response_pfd=0, components=())
    return with_claim(snapshot, **{name: value})


def _uncertain_inputs(snapshot: Snapshot, judgement: Judgement) -> Iterator[UncertainInput]:
    times = judgement.timeline
    budget = judgement.budget
    safety_time = times.process_safety_time_min
    if safety_time is None or times.action_time_min is None or times.dead_time_min is None:
        return
    if budget.alarm_pfd is None or budget.response_pfd is None:
        return
    longest = min(safety_time + MAX_EXTRA_MIN, snapshot.scenario.time_to_hazard_min or math.inf)
    if by_the_limits := longest_safety_time(snapshot):
        longest = min(longest, rounded(by_the_limits, up=False))
    least_dead_time = snapshot.policy.limits.min_dead_time_min
    yield UncertainInput("process_safety_time_min", "Safety time", "min", safety_time, longest, 0)
    yield UncertainInput("action_time_min", "Action time", "min", times.action_time_min, 0, safety_time)
    yield UncertainInput("dead_time_min", "Dead time", "min", times.dead_time_min, least_dead_time, safety_time)
    yield UncertainInput("t99_min", "T99", "min", times.t99_min, MIN_T99_MIN, MAX_MINUTES)
    yield UncertainInput("hardware_pfd", "Hardware PFD", "", budget.alarm_pfd + budget.response_pfd, 0, 1)


def _room_of(uncertain: UncertainInput, snapshot: Snapshot, *, has_credit: bool) -> Room | None:
    def is_credited_at(value: float) -> bool:
        return is_credited(with_input(snapshot, uncertain.name, value))

    name, label, unit, value, best, worst = uncertain
    if has_credit and is_credited_at(worst):
        return Room(name=name, label=label, unit=unit, value=value, limit=None, share=None)
    if has_credit:
        limit = _last_credited(value, worst, is_credited_at, FINEST_STEP[unit])
    elif is_credited_at(best):
        limit = _last_credited(best, value, is_credited_at, FINEST_STEP[unit])
    else:
        return None
    share = abs(limit - value) / value if value else None
    if share and not has_credit:
        share = -share
    return Room(name=name, label=label, unit=unit, value=value, limit=limit, share=share)


def _last_credited(good: float, bad: float, is_credited_at: Callable[[float], bool], finest_step: float) -> float:
    """The round value between the two that is nearest to `bad` and still credited, or else `good` itself."""
    while (middle := _round_value_between(good, bad, finest_step)) is not None:
        if is_credited_at(middle):
            good = middle
        else:
            bad = middle
    return good


def _round_value_between(one: float, other: float, finest_step: float) -> float | None:
    """A value of three digits near the middle of the two, or None if there is none between them."""
    low, high = sorted((one, other))
    middle = math.sqrt(low * high) if 0 < 4 * low < high else (low + high) / 2
    like = max(middle, 100 * finest_step)
    for up in (False, True):
        candidate = rounded(middle, up=up, like=like)
        if low < candidate < high:
            return candidate
    return None
