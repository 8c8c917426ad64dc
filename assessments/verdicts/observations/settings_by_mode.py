"""Settings as facts for each operating mode.

What is observed in one of a scenario's modes, or in an unknown one, is compared with those modes' approved settings. What
is observed in another mode says nothing of them, unless it is still in force when the unit enters one.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from alarmreg.common.spans import Span
from alarmreg.register.policy import Policy
from assessments.kpis.analysis.covered_time import LATEST
from assessments.kpis.modes.timeline import LOGGING_SLACK, ModePeriod
from assessments.verdicts.judge.observations import SETTINGS, Fact
from assessments.verdicts.judge.snapshot import AlarmFacts
from assessments.verdicts.observations.entries import TimelineEntry
from assessments.verdicts.observations.exposure import Exposure

UNKNOWN_MODE = object()
LOG_ONLY = object()


class ModeEntry(NamedTuple):
    """An entry as it bears on one mode."""

    since: datetime  # from when it bears on that mode
    is_bad: bool
    entry: TimelineEntry  # its observation names the mode whose settings it is compared with
    is_mode_known: bool = True


class SettingsByMode:
    """Picks, for each setting, the one entry that decides it: bad news in any exposed mode, or else the latest."""

    def __init__(self, exposure: Exposure, alarm: AlarmFacts, policy: Policy, now: datetime) -> None:
        self.exposure = exposure
        self.alarm = alarm
        self.policy = policy
        self.now = now

    def deciding(self, entries: Sequence[TimelineEntry]) -> list[TimelineEntry]:
        """The entries, with those of each setting narrowed to the one that decides it and any that are dated ahead."""
        kept = [entry for entry in entries if entry.observation.fact not in SETTINGS]
        for fact in SETTINGS:
            own = [entry for entry in entries if entry.observation.fact == fact]
            if own:
                kept += self._decide(fact, self._in_exposed_modes(own))
        return kept

    def _decide(self, fact: Fact, entries: Iterable[ModeEntry]) -> list[TimelineEntry]:
        latest: dict[object, ModeEntry] = {}
        ahead = []
        for one in sorted(entries, key=lambda one: (one.since, one.is_bad)):
            if not one.is_bad and not one.entry.is_trusted:
                continue
            if not one.is_bad and one.entry.at > self.now:
                ahead.append(one.entry)
                continue
            if one.entry.observation.source == "ruling":
                latest.clear()  # the approver vouched for every mode
            if not one.is_bad:
                latest.pop(UNKNOWN_MODE, None)
            latest[self._group_of(fact, one)] = one
        if not latest:
            return ahead
        deciding = max(latest.values(), key=lambda one: (one.is_bad, one.since))
        return [deciding.entry, *ahead]

    def _group_of(self, fact: Fact, one: ModeEntry) -> object:
        """Modes with the same approved value form one group, in which good news answers bad."""
        values = {self._approved(fact, mode) for mode in self.exposure.scenario_modes}
        if one.is_mode_known or len(values) == 1:
            return self._approved(fact, one.entry.observation.mode)
        return UNKNOWN_MODE

    def _approved(self, fact: Fact, mode: str) -> object:
        return getattr(self.alarm.in_mode(mode), fact, None)

    def _in_exposed_modes(self, entries: Sequence[TimelineEntry]) -> Iterator[ModeEntry]:
        counted = sorted(filter(self._counts, entries), key=lambda entry: entry.at)
        in_force = None  # the entry before this one, if it outlasts its mode
        for index, entry in enumerate(counted, 1):
            replaced_at = counted[index].at if index < len(counted) else LATEST
            if entry.observation.source == "ruling":
                yield ModeEntry(entry.at, self._is_bad_in(entry, ""), entry)
                in_force = None
                continue
            period = self._period_of(entry)
            periods = [(entry.at, period)]
            is_confirmation = in_force is not None and self._has_same_value(entry, in_force)
            in_force = entry if is_confirmation or self._stays_in_force(entry, period) else None
            if in_force:
                for later in self.exposure.timeline.during(Span(entry.at, replaced_at)):
                    has_begun = later.start <= self.now or later.why_unknown != "stuck"
                    if has_begun and period.end <= later.start < replaced_at - LOGGING_SLACK:
                        periods.append((later.start, later))
            for since, each in periods:
                if each.mode not in self.exposure.safe_modes:
                    yield self._placed(entry, since, each.mode)

    def _counts(self, entry: TimelineEntry) -> bool:
        """Good news under a name that nobody has confirmed does not count."""
        return entry.is_trusted or not self._is_by_design(entry, self._period_of(entry).mode)

    def _period_of(self, entry: TimelineEntry) -> ModePeriod:
        """The period in which it was observed, or the next if it is that mode's setting, logged a moment early."""
        timeline = self.exposure.timeline
        following = timeline.at(entry.at + LOGGING_SLACK)
        is_change = entry.observation.source == "journal"
        if is_change and following.mode and not self._is_bad_in(entry, following.mode):
            return following
        return timeline.at(entry.at)

    def _stays_in_force(self, entry: TimelineEntry, period: ModePeriod) -> bool:
        """A logged change holds until the next. So does a value that no design explains, since no logic will undo it."""
        return entry.observation.source == "journal" or not self._is_by_design(entry, period.mode)

    def _has_same_value(self, entry: TimelineEntry, earlier: TimelineEntry) -> bool:
        """Whether a snapshot or an activation only shows what is in force already, and so does not end it."""
        return self._value_of(entry) == self._value_of(earlier)

    def _value_of(self, entry: TimelineEntry) -> object:
        observation = entry.observation
        if observation.fact != "priority" or not isinstance(observation.value, str):
            return observation.value
        if observation.is_log_only or self.policy.is_log_only(observation.value):
            return LOG_ONLY
        return self.policy.priority_name(observation.value)

    def _is_by_design(self, entry: TimelineEntry, mode: str | None) -> bool:
        if mode is None:
            return not all(self._is_bad_in(entry, each) for each in self.exposure.scenario_modes)
        if not self._is_bad_in(entry, mode):
            return True
        # Some systems suppress an alarm by lowering its priority.
        is_silenced = self.policy.is_log_only(self.alarm.in_mode(mode).priority)
        is_suppressed = is_silenced or mode in self.exposure.suppressed_modes
        return entry.observation.fact == "priority" and is_suppressed and not entry.observation.is_unknown

    def _placed(self, entry: TimelineEntry, since: datetime, mode: str | None) -> ModeEntry:
        """In an unknown mode, it is compared with whichever of the scenario's modes it agrees with."""
        modes = self.exposure.scenario_modes
        is_known = mode in modes
        if mode is None or not is_known:
            agreeing = [each for each in modes if not self._is_bad_in(entry, each)]
            mode = (agreeing or modes)[0]
        in_mode = entry._replace(observation=entry.observation.model_copy(update={"mode": mode}))
        return ModeEntry(since, self._is_bad_in(entry, mode), in_mode, is_known)

    def _is_bad_in(self, entry: TimelineEntry, mode: str) -> bool:
        return entry.observation.is_bad_news(self.alarm.in_mode(mode), self.policy)
