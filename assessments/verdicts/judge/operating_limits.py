"""Whether the claim's setpoint and safety time fit the approved operating limits of its tag."""

from typing import NamedTuple

import hrmodels
from alarmreg.common.formatting import as_text, format_number, format_rounded_down
from alarmreg.register.operating_limits import LIMIT_LABELS, SIDES, LimitKind, Side, distance_to
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.outcome import is_within
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.scenario_fit import hazard_is_above
from assessments.verdicts.judge.snapshot import Snapshot


class Approach(NamedTuple):
    """The way that the process goes to a limit, from the setpoint that is nearest it in the scenario's modes."""

    side: Side
    limit: float
    limit_words: str
    setpoint: float | None  # None if it is blank in one of those modes
    setpoint_words: str
    rate_per_min: float  # without its sign; 0 if the claim has none

    @property
    def is_reached(self) -> bool:
        """Whether the setpoint is at or beyond the limit."""
        return self.setpoint is not None and distance_to(self.limit, self.setpoint, self.side) <= 0

    @property
    def minutes(self) -> float | None:
        """The process safety time that ends at this limit, if it can be worked out."""
        if self.setpoint is None or self.is_reached or not self.rate_per_min:
            return None
        try:
            time = hrmodels.process_safety_time(
                setpoint=self.setpoint, limit=self.limit, rate_per_min=self.rate_per_min
            )
        except hrmodels.InvalidInputError:  # too slow or too large for the method, which does not excuse the claim
            return abs(self.limit - self.setpoint) / self.rate_per_min
        return time.process_safety_time_min

    def is_outlasted_by(self, safety_time_min: float | None) -> bool:
        minutes = self.minutes
        return minutes is not None and safety_time_min is not None and not is_within(safety_time_min, minutes)

    @property
    def working(self) -> str:
        rate = f"At {format_number(self.rate_per_min)} a minute"
        way = f"from {self.setpoint_words} to {self.limit_words}"
        return f"{rate} the process goes {way} in {format_rounded_down(self.minutes)} min."


def approach_to(kind: LimitKind, snapshot: Snapshot) -> Approach | None:
    """The way to the trip or the consequence on the hazard's side. Where that side is not known, the shorter way."""
    if not snapshot.other_alarms and not snapshot.alarm.stated_limits:
        return None
    view = snapshot.tag_view
    limits = view.limits
    sides: list[Side] = ["high", "low"]
    if view.alarm.condition in SIDES:
        sides = [SIDES[view.alarm.condition]]
    elif hazard_is_above(snapshot) is False:
        sides = ["low"]
    approaches = []
    for side in sides:
        if (limit := limits.limit(kind, side)) is not None:
            approaches.append(_approach(snapshot, kind, side, limit))
    return min(approaches, key=_distance, default=None)


def _distance(approach: Approach) -> float:
    return 0 if approach.setpoint is None else distance_to(approach.limit, approach.setpoint, approach.side)


def _approach(snapshot: Snapshot, kind: LimitKind, side: Side, limit: float) -> Approach:
    alarm = snapshot.tag_view.alarm
    modes = {each.setpoint: mode for mode, each in snapshot.exposed_settings.items()}
    known = [setpoint for setpoint in modes if setpoint is not None]
    setpoint = None
    setpoint_words = ""
    if None not in modes:
        setpoint = max(known) if side == "high" else min(known)
        in_mode = "" if setpoint == alarm.setpoint else f" in {modes[setpoint]}"
        setpoint_words = f"the setpoint of {alarm.in_units(setpoint)}{in_mode}"
    limit_words = f"the {LIMIT_LABELS[f'{kind}_{side}']} of {alarm.in_units(limit)}"
    rate = abs(snapshot.claim.rate_of_change_per_minute or 0)
    return Approach(side, limit, limit_words, setpoint, setpoint_words, rate)


def longest_safety_time(snapshot: Snapshot) -> float | None:
    """The longest process safety time that the limits allow, if they give one."""
    approach = approach_to("consequence", snapshot)
    return approach.minutes if approach else None


@rule("gate", "Fits the operating limits")
def fits_limits(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the setpoint comes before the tag's consequence limit, and the process safety time is no longer than
    that limit allows.

    The longest safety time is |limit − setpoint| / |rate of change|. The limit is the approved one on the hazard's
    side, or the nearer one if that side is not known. The setpoint is the one nearest the limit in the scenario's
    modes.

    The check is unanswered if the setpoint is blank, or at or beyond the limit. It is also unanswered if the safety
    time is blank or too long. Without a rate of change, only the setpoint is checked.
    """
    approach = approach_to("consequence", snapshot)
    if approach is None or not snapshot.alarm.approval.approved:
        return Finding("not_applicable", "The tag has no approved consequence limit for this alarm.")
    if approach.setpoint is None:
        return Finding("missing", f"Enter the alarm's setpoint, to show that it comes before {approach.limit_words}.")
    if approach.is_reached:
        message = f"The alarm leaves no time: {approach.setpoint_words} is at or beyond {approach.limit_words}."
        return Finding("missing", f"{message} Correct one of them.", approach.setpoint, approach.limit)
    minutes = approach.minutes
    if minutes is None:
        message = (
            f"The alarm comes before {approach.limit_words}. With a rate of change, the safety time is checked too."
        )
        return Finding("not_applicable", message)
    safety_time = snapshot.claim.process_safety_time_min
    if safety_time is None:
        return Finding("missing", f"The claim has no safety time. {approach.working}", None, minutes)
    if approach.is_outlasted_by(safety_time):
        message = f"The safety time of {as_text(safety_time)} min is longer than the limits allow. {approach.working}"
        return Finding("missing", message, safety_time, minutes)
    return Finding("pass", approach.working, safety_time, minutes)


@rule("advice", "Acts before the trip")
def before_the_trip(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the setpoint comes before the trip point, and the process safety time ends before the trip.

    The time to the trip is worked out as for `fits_limits`. The safety time has to end there only if the operator would
    leave the response to the trip.
    """
    approach = approach_to("trip", snapshot)
    if approach is None or not snapshot.alarm.approval.approved:
        return Finding("not_applicable", "The tag has no approved trip point for this alarm.")
    if approach.is_reached:
        message = f"The trip comes first: {approach.setpoint_words} is at or beyond {approach.limit_words}."
        return Finding("advice", f"{message} Alarm earlier.", approach.setpoint, approach.limit)
    safety_time = snapshot.claim.process_safety_time_min
    if approach.minutes is None or safety_time is None:
        return Finding("not_applicable", "It needs the setpoint, the rate of change and the safety time.")
    if approach.is_outlasted_by(safety_time):
        fix = "If the operator would stand back for the trip, end the safety time there."
        message = f"The safety time runs past the trip. {approach.working} {fix}"
        return Finding("advice", message, safety_time, approach.minutes)
    return Finding("pass", approach.working, safety_time, approach.minutes)
