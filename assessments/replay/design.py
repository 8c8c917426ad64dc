"""A design: the changes to a console's alarms under which its journal is replayed."""

from collections.abc import Mapping, Sequence
from typing import Self

from pydantic import AwareDatetime, ConfigDict, Field, model_validator

from alarmreg.common.errors import InputError
from alarmreg.common.formatting import format_number, join_with_and
from alarmreg.names import NO_ALIASES, AlarmKey, alarm_key
from assessments.kpis.results import FrozenModel

MAX_DELAY_S = 7 * 24 * 3600
MAX_SUPPRESSION_MIN = 366 * 24 * 60


class Change(FrozenModel):
    """All that a design does to one alarm. Its delays are added to those that the alarm has."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    tag: str = Field(min_length=1, description="The alarm's tag.")
    condition: str = Field(default="", description="Its condition, in any usual spelling.")
    remove: bool = Field(default=False, description="Whether it is retired, made log-only or repaired.")
    on_delay_s: float = Field(default=0, ge=0, le=MAX_DELAY_S, description="Seconds to add to its on-delay.")
    off_delay_s: float = Field(default=0, ge=0, le=MAX_DELAY_S, description="Seconds to add to its off-delay.")
    trigger_tag: str = Field(default="", description="The tag of an alarm that suppresses this one while it is active.")
    trigger_condition: str = Field(default="", description="The trigger's condition.")
    suppress_for_min: float | None = Field(
        default=None,
        ge=0,
        le=MAX_SUPPRESSION_MIN,
        description="The limit on each of the trigger's suppressions, if there is one.",
    )
    suppressed_during: tuple[tuple[AwareDatetime, AwareDatetime], ...] = Field(
        default=(), description="Spans of time, each of which suppresses as a trigger's episode does, with no limit."
    )
    mode: str = Field(default="", description="What to call those spans, such as the name of an operating mode.")

    def key(self, aliases: Mapping[str, str] = NO_ALIASES) -> AlarmKey:
        return alarm_key(self.tag, self.condition, aliases)

    def trigger(self, aliases: Mapping[str, str] = NO_ALIASES) -> AlarmKey | None:
        return alarm_key(self.trigger_tag, self.trigger_condition, aliases) if self.trigger_tag else None

    @property
    def delays(self) -> bool:
        return self.on_delay_s > 0 or self.off_delay_s > 0

    @property
    def suppresses(self) -> bool:
        return bool(self.trigger_tag or self.suppressed_during)

    @property
    def in_words(self) -> str:
        """Such as "an added on-delay of 5 s". A delay comes on top of the one that the journal was logged with."""
        if self.remove:
            return "removal"
        parts = []
        if self.on_delay_s:
            parts.append(f"an added on-delay of {format_number(self.on_delay_s)} s")
        if self.off_delay_s:
            parts.append(f"an added off-delay of {format_number(self.off_delay_s)} s")
        if self.trigger_tag and self.suppress_for_min is None:
            parts.append(f"suppression while {self.trigger()} is active")
        elif self.trigger_tag:
            parts.append(f"suppression by {self.trigger()} for up to {format_number(self.suppress_for_min)} min")
        if self.suppressed_during:
            parts.append(f"suppression in {self.mode or 'the given times'}")
        return join_with_and(parts) if parts else "no change"


class Design(FrozenModel):
    """A set of changes, at most one for each alarm."""

    changes: tuple[Change, ...] = ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        changes_by_alarm(self.changes)
        return self


class TriggerLoopError(InputError):
    """Alarms suppress one another in a ring, so that each could silence the others."""

    def __init__(self, loop: Sequence[AlarmKey]) -> None:
        if len(loop) == 1:
            super().__init__(f"{loop[0]} is its own trigger, so it would suppress itself.")
        else:
            names = ", which is suppressed by ".join(map(str, [*loop[1:], loop[0]]))
            super().__init__(f"The triggers form a loop: {loop[0]} is suppressed by {names}.")
        self.alarm = loop[0]


def changes_by_alarm(changes: Sequence[Change], aliases: Mapping[str, str] = NO_ALIASES) -> dict[AlarmKey, Change]:
    """Each change under its alarm's name. Two changes to one alarm are refused, and so is a loop of triggers."""
    by_alarm = {}
    triggers = {}
    for change in changes:
        key = change.key(aliases)
        if key in by_alarm:
            raise InputError(f"The design has two changes to {key}.")
        by_alarm[key] = change
        if trigger := change.trigger(aliases):
            triggers[key] = trigger
    _refuse_loops(triggers)
    return by_alarm


def _refuse_loops(triggers: Mapping[AlarmKey, AlarmKey]) -> None:
    checked: set[AlarmKey] = set()
    for first in triggers:
        chain = []
        alarm = first
        while alarm in triggers and alarm not in checked:
            checked.add(alarm)
            chain.append(alarm)
            alarm = triggers[alarm]
        if alarm in chain:
            raise TriggerLoopError(chain[chain.index(alarm) :])
