"""A tag's operating limits, and whether its setpoints lie in order within them. It needs no Django.

Limits are fields of an alarm's revision, so they change as its settings do. Those of one alarm hold for its whole tag.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

from alarmreg.common.formatting import as_text
from alarmreg.modes.names import mode_named
from alarmreg.register.units import differ

Side = Literal["low", "high"]
LimitKind = Literal["normal", "trip", "consequence"]

# From the lowest to the highest.
LIMIT_LABELS = {
    "consequence_low": "low consequence limit",
    "trip_low": "low trip point",
    "normal_low": "bottom of the normal range",
    "normal_high": "top of the normal range",
    "trip_high": "high trip point",
    "consequence_high": "high consequence limit",
}
LIMIT_FIELDS = tuple(LIMIT_LABELS)
LEVELS = ("LOLO", "LO", "HI", "HIHI")
SIDES: dict[str, Side] = {"LOLO": "low", "LO": "low", "HI": "high", "HIHI": "high"}
DEVIATION_OR_RATE = re.compile(r"DEV|ROC|RATE")
# Words that have those letters, and yet name the measurement itself.
OTHER_WORDS = re.compile(r"PROC|DEVICE|(FLOW|FEED|DOSE|LEAK)[\W_]?RATE|(NIT|HYD|CONCENT|FILT|SATU|MODE)RATE")


class OperatingLimits(BaseModel):
    """Values of the measurement, in the alarm's units. Any may be unknown."""

    model_config = ConfigDict(frozen=True)

    consequence_low: float | None = None
    trip_low: float | None = None
    normal_low: float | None = None
    normal_high: float | None = None
    trip_high: float | None = None
    consequence_high: float | None = None

    @property
    def stated_limits(self) -> dict[str, float]:
        values = {name: getattr(self, name) for name in LIMIT_FIELDS}
        return {name: value for name, value in values.items() if value is not None}

    def limit(self, kind: LimitKind, side: Side) -> float | None:
        value: float | None = getattr(self, f"{kind}_{side}")
        return value


class TagAlarm(OperatingLimits):
    """One alarm of a tag, with the limits that were entered on it."""

    condition: str = ""  # in its usual spelling
    setpoint: float | None = None
    units: str = ""
    mode_setpoints: dict[str, float] = {}
    suppressed_in_modes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.condition or "The alarm"

    @property
    def is_a_level(self) -> bool:
        """Whether its setpoint is known to be a value of the tag's measurement."""
        return self.condition in ("", *LEVELS)

    @property
    def setpoints(self) -> dict[str, float]:
        """Its setpoints by mode. The usual one is under a blank name."""
        usual = {} if self.setpoint is None else {"": self.setpoint}
        return usual | self.mode_setpoints

    def setpoint_in(self, mode: str) -> float | None:
        """The setpoint at which it annunciates in this mode, if it does."""
        if mode and mode_named(mode, self.suppressed_in_modes):
            return None
        own = mode_named(mode, self.mode_setpoints) if mode else None
        return self.mode_setpoints[own] if own else self.setpoint

    def in_units(self, value: float) -> str:
        return f"{as_text(value)} {self.units}".strip()


def distance_to(limit: float, setpoint: float, side: Side) -> float:
    """How far the process has to go from the setpoint to a limit. It is negative for a setpoint beyond the limit."""
    return limit - setpoint if side == "high" else setpoint - limit


class TagView(NamedTuple):
    """One alarm, and the others of its tag."""

    alarm: TagAlarm
    others: Sequence[TagAlarm] = ()

    @property
    def alarms(self) -> list[TagAlarm]:
        """The alarms on the same scale as this one, itself first. A deviation or a rate of change is on none."""
        alarm = self.alarm
        if DEVIATION_OR_RATE.search(OTHER_WORDS.sub(" ", alarm.condition)):
            return []
        if not alarm.is_a_level:
            return [alarm]
        levels = [other for other in self.others if other.is_a_level]
        return [alarm, *(other for other in levels if not differ(other.units, alarm.units))]

    @property
    def limits(self) -> OperatingLimits:
        """The tag's limits. Where its alarms disagree: the nearest trip and consequence, and the widest normal range."""
        stated = [alarm.stated_limits for alarm in self.alarms]
        cautious = {}
        for name in LIMIT_FIELDS:
            values = [limits[name] for limits in stated if name in limits]
            choose = min if name in ("normal_low", "trip_high", "consequence_high") else max
            cautious[name] = choose(values, default=None)
        return OperatingLimits(**cautious)

    def seen_from_each(self) -> Iterator["TagView"]:
        """The same tag, from each of the alarms on this scale."""
        everyone = [self.alarm, *self.others]
        for alarm in self.alarms:
            yield TagView(alarm, [other for other in everyone if other is not alarm])
