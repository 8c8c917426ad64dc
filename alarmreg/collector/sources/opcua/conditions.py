"""Turns the server's events, which give an alarm's state, into journal rows, which say what changed."""

from datetime import datetime, timedelta
from typing import NamedTuple

from pydantic import BaseModel

from alarmreg.collector.sources.opcua.fields import Fields

INSTANT = timedelta(microseconds=1)
MAX_DELAY = timedelta(seconds=30)  # an event that seems older has probably kept the time of the one before it
MAX_BRANCHES = 20

# The events that start and end each state.
FLAG_EVENTS = {
    "disabled": ("out_of_service", "in_service"),
    "suppressed": ("suppress", "unsuppress"),
    "shelved": ("shelve", "unshelve"),
    "faulted": ("fault", "fault_cleared"),
}


class Row(NamedTuple):
    """In the native layout."""

    time: datetime
    tag: str
    condition: str
    event: str
    description: str = ""


class ConditionState(BaseModel):
    """What the site has been told of one of the server's conditions."""

    tag: str
    conditions: list[str] = []  # all that it goes by in the register
    active: list[str] = []
    annunciated: str = ""  # the latest of them to become active
    is_unacknowledged: bool = False
    flags: set[str] = set()
    branches: dict[str, str] = {}  # earlier occurrences that wait for acknowledgement, each with its condition
    event_time: datetime | None = None
    flag_time: datetime | None = None
    transition_time: datetime | None = None

    @property
    def is_normal(self) -> bool:
        return not any([self.active, self.is_unacknowledged, self.flags, self.branches])


class ConditionTracker:
    def __init__(self, states: dict[str, ConditionState]) -> None:
        self.states = dict(states)
        self._refreshed: set[str] | None = set()  # the conditions heard of, until the refresh has ended

    def abnormal_states(self) -> dict[str, ConditionState]:
        return {key: state for key, state in self.states.items() if not state.is_normal}

    def rows_of_event(self, event: Fields, now: datetime) -> list[Row]:
        """`now` is when it arrived, by the server's clock. An event that repeats what is known gives no row."""
        state = self._state_of(event)
        if branch := event.node("BranchId"):
            return self._branch_rows(state, branch.to_string(), event, now)
        if self._refreshed is not None:
            self._refreshed.add(event.key)
        changed_at = self._time_of_change(state, event, now)
        rows = self._flag_rows(state, _flags(event), changed_at)
        rows += self._activity_rows(state, event, changed_at)
        state.event_time = event.time("Time")
        return rows

    def rows_of_shelving(self, alarm: Fields, transition: Fields, now: datetime) -> list[Row]:
        """Some servers tell of shelving only by a transition of the alarm's state machine."""
        state = self._state_of(alarm)
        time = transition.time("Time") or now
        if state.transition_time and time < state.transition_time:
            return []  # it has come both from the area and from the server
        state.transition_time = time
        return self._flag_rows(state, {"shelved": transition.is_shelved("ToState")}, time)

    def end_refresh(self, now: datetime) -> list[Row]:
        """A refresh repeats every active alarm. So any other has returned while nobody listened."""
        if self._refreshed is None:
            return []
        rows = []
        for key in sorted(self.states.keys() - self._refreshed):
            state = self.states[key]
            rows += [Row(now, state.tag, condition, "return") for condition in state.active]
            state.active = []
            state.is_unacknowledged = False
        self._refreshed = None
        return rows

    def note_snapshot(self, alarm: Fields) -> None:
        """The site has a snapshot's good news, so the next bad news must reach it even if it is what was last said."""
        if state := self.states.get(alarm.key):
            state.flags -= {flag for flag, is_set in _flags(alarm).items() if is_set is False}

    def _state_of(self, alarm: Fields) -> ConditionState:
        state = self.states.setdefault(alarm.key, ConditionState(tag=alarm.tag))
        # A disabled alarm withholds its limits. And a state must end for the same conditions that it began for.
        if not state.conditions or (alarm.is_enabled and not state.flags):
            state.conditions = alarm.conditions
        return state

    def _time_of_change(self, state: ConditionState, event: Fields, now: datetime) -> datetime:
        """Some servers leave the time as it was when an alarm is acknowledged or disabled, and so does a refresh."""
        time = event.time("Time")
        if time is None or self._refreshed is not None:
            return now
        is_repeated = state.event_time is not None and time <= state.event_time
        return now if is_repeated or time < now - MAX_DELAY else time

    def _flag_rows(self, state: ConditionState, flags: dict[str, bool | None], time: datetime) -> list[Row]:
        rows = []
        for flag, is_set in flags.items():
            if is_set is None or is_set == (flag in state.flags):
                continue
            state.flags ^= {flag}
            if state.flag_time:  # the last word must have the latest time
                time = max(time, state.flag_time + INSTANT)
            state.flag_time = time
            start, end = FLAG_EVENTS[flag]
            event = start if is_set else end
            rows += [Row(time, state.tag, condition, event) for condition in state.conditions]
        return rows

    def _activity_rows(self, state: ConditionState, event: Fields, changed_at: datetime) -> list[Row]:
        active = event.active_conditions
        if active is None:
            return []
        active = _with_lower_levels(active, state.active)
        came = [condition for condition in active if condition not in state.active]
        went = [condition for condition in state.active if condition not in active]
        is_acknowledged = event.get("AckedState/Id", bool)
        is_annunciated_again = is_acknowledged is False and not state.is_unacknowledged
        if is_annunciated_again and active == state.active:
            came = active[:1]
        time = event.time("Time") or changed_at
        if self._refreshed is not None and not state.active:
            time = event.time("ActiveState/TransitionTime") or time
        rows = [Row(time, state.tag, condition, "return") for condition in went]
        message = event.text("Message")
        rows += [Row(time, state.tag, condition, "alarm", message) for condition in came]
        # A return before acknowledgement may also say "acknowledged", since the branch now waits for it.
        if is_acknowledged and state.is_unacknowledged and not rows:
            rows.append(Row(changed_at, state.tag, state.annunciated, "ack"))
        state.active = active
        state.annunciated = came[0] if came else state.annunciated
        state.is_unacknowledged = is_acknowledged is False and bool(state.annunciated)
        return rows

    def _branch_rows(self, state: ConditionState, branch: str, event: Fields, now: datetime) -> list[Row]:
        """A branch keeps an earlier occurrence until it is acknowledged. It says "active", and is no activation."""
        is_acknowledged = event.get("AckedState/Id", bool)
        if is_acknowledged and branch in state.branches:
            return [Row(now, state.tag, state.branches.pop(branch), "ack")]
        if is_acknowledged is False and state.annunciated:
            state.branches.setdefault(branch, state.annunciated)
        for oldest in list(state.branches)[:-MAX_BRANCHES]:
            del state.branches[oldest]
        return []


def _flags(alarm: Fields) -> dict[str, bool | None]:
    return {
        "disabled": None if alarm.is_enabled is None else not alarm.is_enabled,
        "suppressed": alarm.get("SuppressedState/Id", bool),
        "shelved": alarm.is_shelved(),
        "faulted": alarm.is_faulted,
    }


def _with_lower_levels(active: list[str], before: list[str]) -> list[str]:
    """An exclusive alarm names only its highest level, but HI has not returned when it goes on to HIHI."""
    lower = []
    for condition in before:
        if condition not in active and condition + condition[-2:] in active:
            lower.append(condition)
    return [*active, *lower]
