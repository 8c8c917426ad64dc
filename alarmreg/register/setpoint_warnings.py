"""What is wrong with where an alarm's setpoints lie, among its tag's other alarms and limits. It needs no Django."""

from collections.abc import Iterator
from itertools import pairwise

from alarmreg.register.operating_limits import (
    LEVELS,
    LIMIT_LABELS,
    SIDES,
    OperatingLimits,
    Side,
    TagAlarm,
    TagView,
    distance_to,
)


def warnings_of(view: TagView) -> list[str]:
    """A sentence on each fault that this one alarm has a part in."""
    if not view.alarms:
        return []
    alarm, *others = view.alarms
    limits = view.limits
    warnings = [*_against_limits(alarm, limits)]
    if alarm.stated_limits:
        warnings += _limits_out_of_order(alarm, limits)
    for other in others:
        warnings += _out_of_order(alarm, other)
        warnings += _disagreements(alarm, other)
    return list(dict.fromkeys(warnings))


def warnings_of_tag(view: TagView) -> list[str]:
    """The warnings of all the alarms on this one's scale, its own first."""
    warnings = []
    for each in view.seen_from_each():
        warnings += warnings_of(each)
    return list(dict.fromkeys(warnings))


def _in_mode(mode: str) -> str:
    return f" in {mode}" if mode else ""


def _against_limits(alarm: TagAlarm, limits: OperatingLimits) -> Iterator[str]:
    for mode, setpoint in alarm.setpoints.items():
        fault = _limit_reached(alarm, setpoint, limits)
        # A mode has a setpoint of its own because the process is not in its normal range then.
        if not fault and not mode:
            fault = _within_normal(alarm, setpoint, limits)
        if fault:
            yield f"{alarm.name} at {alarm.in_units(setpoint)}{_in_mode(mode)} is {fault}."


def _limit_reached(alarm: TagAlarm, setpoint: float, limits: OperatingLimits) -> str:
    sides: tuple[Side, ...] = ("high", "low")
    for kind in ("consequence", "trip"):
        for side in sides:
            limit = limits.limit(kind, side)
            if limit is not None and distance_to(limit, setpoint, side) <= 0:
                where = "at" if limit == setpoint else "beyond"
                return f"{where} the {LIMIT_LABELS[f'{kind}_{side}']} of {alarm.in_units(limit)}"
    return ""


def _within_normal(alarm: TagAlarm, setpoint: float, limits: OperatingLimits) -> str:
    if side := SIDES.get(alarm.condition):
        edge = limits.limit("normal", side)
        if edge is None or distance_to(edge, setpoint, side) <= 0:
            return ""
        where = "below" if side == "high" else "above"
        return f"{where} the {LIMIT_LABELS[f'normal_{side}']}, {alarm.in_units(edge)}, so it annunciates in normal operation"
    low = limits.normal_low
    high = limits.normal_high
    return "inside the normal range" if low is not None and high is not None and low < setpoint < high else ""


def _out_of_order(one: TagAlarm, other: TagAlarm) -> Iterator[str]:
    if one.condition == other.condition or not {one.condition, other.condition} <= set(LEVELS):
        return
    lower, upper = sorted((one, other), key=lambda alarm: LEVELS.index(alarm.condition))
    may_be_equal = SIDES[lower.condition] == SIDES[upper.condition]
    for mode in ("", *lower.mode_setpoints, *upper.mode_setpoints):
        low = lower.setpoint_in(mode)
        high = upper.setpoint_in(mode)
        if low is None or high is None:
            continue
        is_in_order = low <= high if may_be_equal else low < high
        if is_in_order:
            continue
        where = "is not below" if low == high else "is above"
        yield f"{lower.name} at {lower.in_units(low)} {where} {upper.name} at {upper.in_units(high)}{_in_mode(mode)}."


def _limits_out_of_order(alarm: TagAlarm, limits: OperatingLimits) -> Iterator[str]:
    for (lower, low), (upper, high) in pairwise(limits.stated_limits.items()):
        if low > high:
            yield f"The {LIMIT_LABELS[lower]}, {alarm.in_units(low)}, is above the {LIMIT_LABELS[upper]}, {alarm.in_units(high)}."


def _disagreements(alarm: TagAlarm, other: TagAlarm) -> Iterator[str]:
    theirs = other.stated_limits
    for name, value in alarm.stated_limits.items():
        if theirs.get(name, value) != value:
            low, high = map(alarm.in_units, sorted((value, theirs[name])))
            yield f"The tag's alarms give both {low} and {high} as the {LIMIT_LABELS[name]}. The more cautious counts."
