"""An observation with what the timeline needs to know of it, and the names under which an alarm is observed."""

import re
from collections.abc import Collection
from datetime import datetime
from typing import Literal, NamedTuple

from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.names import AlarmKey
from assessments.verdicts.judge.observations import Observation


class Unavailability(NamedTuple):
    """One of the ways in which an alarm can be unavailable, or be in doubt.

    A tag and one of its conditions are disabled by different switches, so the end of one never ends the other.
    """

    kind: Literal["state", "flag", "bad value", "hint", "word"]
    condition: str


class TimelineEntry(NamedTuple):
    observation: Observation
    # Bad news turns this switch on, and good news turns it off. Good news without a switch turns every one off.
    switch: Unavailability | None = None
    also_ends: tuple[Unavailability, ...] = ()
    is_transition: bool = False  # a logged start or end, and not merely the state that the alarm was found in
    since: datetime | None = None  # how long before its own time a state may have held
    is_trusted: bool = True  # false where good news does not count, as under a near match

    @property
    def at(self) -> datetime:
        assert self.observation.at
        return self.observation.at


class ReportedName(NamedTuple):
    """A tag under which one console reports the alarm, or may."""

    console_id: int
    console: str
    tag: str
    is_certain: bool = True

    @property
    def near_match(self) -> str:
        return "" if self.is_certain else self.tag


class Identity(NamedTuple):
    """Which of a tag's conditions are this alarm's."""

    key: AlarmKey
    sibling_conditions: Collection[str] = ()  # of the tag's other approved alarms

    def may_be(self, condition: str) -> bool:
        """Whether a canonical condition may be this alarm's. Where the file or the register names none, each may be the other."""
        own = self.key.condition
        if condition in (own, EVERY_CONDITION):
            return True
        if condition in self.sibling_conditions:
            return False
        return not condition or not own or _letters_and_digits(condition) == _letters_and_digits(own)

    def can_only_be(self, condition: str) -> bool:
        """Whether a condition is certainly this alarm's. An unnamed one is, if the tag has no other alarm."""
        own = self.key.condition
        if condition == own:
            return True
        is_unnamed = not condition or not own
        return is_unnamed and not self.sibling_conditions


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text)
