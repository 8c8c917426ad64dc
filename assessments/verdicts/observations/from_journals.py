"""What the rows of journals observe of one alarm."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

from alarmreg.journal.events import (
    EVERY_CONDITION,
    FAULT_KINDS,
    STATE_BITS,
    STATE_OF,
    TAG_WIDE,
    UNAVAILABLE_STARTS,
    UPPER,
)
from alarmreg.names import canonical_condition, is_bad_value_condition
from alarmreg.register.policy import Policy
from assessments.kpis.analysis.covered_time import EARLIEST
from assessments.kpis.analysis.state_rows import StateRow
from assessments.verdicts.judge.observations import AVAILABLE, FACT_OF_STATE, Fact, Observation, Source
from assessments.verdicts.observations.entries import Identity, ReportedName, TimelineEntry, Unavailability

FLAG_BITS: dict[Fact, int] = {FACT_OF_STATE[state]: bit for state, bit in STATE_BITS.items()}
ANY_CONDITION = "CHANGE"  # Experion writes this on any row of a change

NamedRow = tuple[ReportedName, StateRow]


def in_order(rows: Sequence[NamedRow]) -> list[NamedRow]:
    """The rows of several journals as one. Where they disagree at one instant, the one that ends badly goes last."""
    ends_badly = {}
    for name, row in rows:
        ends_badly[name, row.time] = row.kind in (*UNAVAILABLE_STARTS, "fault") or row.hidden or row.word is not None
    return sorted(rows, key=lambda pair: (pair[1].time, ends_badly[pair[0], pair[1].time]))


class JournalReader:
    """Reads one alarm's rows, oldest first."""

    def __init__(self, alarm: Identity, policy: Policy) -> None:
        self.alarm = alarm
        self.own_condition = alarm.key.condition
        self.policy = policy
        self._last_unflagged: dict[str, datetime] = {}  # by condition: the time of the last row that needed no flag
        self._flagged: set[str] = set()  # the conditions that have had a flagged row

    def entries(self, rows: Sequence[NamedRow]) -> list[TimelineEntry]:
        found: list[TimelineEntry] = []
        for name, row in rows:
            found.extend(self._entries_of(name, row))
        return list(_without_answered_log_only(found))

    def _entries_of(self, name: ReportedName, row: StateRow) -> Iterator[TimelineEntry]:
        condition = canonical_condition(row.condition, self.policy.condition_aliases)
        if row.hints:
            yield from self._hints(name, row, condition)
        if row.word is not None:
            yield from self._unknown_word(name, row, condition)
        if row.setting:
            yield from self._changed_setting(name, row)
        if row.kind in ("alarm", "return") and condition != self.own_condition and is_bad_value_condition(condition):
            yield self._state(
                name, row, "faulted", is_bad=row.kind == "alarm", switch=Unavailability("bad value", condition)
            )
        if not self.alarm.may_be(condition):
            return
        if row.kind in STATE_OF:
            yield self._start_or_end(name, row, condition)
        elif row.kind in FAULT_KINDS:
            yield self._state(
                name, row, "faulted", is_bad=row.kind == "fault", switch=Unavailability("state", condition)
            )
        elif row.kind == "alarm":
            yield from self._activation(name, row, condition)
        yield from self._flags(name, row, condition)

    def _start_or_end(self, name: ReportedName, row: StateRow, condition: str) -> TimelineEntry:
        """A doubt about the whole tag may have been about this condition, so the end of either settles it."""
        fact = FACT_OF_STATE[STATE_OF[row.kind]]
        entry = self._state(
            name, row, fact, is_bad=row.kind in UNAVAILABLE_STARTS, switch=Unavailability("state", condition)
        )
        return entry._replace(is_transition=True, also_ends=_doubts_about(condition))

    def _flags(self, name: ReportedName, row: StateRow, condition: str) -> Iterator[TimelineEntry]:
        """A flagged row shows a state that held from the alarm's last plain row until its next."""
        condition = self.own_condition if condition == EVERY_CONDITION else condition
        if row.kind in UNAVAILABLE_STARTS:  # a start explains its own flag
            self._last_unflagged[condition] = row.time
            return
        if not row.hidden and row.kind != "alarm" and row.kind not in STATE_OF:
            return
        flags = row.flags or 0
        flags_set = [fact for fact, bit in FLAG_BITS.items() if flags & bit]
        is_explained = bool(flags_set) or not row.hidden
        if not is_explained:
            flags_set = ["suppressed"]  # the row does not say in which way the alarm is unavailable

        switch = Unavailability("flag", condition)
        for fact, bit in FLAG_BITS.items():
            is_blank = flags & bit * UPPER
            if fact in flags_set:
                since = self._last_unflagged.get(condition, EARLIEST)
                yield self._state(name, row, fact, is_bad=True, switch=switch)._replace(since=since)
            elif is_explained and not is_blank and condition in self._flagged:
                yield self._state(name, row, fact, is_bad=False, switch=switch)
        if row.hidden:
            self._flagged.add(condition)
        else:
            self._last_unflagged[condition] = row.time

    def _hints(self, name: ReportedName, row: StateRow, condition: str) -> Iterator[TimelineEntry]:
        """Text or a column that speaks of a state, and is no event. A hint of its end settles only other hints."""
        hints = row.hints or 0
        condition = EVERY_CONDITION if hints & TAG_WIDE else condition
        if not self.alarm.may_be(condition):
            return
        switch = Unavailability("hint", condition)
        for fact, bit in FLAG_BITS.items():
            if hints & bit:
                yield TimelineEntry(_observe(name, row, fact, None), switch)
            elif hints & bit * UPPER:
                entry = self._state(name, row, fact, is_bad=False, switch=switch)
                yield entry._replace(also_ends=(Unavailability("hint", EVERY_CONDITION),))

    def _unknown_word(self, name: ReportedName, row: StateRow, condition: str) -> Iterator[TimelineEntry]:
        """The word may mean anything, whatever it looks like."""
        condition = EVERY_CONDITION if condition == ANY_CONDITION else condition
        if self.alarm.may_be(condition):
            for fact in FLAG_BITS:
                yield TimelineEntry(
                    _observe(name, row, fact, None, unknown_word=row.word), Unavailability("word", condition)
                )

    def _changed_setting(self, name: ReportedName, row: StateRow) -> Iterator[TimelineEntry]:
        condition = canonical_condition(row.setting_of or "", self.policy.condition_aliases)
        if not self.alarm.may_be(condition):
            return
        fact: Any = row.setting
        value: float | str | None = row.setting_value
        if value is not None and fact != "priority":
            value = float(value)
        yield TimelineEntry(_observe(name, row, fact, value), is_trusted=self._is_trusted(name, condition))

    def _activation(self, name: ReportedName, row: StateRow, condition: str) -> Iterator[TimelineEntry]:
        is_trusted = self._is_trusted(name, condition)
        yield TimelineEntry(_observe(name, row, "present", True, "activation"), is_trusted=is_trusted)
        if row.log_only:
            yield TimelineEntry(
                _observe(name, row, "priority", row.priority or "log-only", "activation", is_log_only=True)
            )
        elif row.priority and self.policy.rank(row.priority) is not None:
            priority = self.policy.priority_name(row.priority)
            yield TimelineEntry(_observe(name, row, "priority", priority, "activation"), is_trusted=is_trusted)

    def _is_trusted(self, name: ReportedName, condition: str) -> bool:
        return name.is_certain and self.alarm.can_only_be(condition)

    def _state(
        self, name: ReportedName, row: StateRow, fact: Fact, *, is_bad: bool, switch: Unavailability
    ) -> TimelineEntry:
        value = not AVAILABLE[fact] if is_bad else AVAILABLE[fact]
        return TimelineEntry(_observe(name, row, fact, value), switch, is_trusted=name.is_certain)


@lru_cache(maxsize=256)
def _doubts_about(condition: str) -> tuple[Unavailability, ...]:
    return (
        Unavailability("hint", condition),
        Unavailability("word", condition),
        Unavailability("hint", EVERY_CONDITION),
        Unavailability("word", EVERY_CONDITION),
    )


def _observe(
    name: ReportedName, row: StateRow, fact: Fact, value: float | str | None, source: Source = "journal", **more: Any
) -> Observation:
    return Observation(
        fact=fact, value=value, at=row.time, source=source, by=name.console, near_match=name.near_match, **more
    )


def _without_answered_log_only(entries: Sequence[TimelineEntry]) -> Iterable[TimelineEntry]:
    """A later activation that is annunciated answers one that was only logged, whatever its priority is called."""
    last_activation = None
    for entry in entries:
        if entry.observation.source == "activation" and entry.is_trusted:
            last_activation = entry
    if last_activation is None or last_activation.observation.is_log_only:
        return entries
    kept = []
    for entry in entries:
        is_answered = entry.observation.is_log_only and entry.at <= last_activation.at
        if not is_answered:
            kept.append(entry)
    return kept
