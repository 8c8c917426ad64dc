"""The stretch of journal from which work is chosen, and an `Offer` of work on one of its alarms."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import polars as pl

from alarmreg.common.formatting import pluralize_count
from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD
from alarmreg.names import AlarmKey
from alarmreg.register.policy import Policy
from assessments.kpis.analysis.measures import Measures
from assessments.replay.design import Change
from assessments.replay.engine import replay_episodes
from assessments.replay.guard import Guard
from assessments.replay.journal_index import JournalIndex, is_among
from assessments.replay.planning.options import PlanOptions, Work

Modes = Mapping[str, Sequence[Span]]  # the time spent in each operating mode, by a name to show

DAY = timedelta(days=1)
MIN_SLICES = 12
MAX_SLICES = 60
NEARLY_ALL = 0.99  # of the greatest saving: the shortest setting that gives this much is chosen
CANDIDATES_A_LINE = 3


@dataclass(frozen=True, eq=False)
class Offer:
    """Work that could be a line of the plan."""

    work: Work
    alarm: int
    change: Change
    evidence: str
    relies_on: int | None = None  # an alarm that must go on annunciating: the trigger, or the duplicate that is kept
    is_fixed: bool = False


@dataclass(frozen=True)
class Evidence:
    """What the planner may look at. Nothing after the end of its covered time bears on an offer."""

    index: JournalIndex
    measures: Measures
    options: PlanOptions
    policy: Policy
    guard: Guard
    modes: Modes

    @cached_property
    def slice_length(self) -> timedelta:
        """The unit in which a saving is judged to be spread out: a day, unless the range is very short or very long."""
        length = self.measures.covered.length
        return max(min(DAY, length / MIN_SLICES), length / MAX_SLICES, PERIOD)

    @property
    def slices(self) -> int:
        return math.ceil(self.measures.covered.length / self.slice_length)

    @cached_property
    def episodes(self) -> pl.DataFrame:
        """The episodes of the range, each with the number of its `slice`. One that ends after the range is open."""
        covered = self.measures.covered
        assert covered.extent
        ends_later = (pl.col("end") > covered.extent.end).fill_null(False)
        covered_so_far = covered.clock(pl.col("time")).dt.total_microseconds()
        return self.measures.episodes.with_columns(
            end=pl.when(ends_later).then(covered.extent.end).otherwise("end"),
            returned=pl.col("returned") & ~ends_later,
            slice=(covered_so_far // (self.slice_length // timedelta(microseconds=1))).cast(pl.UInt32),
        )

    @property
    def counts(self) -> dict[int, int]:
        """Each alarm's annunciations."""
        return self.measures.counts

    @property
    def shortlist_length(self) -> int:
        return CANDIDATES_A_LINE * self.options.most_lines + len(self.options.struck) + 20

    @cached_property
    def removable(self) -> list[int]:
        """The unprotected alarms that annunciate most, overall or in floods."""
        floods = self.measures.periods.drop_nulls("flood")["time"]
        in_floods = pl.col("time").dt.truncate(PERIOD).is_in(floods.implode())
        counts = self.episodes.group_by("alarm").agg(overall=pl.len(), in_floods=in_floods.sum())
        alarms: set[int] = set()
        for column in ("overall", "in_floods"):
            alarms.update(counts.sort(column, "alarm", descending=[True, False])["alarm"].head(self.shortlist_length))
        return [alarm for alarm in sorted(alarms) if not self.is_protected(alarm)]

    def key(self, alarm: int) -> AlarmKey:
        return self.index.keys[alarm]

    def is_protected(self, alarm: int) -> bool:
        return self.guard.protects(self.key(alarm))

    def change(self, alarm: int, **settings: object) -> Change:
        return Change.model_validate(self.key(alarm)._asdict() | settings)

    def episodes_of(self, alarms: Collection[int]) -> pl.DataFrame:
        return self.episodes.filter(is_among(alarms))

    def saved_by(self, changes: Mapping[int, Change]) -> pl.DataFrame:
        """The episodes that would not have annunciated under these changes."""
        left = replay_episodes(self.index, changes)["row"]
        return self.episodes_of(changes).filter(~pl.col("row").is_in(left.implode()))

    @cached_property
    def priorities(self) -> dict[int, str]:
        """The journal's priority for each alarm's latest annunciation."""
        latest = self.episodes.filter(pl.col("alarm").ne_missing(pl.col("alarm").shift(-1)))
        return dict(zip(latest["alarm"].to_list(), self.index.history.priority_of(latest).to_list(), strict=True))

    def outranks(self, alarm: int, other: int) -> bool:
        """Whether the first alarm is known to have the higher priority."""
        rank = self.policy.rank(self.priorities[alarm])
        other_rank = self.policy.rank(self.priorities[other])
        return rank is not None and other_rank is not None and rank > other_rank

    def times(self, alarm: int) -> str:
        """How often the alarm annunciated, such as "12 times"."""
        return pluralize_count(self.counts[alarm], "time")
