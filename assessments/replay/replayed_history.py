"""A console's history as it would have been under a design, from which its KPIs are worked out as usual."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import polars as pl

from alarmreg.register.thresholds import Thresholds
from assessments.kpis.analysis.alarm_history import AlarmHistory
from assessments.kpis.analysis.measures import Measures
from assessments.replay.design import Change
from assessments.replay.engine import replay_episodes
from assessments.replay.journal_index import JournalIndex, is_among


class ChangedAlarms(AlarmHistory):
    """The replayed episodes of some alarms, and the nuisance behaviour that follows from them as usual."""

    def __init__(self, alarms: frozenset[int], episodes: pl.DataFrame, thresholds: Thresholds) -> None:
        self.alarms = alarms
        self.episodes = episodes
        self.thresholds = thresholds

    def without(self, alarms: frozenset[int]) -> "ChangedAlarms":
        if self.alarms.isdisjoint(alarms):
            return self
        return ChangedAlarms(self.alarms - alarms, self.episodes.filter(~is_among(alarms)), self.thresholds)


class ReplayedHistory(AlarmHistory):
    """A logged history in which some alarms have their replayed episodes. Each alarm's stand together and in order."""

    def __init__(self, logged: AlarmHistory, parts: Sequence[ChangedAlarms], annunciations: pl.DataFrame) -> None:
        self.events = logged.events
        self.coverage = logged.coverage
        self.thresholds = logged.thresholds
        self.numbering = logged.numbering
        self.has_returns = logged.has_returns
        self.activation_times = logged.activation_times
        self.annunciations = annunciations
        self.parts = parts
        self._logged = logged

    @cached_property
    def episodes(self) -> pl.DataFrame:
        return self._combined("episodes")

    @cached_property
    def chatter(self) -> pl.DataFrame:
        return self._combined("chatter")

    @cached_property
    def fleeting(self) -> pl.DataFrame:
        return self._combined("fleeting")

    @cached_property
    def stale(self) -> pl.DataFrame:
        return self._combined("stale")

    @cached_property
    def _is_unchanged(self) -> pl.Expr:
        changed: set[int] = set()
        for part in self.parts:
            changed |= part.alarms
        return ~is_among(changed)

    def _combined(self, name: str) -> pl.DataFrame:
        unchanged: pl.DataFrame = getattr(self._logged, name).filter(self._is_unchanged)
        changed: list[pl.DataFrame] = [getattr(part, name) for part in self.parts]
        return pl.concat([unchanged, *changed], rechunk=True)


def replayed(index: JournalIndex, before: Measures, changes: Mapping[int, Change]) -> Measures:
    """The same covered time, with these alarms replayed from their logged episodes and the others as in `before`.

    Only what belongs to these alarms is worked out again, so a plan can afford this after each of its lines.
    """
    logged = index.history
    changed = ChangedAlarms(frozenset(changes), replay_episodes(index, changes), logged.thresholds)
    if isinstance(before.history, ReplayedHistory):
        earlier_parts = [part.without(changed.alarms) for part in before.history.parts]
        annunciations = before.history.annunciations
    else:
        earlier_parts = []
        annunciations = index.annunciations

    priorities = logged.events["priority"].gather(changed.episodes["row"])
    new_rows = changed.episodes.select("time", priorities, "alarm").sort("time")
    annunciations = annunciations.filter(~is_among(changes)).merge_sorted(new_rows, key="time")
    after = Measures(ReplayedHistory(logged, [*earlier_parts, changed], annunciations), before.covered)
    if "figures" in vars(before):  # they have been worked out, and are cached
        _carry_over(before, after, changed)
    return after


def _carry_over(before: Measures, after: Measures, changed: ChangedAlarms) -> None:
    """Give `after` the costly results of `before` that the changed alarms leave as they are."""
    after.counts = dict(before.counts)
    for alarm in changed.alarms:
        after.counts.pop(alarm, None)
    after.counts |= Measures(changed, before.covered).counts
    if changed.stale.is_empty() and changed.alarms.isdisjoint(before.stale["alarm"].to_list()):
        after.stale = before.stale
        after.most_stale_on_a_day = before.most_stale_on_a_day
