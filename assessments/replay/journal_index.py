"""A console's logged history, with quick ways from a name to an alarm's number and from that to its episodes."""

from collections.abc import Collection, Mapping
from functools import cached_property

import polars as pl

from alarmreg.names import AlarmKey
from assessments.kpis.analysis.alarm_history import AlarmHistory
from assessments.replay.design import Change

FEW_ALARMS = 8  # up to so many, slices are quicker than a filter


class JournalIndex:
    """The alarms of one `AlarmHistory`, by name and by number."""

    def __init__(self, history: AlarmHistory, aliases: Mapping[str, str]) -> None:
        self.history = history
        self.aliases = aliases

    @cached_property
    def keys(self) -> list[AlarmKey]:
        """Each alarm's name, at the index of its number."""
        names = self.history.numbering.names
        return list(map(AlarmKey, names["tag"].to_list(), names["condition"].to_list()))

    @cached_property
    def numbers(self) -> dict[AlarmKey, int]:
        return {key: number for number, key in enumerate(self.keys)}

    @cached_property
    def annunciations(self) -> pl.DataFrame:
        """`AlarmHistory.annunciations`, each with its `alarm`."""
        episodes = self.history.episodes
        alarm_of_row = pl.zeros(self.history.events.height, pl.UInt32, eager=True).alias("alarm")
        alarm_of_row.scatter(episodes["row"], episodes["alarm"])
        return self.history.annunciations.with_columns(alarm_of_row.filter(self.history.annunciated))

    def trigger_of(self, change: Change) -> int | None:
        """The number of a change's trigger. None if it has none, or one that the journal lacks."""
        trigger = change.trigger(self.aliases)
        return self.numbers.get(trigger) if trigger else None

    def episodes_of(self, alarms: Collection[int]) -> pl.DataFrame:
        """The logged episodes of these alarms, ordered by alarm."""
        episodes = self.history.episodes
        if len(alarms) > FEW_ALARMS:
            return episodes.filter(is_among(alarms))
        parts = [episodes.clear()]
        for alarm in sorted(alarms):
            first = episodes["alarm"].search_sorted(alarm, side="left")
            past_last = episodes["alarm"].search_sorted(alarm, side="right")
            parts.append(episodes[first:past_last])
        return pl.concat(parts, rechunk=True)


def is_among(alarms: Collection[int]) -> pl.Expr:
    """Whether a row's `alarm` is one of these."""
    if len(alarms) == 1:
        return pl.col("alarm") == next(iter(alarms))
    return pl.col("alarm").is_in(pl.Series(list(alarms), dtype=pl.UInt32).implode())
