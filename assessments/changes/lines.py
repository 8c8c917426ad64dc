"""One alarm's lines of the change list, from its revisions, its observations and the engineer's ticks."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, Final, Literal, NamedTuple, Self

from alarmreg.common.formatting import as_text
from alarmreg.dcs.comparison import difference_in
from alarmreg.dcs.designs import BY_MODE, settings_in_mode
from alarmreg.dcs.models import Tick
from alarmreg.names import fold
from alarmreg.register.models import Alarm
from alarmreg.register.policy import Policy
from assessments.kpis.modes.designs import SuppressionDesign
from assessments.verdicts.judge.observations import AVAILABLE, FACT_LABELS, SETTINGS, Fact, Observation

Action = Literal["change", "check", "add", "enable", "remove"]
State = Literal["open", "ticked", "seen"]
Value = bool | float | str | None

DESIGN: Final = "suppression_design"
Subject = Fact | Literal["suppression_design"]
MAX_TICK_LENGTH = 100

SOURCES = {"journal": "journal", "activation": "journal", "snapshot": "DCS snapshot", "ruling": "ruling"}


class RevisionValues(NamedTuple):
    """What the change list needs of one of an alarm's revisions."""

    pk: int
    number: int
    baseline: bool
    decided_by: str | None
    decided_at: datetime | None
    reference: str
    description: str
    setpoint: float | None
    units: str
    priority: str
    on_delay_s: float | None
    off_delay_s: float | None
    deadband: float | None
    deadband_unit: str
    mode_unit: str
    suppressed_in_modes: list[str]
    mode_setpoints: dict[str, float]
    mode_priorities: dict[str, str]
    trigger_tag: str
    trigger_condition: str
    suppress_for_min: float | None
    suppressed_by_logic_h: float | None

    @property
    def design(self) -> SuppressionDesign:
        return SuppressionDesign.of(self)

    def in_mode(self, mode: str) -> Self:
        settings = settings_in_mode(self, mode)
        return self._replace(setpoint=settings.setpoint, priority=settings.priority)

    def value(self, fact: Fact) -> Value:
        """The approved value of a setting, or None where it is blank."""
        value: Value = getattr(self, fact)
        return None if value == "" else value

    def unit(self, fact: Subject) -> str:
        if fact == "deadband" and self.deadband_unit:
            return self.deadband_unit
        if fact in ("setpoint", "deadband"):
            return self.units
        return "s" if fact.endswith("_delay_s") else ""


class ChangeLine(NamedTuple):
    alarm: Alarm
    action: Action
    fact: Subject
    wanted: Value
    previous: Value  # in the register, before the change
    approval: RevisionValues  # the revision that brought the wanted value
    current: RevisionValues
    observation: Observation | None  # the latest of this fact
    state: State
    tick: Tick | None  # the latest for this value; an open line has one only if the DCS has since shown otherwise
    mode: str = ""  # the operating mode, if the setting is that mode's alone

    @property
    def key(self) -> str:
        """The line's id in a form. It names the approved revision, so that a tick never lands on a newer value."""
        return f"{self.alarm.pk}:{self.current.number}:{tick_name(self.fact, self.mode)}"

    @property
    def parameter(self) -> str:
        """The register's name for what is to be set. A mode's setting has another, so that no program sets it for all."""
        return BY_MODE[self.fact] if self.mode else self.fact

    @property
    def full_parameter(self) -> str:
        return f"{self.parameter}[{self.mode}]" if self.mode else self.parameter

    @property
    def label(self) -> str:
        if self.fact == "suppression_design":
            return "suppressed by design"
        return FACT_LABELS[self.fact] + (f" in {self.mode}" if self.mode else "")

    @property
    def unit(self) -> str:
        return self.current.unit(self.fact)

    @property
    def in_dcs(self) -> Value:
        return self.observation.value if self.observation else None

    @property
    def seen_in(self) -> str:
        return SOURCES[self.observation.source] if self.observation else ""


def tick_name(fact: Subject, mode: str = "") -> str:
    """What a tick is stored under, which has no room for a mode's name in full."""
    return f"{fact}:{_digest(fold(mode))[:10]}" if mode else fact


def tick_value(wanted: Value) -> str:
    """What a tick keeps of the value that its line asked for."""
    text = as_text(wanted)
    return text if len(text) <= MAX_TICK_LENGTH else _digest(text)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class AlarmChanges:
    """The lines of the change list for one alarm.

    `versions` are the alarm's first revision, which has it as it was found, and each that was approved.
    """

    def __init__(
        self,
        alarm: Alarm,
        versions: Sequence[RevisionValues],
        observations: Mapping[Fact, Observation],
        ticks: Mapping[str, Tick],
        policy: Policy,
    ) -> None:
        self.alarm = alarm
        self.versions = versions
        self.current = versions[-1]
        self.observations = observations
        self.ticks = ticks
        self.policy = policy

    def lines(self) -> Iterator[ChangeLine]:
        if self.alarm.retired:
            yield self._removal_line()
            return
        presence = self.observations.get("present")
        if presence and presence.value is False:
            yield from self._addition_lines(presence)
            return
        for fact in SETTINGS:
            if line := self.setting_line(fact):
                yield line
        yield from self._enabling_lines()

    def uncompared(self) -> Iterator[Fact]:
        """The approved settings of which the DCS has shown nothing that can be read."""
        for fact in SETTINGS:
            observation = self.observations.get(fact)
            if self.current.value(fact) is not None and (observation is None or observation.is_unknown):
                yield fact

    def setting_line(self, fact: Fact) -> ChangeLine | None:
        """The line for one setting, or None if there is nothing to change or to check."""
        previous, approval = self._last_change(fact)
        is_changed = previous is not None
        is_reviewed = is_changed or not approval.baseline
        observation = self.observations.get(fact)
        wanted = self.current.value(fact)
        is_given = wanted is not None
        if not is_given:
            if fact != "on_delay_s":
                return None
            wanted = 0.0  # as verdicts take it

        action: Action = "change"
        is_met = None
        if observation and not observation.is_unknown:
            is_met = self._agrees(observation, is_exact=is_reviewed)
            if is_met and previous and self._is_of_the_old_unit(observation, previous, approval):
                is_met = None
            if is_met and not is_changed and fact not in self.ticks:
                return None
        elif fact == "units":
            return None  # they are given with the setpoint
        elif not is_changed:
            was_changed_unreadably = observation is not None
            if not (is_given and (is_reviewed or was_changed_unreadably)):
                return None
            action = "check"
        before = previous.value(fact) if previous else None
        return self.line(action, fact, wanted, observation, is_met, approval, before)

    def _last_change(self, fact: Fact) -> tuple[RevisionValues | None, RevisionValues]:
        """The last version with another value, if there is one, and the first approved one after it."""
        approval = self.current
        for version in reversed(self.versions[:-1]):
            if self._comparable(version, fact) != self._comparable(self.current, fact):
                return version, approval
            if version.decided_at:
                approval = version
        return None, approval

    def _comparable(self, version: RevisionValues, fact: Fact) -> Any:
        if fact == "priority":
            return self.policy.priority_name(version.priority)
        if fact == "on_delay_s":
            return version.on_delay_s or 0.0
        if fact == "deadband":
            return version.deadband, version.deadband_unit
        return version.value(fact)

    def _agrees(self, observation: Observation, *, is_exact: bool) -> bool:
        """Whether the observation shows the approved value."""
        if observation.is_log_only:
            return self.policy.is_log_only(self.current.priority)
        if observation.source == "activation" and is_exact:
            # A verdict forgives an activation at a higher priority. That must not close a line that lowers it.
            return difference_in("priority", str(observation.value), self.current, self.policy) is None
        return not observation.differs_from(self.current, self.policy)

    def _is_of_the_old_unit(self, observation: Observation, previous: RevisionValues, approval: RevisionValues) -> bool:
        """Whether a deadband was observed before its unit changed. A bare `2` does not show 2 bar becoming 2%."""
        is_new_unit = previous.deadband == self.current.deadband and observation.fact == "deadband"
        return is_new_unit and _is_before(observation, approval.decided_at)

    def _addition_lines(self, absence: Observation) -> Iterator[ChangeLine]:
        for fact in SETTINGS:
            wanted = self.current.value(fact)
            if wanted is not None and fact != "units":
                nothing = absence.model_copy(update={"fact": fact, "value": None})
                yield self.line("add", fact, wanted, nothing, False, self.current)

    def _enabling_lines(self) -> Iterator[ChangeLine]:
        """The lines that put the alarm back in service. A shelve or a suppression counts only in a snapshot."""
        facts: list[Fact] = ["enabled", "suppressed", "shelved"]
        for fact in facts:
            observation = self.observations.get(fact)
            if observation is None or not observation.is_unavailable:
                continue
            if fact == "enabled" or observation.source == "snapshot":
                yield self.line("enable", fact, AVAILABLE[fact], observation, False, self.current)

    def _removal_line(self) -> ChangeLine:
        """The line that removes a retired alarm. It is met once that is absent, disabled in a snapshot, or only logged."""
        presence = self.observations.get("present")
        if presence is None:
            return self.line("remove", "present", False, None, None, self.current)
        is_gone = presence.value is False
        for observation in self.observations.values():
            if not _is_before(observation, presence.at) and self._shows_it_silenced(observation):
                is_gone = True
        return self.line("remove", "present", False, presence, is_gone, self.current)

    def _shows_it_silenced(self, observation: Observation) -> bool:
        if observation.near_match:
            return False
        if observation.fact == "enabled":
            return observation.source == "snapshot" and observation.value is False
        is_priority = observation.fact == "priority" and not observation.is_unknown
        return observation.is_log_only or (is_priority and self.policy.is_log_only(str(observation.value)))

    def line(
        self,
        action: Action,
        fact: Subject,
        wanted: Value,
        observation: Observation | None,
        is_met: bool | None,
        approval: RevisionValues,
        previous: Value = None,
    ) -> ChangeLine:
        """A line with its state, which the later of the tick and the observation gives."""
        tick = self.ticks.get(fact)
        is_tick_later = tick is not None and (observation is None or _is_before(observation, tick.ticked_at))
        if tick and tick.value != tick_value(wanted):
            tick = None
            if is_tick_later:
                is_met = None  # the engineer has set another value since it was seen

        state: State = "open"
        if is_met:
            state = "seen"
        elif tick and is_tick_later:
            state = "ticked"
        return ChangeLine(self.alarm, action, fact, wanted, previous, approval, self.current, observation, state, tick)


def _is_before(observation: Observation, time: datetime | None) -> bool:
    return observation.at is not None and time is not None and observation.at < time
