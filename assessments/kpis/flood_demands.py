"""Which of an alarm's annunciations in the last year came during a flood, and what else annunciated with each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from functools import cached_property, partial
from typing import NamedTuple

import polars as pl
from dateutil.relativedelta import relativedelta

from alarmreg.common.spans import Span
from alarmreg.journal import store
from alarmreg.journal.events import PERIOD, Journal
from alarmreg.journal.manifest import month_of
from alarmreg.journal.models import Ledger
from alarmreg.journal.name_splits import split_versions
from alarmreg.names import AlarmKey
from assessments.kpis.analysis.alarm_history import AlarmHistory
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.results import Exclusion, YearOfDemands
from assessments.kpis.windows import ConsoleJournal

MAX_LISTED = 12  # of an alarm's latest annunciations
MAX_NAMED = 10  # of the alarms that came with one


class Companion(NamedTuple):
    """Another alarm that annunciated within ten minutes of a demand."""

    alarm: str
    annunciations: int
    first_after_s: float  # negative if it came first


class Demand(NamedTuple):
    """One annunciation of an alarm, with what else the operator was given from ten minutes before until ten after."""

    at: datetime
    in_flood: bool
    other_annunciations: int
    other_alarms: int
    loudest: list[Companion]

    @property
    def unnamed_alarms(self) -> int:
        return self.other_alarms - len(self.loudest)


class FloodDemands:
    """A console's annunciations over its last year. Each month is cached alone, so a year is never in memory at once."""

    def __init__(self, journal: ConsoleJournal, exclusions: Sequence[Exclusion]) -> None:
        self.journal = journal
        self.policy = journal.policy
        self.exclusions = [exclusion for exclusion in exclusions if exclusion.alarm]

    def of(self, key: AlarmKey) -> YearOfDemands:
        annunciations, in_floods = self._counts.get(key, (0, 0))
        return YearOfDemands(annunciations=annunciations, in_floods=in_floods)

    def latest(self, key: AlarmKey) -> list[Demand]:
        """The alarm's latest annunciations, the newest first."""
        return self.journal.cache.recall(("demands", key, self._inputs), partial(self._latest, key))

    @cached_property
    def _counts(self) -> dict[tuple[str, str], tuple[int, int]]:
        return self.journal.cache.recall(("demand counts", self._inputs), self._add_up_months)

    @property
    def _inputs(self) -> object:
        return self.journal.window_cache_key, self.exclusions

    def _add_up_months(self) -> dict[tuple[str, str], tuple[int, int]]:
        annunciations = Counter[tuple[str, str]]()
        in_floods = Counter[tuple[str, str]]()
        for covered in self._months():
            for tag, condition, count, flooded in self._counts_in(covered).iter_rows():
                annunciations[tag, condition] += count
                in_floods[tag, condition] += flooded
        return {key: (count, in_floods[key]) for key, count in annunciations.items()}

    def _months(self) -> Iterator[CoveredTime]:
        """The year's covered time, a UTC month at a time, the newest first."""
        year = CoveredTime(self.journal.last_year.spans)
        if year.extent is None:
            return
        start = datetime(year.extent.end.year, year.extent.end.month, 1, tzinfo=UTC)
        while start + relativedelta(months=1) > year.extent.start:
            covered = year.inside(Span(start, start + relativedelta(months=1)))
            if covered.spans:
                yield covered
            start -= relativedelta(months=1)

    def _counts_in(self, covered: CoveredTime) -> pl.DataFrame:
        def count() -> pl.DataFrame:
            annunciations = self._annunciations(covered).filter(~pl.col("is_excluded"))
            return annunciations.group_by("tag", "condition").agg(pl.len(), pl.col("in_flood").sum())

        month = month_of(covered.spans[0].start)
        policy = self.policy
        name = ("month of demands", month, policy.thresholds, policy.condition_aliases, policy.log_only_priorities)
        exclusions = [exclusion for exclusion in self.exclusions if covered.inside(exclusion.span).spans]
        source = (self._ledger.manifest.sources_until(month), self._splits, covered.spans, exclusions)
        return self.journal.cache.recall(name, count, source=source)

    @cached_property
    def _ledger(self) -> Ledger:
        return Ledger.objects.get(console=self.journal.console)

    @cached_property
    def _splits(self) -> list[str]:
        return split_versions(self.journal.console.site_id)

    def _annunciations(self, covered: CoveredTime) -> pl.DataFrame:
        """Each one's `tag`, `condition` and `time`, whether it came `in_flood`, and whether a ruling leaves it out."""
        month = Span(covered.spans[0].start, covered.spans[-1].end)
        loaded = store.load(self.journal.console, month, log_only=self.policy.log_only_priorities)
        known = Journal(loaded.events.filter(pl.col("time") < self.journal.until), loaded.coverage)
        history = AlarmHistory(known, self.policy.thresholds, self.policy.condition_aliases, (), ())
        measures = Measures(history, covered)
        flood_periods = measures.periods.drop_nulls("flood")["time"]
        is_excluded = pl.lit(False)
        for span, alarm in self.exclusions:
            if alarm:
                is_excluded |= _is_of(alarm) & pl.col("time").is_between(*span, closed="left")
        return history.numbering.named(measures.episodes.select("alarm", "time")).select(
            "tag",
            "condition",
            "time",
            in_flood=pl.col("time").dt.truncate(PERIOD).is_in(flood_periods.implode()),
            is_excluded=is_excluded,
        )

    def _latest(self, key: AlarmKey) -> list[Demand]:
        demands: list[Demand] = []
        for covered in self._months():
            if len(demands) == MAX_LISTED:
                break
            if self._counts_in(covered).filter(_is_of(key)).is_empty():
                continue
            annunciations = self._annunciations(covered)
            own = annunciations.filter(_is_of(key), ~pl.col("is_excluded")).sort("time", descending=True)
            others = annunciations.filter(~_is_of(key))
            for at, in_flood in own.head(MAX_LISTED - len(demands)).select("time", "in_flood").iter_rows():
                demands.append(_demand(at, in_flood, others))
        return demands


def _is_of(key: AlarmKey) -> pl.Expr:
    return (pl.col("tag") == key.tag) & (pl.col("condition") == key.condition)


def _demand(at: datetime, in_flood: bool, others: pl.DataFrame) -> Demand:
    near = others.filter(pl.col("time").is_between(at - PERIOD, at + PERIOD))
    by_alarm = near.group_by("tag", "condition").agg(count=pl.len(), first=pl.col("time").min())
    loudest = by_alarm.sort("count", "first", "tag", descending=[True, False, False]).head(MAX_NAMED)
    companions = []
    for tag, condition, count, first in loudest.iter_rows():
        companions.append(Companion(f"{tag} {condition}".strip(), count, (first - at).total_seconds()))
    return Demand(at, in_flood, near.height, by_alarm.height, companions)
