"""One alarm's observations in order of time. Bad news stands until good news about the same fact is dated later."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import NamedTuple

from alarmreg.dcs.comparison import ApprovedSettings
from alarmreg.journal.events import EVERY_CONDITION
from alarmreg.register.policy import Policy
from assessments.kpis.analysis.covered_time import EARLIEST, LATEST
from assessments.verdicts.judge.observations import (
    AVAILABLE,
    DESIGNABLE,
    FACT_LABELS,
    Fact,
    Observation,
)
from assessments.verdicts.observations.entries import TimelineEntry, Unavailability

WHOLE_TAG = Unavailability("state", EVERY_CONDITION)


class UnavailablePeriod(NamedTuple):
    """A time in which the alarm could not reach the operator, or may not have."""

    start: datetime
    end: datetime
    start_was_lost: bool = False  # only its end was logged, so it reaches back to the last good news


class ObservationTimeline:
    """The latest observation of each fact, and the alarm's outages."""

    def __init__(
        self, entries: Iterable[TimelineEntry], approved: ApprovedSettings, policy: Policy, now: datetime
    ) -> None:
        self._latest: dict[Fact, Observation] = {}
        self._states: dict[Fact, StateTimeline] = defaultdict(StateTimeline)
        # A fast clock dates rows ahead. Their bad news counts at once, and their good news from this time on.
        self.good_news_due: datetime | None = None

        judged = [(entry, entry.observation.is_bad_news(approved, policy)) for entry in entries]
        for entry, is_bad in sorted(judged, key=_order):
            if is_bad or entry.at <= now:
                self._add(entry, is_bad)
            elif self.good_news_due is None:
                self.good_news_due = entry.at

    def _add(self, entry: TimelineEntry, is_bad: bool) -> None:
        fact = entry.observation.fact
        if fact in AVAILABLE:
            self._states[fact].add(entry, is_bad)
        elif is_bad or entry.is_trusted:
            self._latest[fact] = entry.observation

    @property
    def observations(self) -> tuple[Observation, ...]:
        return self.observations_under(lambda start: False)

    def observations_under(self, is_designed: Callable[[datetime], bool]) -> tuple[Observation, ...]:
        """The latest of each fact. `is_designed` says whether a suppression that began at some time is still allowed."""
        latest = dict(self._latest)
        for fact, state in self._states.items():
            starts = state.open_starts
            if fact in DESIGNABLE and starts and all(map(is_designed, starts)):
                latest[fact] = state.latest_if_designed
            elif observation := state.latest:
                latest[fact] = observation
        return tuple(latest[fact] for fact in FACT_LABELS if fact in latest)

    @property
    def outages(self) -> list[UnavailablePeriod]:
        outages = []
        for state in self._states.values():
            outages += state.outages
        return sorted(outages)

    def outages_of(self, fact: Fact) -> list[UnavailablePeriod]:
        return self._states[fact].outages if fact in self._states else []


def _order(judged: tuple[TimelineEntry, bool]) -> tuple[datetime, int]:
    """At one instant a journal keeps its own order. Other good news goes before it, and other bad news after it."""
    entry, is_bad = judged
    if entry.observation.source in ("journal", "activation"):
        return entry.at, 1
    return entry.at, 2 if is_bad else 0


def _latest_of(observations: dict[Unavailability, Observation]) -> Observation:
    return max(observations.values(), key=lambda observation: observation.at or EARLIEST)


class StateTimeline:
    """One of the facts that say whether the alarm is available. It is so only while every switch is off."""

    def __init__(self) -> None:
        self._unanswered: dict[Unavailability, Observation] = {}  # bad news that nothing has answered
        self._doubts: dict[Unavailability, Observation] = {}  # likewise, where the state is unknown
        self._started: dict[Unavailability, datetime] = {}
        self._ended: dict[Unavailability, datetime] = {}
        self._all_ended = EARLIEST
        # Logged starts that only a snapshot has ended. If their end is logged after all, the journal is believed.
        self._ended_by_snapshot: dict[Unavailability, datetime] = {}
        self._good_news: Observation | None = None
        self._past_outages: list[UnavailablePeriod] = []

    @property
    def latest(self) -> Observation | None:
        for bad_news in (self._unanswered, self._doubts):
            if bad_news:
                return _latest_of(bad_news)
        return self._good_news

    @property
    def open_starts(self) -> list[datetime]:
        """When each outage that has not ended began."""
        return list(self._started.values())

    @property
    def latest_if_designed(self) -> Observation:
        """What decides the fact if the design allows every open outage. No design answers a doubt."""
        observation = _latest_of(self._doubts or self._unanswered)
        return observation if self._doubts else observation.model_copy(update={"is_designed": True})

    @property
    def outages(self) -> list[UnavailablePeriod]:
        return [*self._past_outages, *(UnavailablePeriod(start, LATEST) for start in self._started.values())]

    def add(self, entry: TimelineEntry, is_bad: bool) -> None:
        if is_bad:
            self._turn_on(entry)
            return
        if entry.is_transition:
            self._reach_back(entry)
        if entry.is_trusted:
            self._turn_off(entry)

    def _turn_on(self, entry: TimelineEntry) -> None:
        assert entry.switch
        if entry.observation.is_unknown:
            self._doubts[entry.switch] = entry.observation
            return
        switch = entry.switch
        if entry.observation.source == "snapshot" and switch not in self._unanswered and WHOLE_TAG in self._unanswered:
            switch = WHOLE_TAG  # the snapshot shows what the journal logged, so the tag's own end will answer it
        self._unanswered[switch] = entry.observation
        self._ended_by_snapshot.pop(switch, None)
        start = max(entry.since, self._all_ended) if entry.since else entry.at
        self._started.setdefault(switch, start)

    def _reach_back(self, end: TimelineEntry) -> None:
        """A logged end shows that the state had begun, even if no start was logged."""
        assert end.switch
        if end.switch in self._started:
            return
        if start := self._ended_by_snapshot.pop(end.switch, None):
            self._past_outages.append(UnavailablePeriod(start, end.at))
            return
        last_good_news = max(self._ended.get(end.switch, EARLIEST), self._all_ended)
        if last_good_news < end.at:
            self._past_outages.append(UnavailablePeriod(last_good_news, end.at, start_was_lost=True))

    def _turn_off(self, entry: TimelineEntry) -> None:
        source = entry.observation.source
        if entry.switch is None:
            switches = [*self._unanswered, *self._doubts]
            self._all_ended = entry.at
        else:
            switches = [entry.switch, *entry.also_ends]
            self._ended[entry.switch] = entry.at
        if source == "ruling":
            self._ended_by_snapshot.clear()

        # A plain activation or a hint is no news of the state, unless it is what ends a flag or a doubt.
        is_news = entry.switch is None or entry.switch.kind in ("state", "bad value")
        for switch in switches:
            if self._doubts.pop(switch, None):
                is_news = True
            if bad_news := self._unanswered.pop(switch, None):
                is_news = True
                self._past_outages.append(UnavailablePeriod(self._started.pop(switch), entry.at))
                if source == "snapshot" and bad_news.source == "journal":
                    self._ended_by_snapshot[switch] = entry.at
        if is_news:
            self._good_news = entry.observation
