"""The fields of an alarm, as an event or a browse gives them, and the names that the register has for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar

from asyncua import ua

from alarmreg.journal.reading.options import EARLIEST_YEAR, LATEST_YEAR

T = TypeVar("T")

LEVELS = {"HighHigh": "HIHI", "High": "HI", "Low": "LO", "LowLow": "LOLO"}
LEVEL_STATES = {
    ua.NodeId(ua.ObjectIds.ExclusiveLimitStateMachineType_HighHigh): "HighHigh",
    ua.NodeId(ua.ObjectIds.ExclusiveLimitStateMachineType_High): "High",
    ua.NodeId(ua.ObjectIds.ExclusiveLimitStateMachineType_Low): "Low",
    ua.NodeId(ua.ObjectIds.ExclusiveLimitStateMachineType_LowLow): "LowLow",
}
SHELVING_STATES = {
    ua.NodeId(ua.ObjectIds.ShelvedStateMachineType_Unshelved): "Unshelved",
    ua.NodeId(ua.ObjectIds.ShelvedStateMachineType_TimedShelved): "TimedShelved",
    ua.NodeId(ua.ObjectIds.ShelvedStateMachineType_OneShotShelved): "OneShotShelved",
}

CONDITION_ID = "ConditionId"
ALARM_FIELDS = [
    "EventType",
    "SourceNode",
    "SourceName",
    "ConditionName",
    "EnabledState/Id",
    "OutOfServiceState/Id",
    "SuppressedState/Id",
    "ShelvingState/CurrentState",
    "ShelvingState/CurrentState/Id",
    *(f"{level}Limit" for level in LEVELS),
]
EVENT_FIELDS = [
    *ALARM_FIELDS,
    "Time",
    "Message",
    "BranchId",
    "Quality",
    "ActiveState/Id",
    "ActiveState/TransitionTime",
    "AckedState/Id",
    "LimitState/CurrentState",
    "LimitState/CurrentState/Id",
    "ToState",
    "ToState/Id",
    *(f"{level}State/Id" for level in LEVELS),
]
SETTING_FIELDS = [*ALARM_FIELDS, "OnDelay", "OffDelay", *(f"{level}Deadband" for level in LEVELS)]


@dataclass(frozen=True)
class AlarmTypes:
    """The server's own types, by the standard ones that they derive from."""

    alarms: frozenset[ua.NodeId]
    limit_prefixes: Mapping[ua.NodeId, str]  # for each type of limit alarm: nothing, DEV or ROC


@dataclass(frozen=True)
class Fields:
    """Any field may hold a StatusCode in place of its value, so each is asked for by its type."""

    values: Mapping[str, Any]
    types: AlarmTypes

    def get(self, name: str, kind: type[T]) -> T | None:
        value = self.values.get(name)
        return value if isinstance(value, kind) else None

    def has(self, name: str) -> bool:
        """Whether the alarm has this field, even if it cannot be read just now."""
        return self.values.get(name) is not None

    def number(self, name: str) -> float | None:
        value = self.values.get(name)
        return value if isinstance(value, int | float) and math.isfinite(value) else None

    def text(self, name: str) -> str:
        value = self.values.get(name)
        if isinstance(value, ua.LocalizedText):
            value = value.Text
        return value.strip() if isinstance(value, str) else ""

    def time(self, name: str) -> datetime | None:
        time = self.get(name, datetime)
        return time if time and EARLIEST_YEAR <= time.year <= LATEST_YEAR else None

    def node(self, name: str) -> ua.NodeId | None:
        node = self.get(name, ua.NodeId)
        return None if node is None or node.is_null() else node

    @property
    def key(self) -> str:
        """What tells this condition from the server's others."""
        node = self.node(CONDITION_ID)
        return node.to_string() if node else f"{self.text('SourceName')} {self.text('ConditionName')}"

    @property
    def tag(self) -> str:
        """Some servers put the number of the namespace before it."""
        source = self.node("SourceNode")
        name = self.text("SourceName")
        return (name.removeprefix(f"{source.NamespaceIndex}:") if source else name) or self.key

    @property
    def is_alarm(self) -> bool:
        return self.node("EventType") in self.types.alarms or self.get("ActiveState/Id", bool) is not None

    @property
    def levels(self) -> list[str]:
        """Those for which a limit alarm has a limit. While it is disabled, a limit may be withheld."""
        is_limit_alarm = self.node("EventType") in self.types.limit_prefixes
        levels = []
        for level in LEVELS:
            status = self.get(f"{level}Limit", ua.StatusCode)
            is_withheld = status is not None and status.value == ua.StatusCodes.BadConditionDisabled
            if self.number(f"{level}Limit") is not None or (is_limit_alarm and is_withheld):
                levels.append(level)
        return levels

    @property
    def conditions(self) -> list[str]:
        """One for each limit, or else the alarm's own name."""
        return list(map(self.condition_of, self.levels)) or [self.text("ConditionName")]

    @property
    def active_conditions(self) -> list[str] | None:
        """None if the fields do not say."""
        is_active = self.get("ActiveState/Id", bool)
        if not is_active:
            return None if is_active is None else []
        exclusive = self._state("LimitState/CurrentState", LEVEL_STATES)
        levels = []
        for level in LEVELS:
            if level == exclusive or self.get(f"{level}State/Id", bool):
                levels.append(level)
        if levels:
            return list(map(self.condition_of, levels))
        return self.conditions if len(self.conditions) == 1 else [self.text("ConditionName")]

    @property
    def is_enabled(self) -> bool | None:
        return False if self.get("OutOfServiceState/Id", bool) else self.get("EnabledState/Id", bool)

    @property
    def is_faulted(self) -> bool | None:
        quality = self.get("Quality", ua.StatusCode)
        if quality is None or self.get("EnabledState/Id", bool) is False:
            return None
        return None if quality.is_uncertain() else quality.is_bad()

    def is_shelved(self, name: str = "ShelvingState/CurrentState") -> bool | None:
        state = self._state(name, SHELVING_STATES)
        return None if state is None else state != "Unshelved"

    def condition_of(self, level: str) -> str:
        event_type = self.node("EventType") or ua.NodeId()
        return self.types.limit_prefixes.get(event_type, "") + LEVELS[level]

    def _state(self, name: str, states: Mapping[ua.NodeId, str]) -> str | None:
        """The standard name of a state, from its text or else from its id."""
        text = self.text(name).replace(" ", "")
        return text if text in states.values() else states.get(self.node(f"{name}/Id") or ua.NodeId())
