"""What an alarm's approved design asked of the DCS at the time that a snapshot was taken.

A unit's mode is worked out from the journal, above this package. The setting `DCS_DESIGN_READER` names the function that does so.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string

from alarmreg.dcs.comparison import COMPARED, Difference, Setting, difference_in
from alarmreg.dcs.models import DcsSnapshot
from alarmreg.modes.names import mode_named
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy

BY_MODE = {"setpoint": "mode_setpoints", "priority": "mode_priorities"}
USUAL = ""  # in the place of a mode: the settings that the alarm has unless a mode has its own


class UnitMode(NamedTuple):
    """The mode that a unit was in."""

    unit: str
    mode: str | None
    why_unknown: str = ""

    def __str__(self) -> str:
        if self.mode:
            return f"{self.unit} was in {self.mode}"
        return f"the mode of {self.unit} was unknown, because {self.why_unknown}"


class ModeDifference(Difference):
    """A difference in a setting that can depend on the mode. It still unpacks as three values."""

    mode: str  # the one whose value `approved` is; blank if the mode was unknown
    approved_in: tuple[str, ...]  # the modes that have the value that was found


class DesignInForce(NamedTuple):
    """One alarm's design at one moment. The defaults are those of an alarm that has none."""

    unit_mode: UnitMode | None = None
    # A value must be that of some mode in each of these groups. Only an unknown mode gives more than one mode.
    compared_with: Sequence[Sequence[str]] = ((USUAL,),)
    may_be_disabled: bool = False
    may_be_suppressed: bool = False
    may_be_lowered: bool = False  # some systems suppress an alarm by lowering its priority

    def excuses(self, setting: Setting) -> bool:
        """Whether the design accounts for every way in which the setting is unavailable. None allows shelving."""
        if setting.shelved or (setting.suppressed and not self.may_be_suppressed):
            return False
        return setting.enabled is not False or self.may_be_disabled

    def differences(self, approved: Any, setting: Setting, policy: Policy) -> list[Difference]:
        """The settings that differ from those that are approved for the mode. A blank cell is not compared."""
        found = []
        for name in COMPARED:
            value = getattr(setting, name)
            if value not in (None, "") and (difference := self._difference(name, value, approved, policy)):
                found.append(difference)
        return found

    def _difference(self, name: str, value: float | str, approved: Any, policy: Policy) -> Difference | None:
        if name not in BY_MODE or self.unit_mode is None:
            return difference_in(name, value, approved, policy)
        if name == "priority" and self.may_be_lowered and is_lowered(str(value), approved.priority, policy):
            return None
        for modes in self.compared_with:
            wanted = [settings_in_mode(approved, mode) for mode in modes]
            in_each = [difference_in(name, value, each, policy) for each in wanted]
            if in_each[0] and all(in_each):
                difference = ModeDifference(*in_each[0])
                difference.mode = self.unit_mode.mode or ""
                difference.approved_in = _modes_with(name, value, approved, policy)
                return difference
        return None


class ModeSettings(NamedTuple):
    setpoint: float | None
    priority: str
    units: str


def settings_in_mode(approved: Any, mode: str) -> ModeSettings:
    """The setpoint and the priority that a revision has in a mode."""
    values = {}
    for name, field in BY_MODE.items():
        by_mode = getattr(approved, field)
        own = mode_named(mode, by_mode)
        values[name] = by_mode[own] if own else getattr(approved, name)
    return ModeSettings(**values, units=approved.units)


def is_lowered(found: str, approved: str, policy: Policy) -> bool:
    if policy.is_log_only(found):
        return True
    rank = policy.rank(found)
    return rank is not None and rank < (policy.rank(approved) or 0)


def _modes_with(name: str, value: float | str, approved: Any, policy: Policy) -> tuple[str, ...]:
    """The modes that have this value as one of their own."""
    modes = []
    for mode in getattr(approved, BY_MODE[name]):
        if difference_in(name, value, settings_in_mode(approved, mode), policy) is None:
            modes.append(mode)
    return tuple(modes)


NO_DESIGN = DesignInForce()
DesignedAlarms = Mapping[Alarm, tuple[AlarmRevision, Setting]]
DesignReader = Callable[[DcsSnapshot, DesignedAlarms], dict[Alarm, DesignInForce]]


def designs_in_force(snapshot: DcsSnapshot, alarms: DesignedAlarms) -> dict[Alarm, DesignInForce]:
    """The design of each of these alarms, given with its approved revision and its row of the snapshot."""
    if not alarms:
        return {}
    read: DesignReader = import_string(settings.DCS_DESIGN_READER)
    return read(snapshot, alarms)


def has_design(approved: Any) -> bool:
    """Whether a revision names a unit or a trigger, or is suppressed by logic."""
    return bool(approved.mode_unit or approved.trigger_tag or approved.suppressed_by_logic_h)
