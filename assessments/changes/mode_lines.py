"""The lines of the change list for an alarm that has settings by mode or a suppression design."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime

from alarmreg.dcs.designs import BY_MODE, is_lowered
from alarmreg.dcs.models import Tick
from alarmreg.modes.names import mode_named, modes_among
from assessments.changes.lines import DESIGN, Action, AlarmChanges, ChangeLine, RevisionValues, tick_name
from assessments.kpis.modes.designs import DesignSchedule
from assessments.kpis.modes.timeline import LOGGING_SLACK
from assessments.verdicts.judge.observations import DESIGNABLE, Fact, Observation
from assessments.verdicts.observations.observed_alarm import ObservedAlarm

SETTINGS_BY_MODE: list[Fact] = ["setpoint", "priority"]
NOT_SUPPRESSED = "never"


class ModeChanges:
    """One alarm's settings in each mode. `observe` reads the alarm as a verdict does for a scenario in some modes."""

    def __init__(
        self,
        versions: Sequence[RevisionValues],
        observe: Callable[[tuple[str, ...]], ObservedAlarm],
        scenarios: Sequence[Sequence[str]],
    ) -> None:
        self.versions = versions
        self.current = versions[-1]
        self.observe = observe
        self.scenarios = scenarios
        self.observed = observe(())
        self.unit_modes: list[str] = self.observed.unit.revision.modes if self.observed.unit else []

    def usual_observations(self) -> dict[Fact, Observation]:
        """The latest of each fact. A setting is taken from the modes in which the alarm has its usual one."""
        observations = _by_fact(self.observed)
        for fact in SETTINGS_BY_MODE:
            apart = list(getattr(self.current, BY_MODE[fact]))
            if fact == "priority":
                apart += self.current.suppressed_in_modes
            usual_modes = tuple(mode for mode in self.unit_modes if not mode_named(mode, apart))
            if len(usual_modes) == len(self.unit_modes):
                continue
            observations.pop(fact, None)
            observation = _by_fact(self.observe(usual_modes)).get(fact) if usual_modes else None
            if observation and not self._is_of_another_mode(observation, apart):
                observations[fact] = observation.model_copy(update={"mode": ""})
        return observations

    def _is_of_another_mode(self, observation: Observation, modes: Sequence[str]) -> bool:
        """Whether it was made in one of these modes, and the journal has yet to show the unit in any other."""
        timeline = self.observed.exposure.timeline if self.observed.exposure else None
        if timeline is None or len(modes_among(timeline.shown_modes, modes)) < len(timeline.shown_modes):
            return False
        known = filter(None, self._modes_around(observation))
        return bool(modes_among(known, modes))

    def lines(self, ticks: Mapping[str, Tick]) -> Iterator[ChangeLine]:
        """A line for each mode's own setting, and for one that has gone back to the usual value."""
        for fact in SETTINGS_BY_MODE:
            for mode in self._modes_ever_apart(fact):
                observation = self._observation_in(mode, fact)
                tick = ticks.get(tick_name(fact, mode))
                changes = AlarmChanges(
                    self.observed.alarm,
                    [version.in_mode(mode) for version in self.versions],
                    {fact: observation} if observation else {},
                    {fact: tick} if tick else {},
                    self.observed.site_data.policy,
                )
                line = changes.setting_line(fact)
                if line and self._is_the_modes_own(line, mode):
                    yield line._replace(mode=mode)

    def _modes_ever_apart(self, fact: Fact) -> list[str]:
        """The modes that have had a value of their own, but for those that the unit no longer has."""
        named: list[str] = []
        for version in self.versions:
            named += getattr(version, BY_MODE[fact])
        if self.unit_modes:
            return modes_among(self.unit_modes, named)
        return list(dict.fromkeys(named))

    def _is_the_modes_own(self, line: ChangeLine, mode: str) -> bool:
        """Whether the mode has a value of its own, or had until the line's change. Otherwise the usual line tells it."""
        field = BY_MODE[line.fact]
        if mode_named(mode, getattr(self.current, field)):
            return True
        changed_at = line.approval.number
        before = [version for version in self.versions if version.number < changed_at]
        return bool(before and mode_named(mode, getattr(before[-1], field)))

    def _observation_in(self, mode: str, fact: Fact) -> Observation | None:
        """What shows the setting in one mode. In an unknown mode, only bad news counts, and only if a verdict counts it."""
        if not self.unit_modes:
            return None
        observed = self.observe((mode,))
        observation = _by_fact(observed).get(fact)
        if observation is None or observed.exposure is None or self._is_suppression(observation, mode):
            return None
        around = self._modes_around(observation)
        is_bad = observation.is_bad_news(observed.facts, observed.site_data.policy)
        has_stayed_in_force = is_bad and None not in around and mode in observed.exposure.timeline.shown_modes
        fails_a_verdict = is_bad and self._is_a_scenarios_only_value(mode, fact)
        if mode in around or has_stayed_in_force or fails_a_verdict:
            return observation.model_copy(update={"mode": ""})
        return None

    def _is_suppression(self, observation: Observation, mode: str) -> bool:
        """Whether it is a lowered priority, in a mode where the alarm is suppressed by design."""
        if observation.fact != "priority" or not mode_named(mode, self.current.suppressed_in_modes):
            return False
        return is_lowered(str(observation.value), self.current.in_mode(mode).priority, self.observed.site_data.policy)

    def _is_a_scenarios_only_value(self, mode: str, fact: Fact) -> bool:
        wanted = self.current.in_mode(mode).value(fact)
        for modes in self.scenarios:
            if mode_named(mode, modes) and all(self.current.in_mode(each).value(fact) == wanted for each in modes):
                return True
        return False

    def _modes_around(self, observation: Observation) -> set[str | None]:
        """The mode in which it was made. A logged change may come a moment before the mode that it is for."""
        assert self.observed.exposure
        assert observation.at
        timeline = self.observed.exposure.timeline
        modes = {timeline.at(observation.at).mode}
        if observation.source == "journal":
            modes.add(timeline.at(observation.at + LOGGING_SLACK).mode)
        return modes


def _by_fact(observed: ObservedAlarm) -> dict[Fact, Observation]:
    return {observation.fact: observation for observation in observed.observations}


def without_designed_suppression(
    observations: Mapping[Fact, Observation], schedule: DesignSchedule, now: datetime
) -> dict[Fact, Observation]:
    """The observations of an alarm that has no verdict, less suppression that its design allows.

    A snapshot is taken as the audit takes it, at its own time. A logged suppression must still be allowed now.
    """
    kept = dict(observations)
    for fact in DESIGNABLE:
        observation = kept.get(fact)
        if observation is None or observation.at is None:
            continue
        release = schedule.release_of(observation.at)
        judged_at = observation.at if observation.source == "snapshot" else now
        if release and judged_at < release.due:
            del kept[fact]
    return kept


def design_line(changes: AlarmChanges) -> ChangeLine | None:
    """The line for an approved suppression design. No export shows one, so only a tick closes it."""
    wanted = str(changes.current.design)
    previous = None
    approval = changes.current
    for version in reversed(changes.versions[:-1]):
        if str(version.design) != wanted:
            previous = str(version.design) or NOT_SUPPRESSED
            break
        if version.decided_at:
            approval = version
    if previous is None and (not wanted or approval.baseline):
        return None
    action: Action = "change" if previous else "check"
    return changes.line(action, DESIGN, wanted or NOT_SUPPRESSED, None, None, approval, previous)
