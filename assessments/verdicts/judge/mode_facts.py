"""What the judge is shown of an alarm's exposed time. Plain data, which a verdict keeps."""

from datetime import datetime
from typing import Literal, NamedTuple

from alarmreg.common.spans import Span
from assessments.kpis.results import FrozenModel

# What the share of time unavailable is taken over.
MeasuredOver = Literal[
    "exposed_time",  # the exposed part of the window
    "look_back",  # the latest exposed time that is enough, which reaches back before the window
    "whole_window",  # a year does not hold enough exposed time
    "all_time",  # no mode is known to be safe
]


class LateRelease(FrozenModel):
    """A designed suppression that went on after the unit had left the modes that allow it."""

    due: datetime
    late_min: float


class StripPeriod(NamedTuple):
    start: datetime
    end: datetime
    mode: str | None  # None while it is unknown
    is_exposed: bool


class Strip(FrozenModel):
    """The unit's modes and the alarm's availability, side by side, for a strip chart."""

    start: datetime
    end: datetime
    periods: tuple[StripPeriod, ...]
    unavailable: tuple[Span, ...]
    counted: tuple[Span, ...]  # the part of that which lies in exposed time
    not_covered: tuple[Span, ...]
    late: tuple[LateRelease, ...] = ()


class ExposureFacts(FrozenModel):
    measured_over: MeasuredOver
    start: datetime | None  # of the time that is measured
    exposed_h: float
    unavailable_h: float  # within the exposed time
    mode_now: str | None
    why_unknown: str = ""
    unknown_since: datetime | None = None
    unshown_modes: tuple[str, ...] = ()  # those of the scenario's modes that the journal has never shown
    late_releases: int = 0
    worst_release: LateRelease | None = None
    strip: Strip | None = None
