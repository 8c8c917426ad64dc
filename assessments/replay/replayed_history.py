"""A console's history as it would have been under a design, from which its KPIs are worked out as usual."""

from collections.abc import Collection, Mapping

import polars as pl

from assessments.kpis.analysis.alarm_history import AlarmHistory
from assessments.kpis.analysis.measures import Measures
from assessments.replay.design import Change
from assessments.replay.engine import replay_episodes
from assessments.replay.journal_index import JournalIndex, is_among


class ReplayedHistory(AlarmHistory):
    """A history with other episodes in place of the logged ones. Each alarm's stand together and in order."""

    def __init__(self, original: AlarmHistory, episodes: pl.DataFrame) -> None:
        self.events = original.events
        self.coverage = original.coverage
        self.thresholds = original.thresholds
        self.numbering = original.numbering
        self.has_returns = original.has_returns
        self.activation_times = original.activation_times
        self.episodes = episodes


def replayed(index: JournalIndex, before: Measures, changes: Mapping[int, Change]) -> Measures:
    """The same covered time, with these alarms replayed from their logged episodes and the others as in `before`.

    Only what belongs to the changed alarms is worked out again, so a plan can afford this after each of its lines.
    """
    old = before.history
    changed = ReplayedHistory(old, replay_episodes(index, changes))
    new = ReplayedHistory(old, _replacing(old.episodes, changes, changed.episodes))
    new.chatter = _replacing(old.chatter, changes, changed.chatter)
    new.fleeting = _replacing(old.fleeting, changes, changed.fleeting)
    new.stale = _replacing(old.stale, changes, changed.stale)
    new.annunciations = _annunciations(old, changes, changed.episodes)
    return Measures(new, before.covered)


def _replacing(frame: pl.DataFrame, alarms: Collection[int], new_rows: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([frame.filter(~is_among(alarms)), new_rows], rechunk=True)


def _annunciations(old: AlarmHistory, alarms: Collection[int], episodes: pl.DataFrame) -> pl.DataFrame:
    """`AlarmHistory.annunciations` after a change. Each keeps its `alarm`, so that the next change can find its own."""
    annunciations = old.annunciations
    if "alarm" not in annunciations.columns:
        annunciations = annunciations.with_columns(old.episodes.select("alarm", "row").sort("row")["alarm"])
    new_rows = episodes.select("time", old.events["priority"].gather(episodes["row"]), "alarm").sort("time")
    return annunciations.filter(~is_among(alarms)).merge_sorted(new_rows, key="time")
