"""The picture of a tag's setpoints within its operating limits, as plain geometry for a page or a report to draw."""

from dataclasses import dataclass
from typing import NamedTuple

from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.register.operating_limits import LIMIT_LABELS, OperatingLimits, TagAlarm, TagView
from alarmreg.register.setpoint_warnings import warnings_of_tag

MARGIN = 0.2  # on each side of the values, as a share of their spread


class Zone(NamedTuple):
    """A stretch of the scale: the normal range, or what lies past a trip point or a consequence limit."""

    kind: str
    start: float
    end: float


class SetpointRow(NamedTuple):
    label: str
    value: float
    is_own: bool  # of the alarm that the picture is shown for


@dataclass(frozen=True)
class LimitsPicture:
    units: str
    low: float
    high: float
    limits: OperatingLimits
    rows: list[SetpointRow]  # the highest first
    warnings: list[str]
    left_out: list[str]  # the conditions of the tag's alarms that have a setpoint on another scale

    @property
    def zones(self) -> list[Zone]:
        """The zones in the order in which to paint them."""
        limits = self.limits
        zones = []
        if limits.normal_low is not None or limits.normal_high is not None:
            start = self.low if limits.normal_low is None else limits.normal_low
            end = self.high if limits.normal_high is None else limits.normal_high
            zones.append(Zone("normal", min(start, end), max(start, end)))
        for kind in ("trip", "consequence"):
            if (low := limits.limit(kind, "low")) is not None:
                zones.append(Zone(kind, self.low, low))
            if (high := limits.limit(kind, "high")) is not None:
                zones.append(Zone(kind, high, self.high))
        return zones

    @property
    def limits_in_words(self) -> str:
        parts = []
        for name, value in self.limits.stated_limits.items():
            parts.append(f"the {LIMIT_LABELS[name]} is {as_text(value)} {self.units}".strip())
        return f"T{join_with_and(parts)[1:]}." if parts else "The tag has no operating limits."


def picture_of(view: TagView) -> LimitsPicture | None:
    """None for a tag that has neither limits nor a warning."""
    limits = view.limits
    warnings = warnings_of_tag(view)
    if not limits.stated_limits and not warnings:
        return None
    shown = view.alarms
    not_shown = [other for other in view.others if other not in shown]
    rows = []
    for alarm in shown:
        rows += _rows_of(alarm, is_own=alarm is view.alarm)
    values = [*limits.stated_limits.values(), *(row.value for row in rows)]
    spread = max(values) - min(values) or abs(values[0]) or 1
    return LimitsPicture(
        units=next((alarm.units for alarm in shown if alarm.units), ""),
        low=min(values) - MARGIN * spread,
        high=max(values) + MARGIN * spread,
        limits=limits,
        rows=sorted(rows, key=lambda row: -row.value),
        warnings=warnings,
        left_out=[other.name for other in not_shown if other.setpoints],
    )


def _rows_of(alarm: TagAlarm, *, is_own: bool) -> list[SetpointRow]:
    name = alarm.condition or "Setpoint"
    rows = []
    for mode, setpoint in alarm.setpoints.items():
        rows.append(SetpointRow(f"{name} in {mode}" if mode else name, setpoint, is_own))
    return rows
