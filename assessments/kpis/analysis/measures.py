"""A console's history measured over one stretch of covered time."""

import heapq
from collections import Counter
from functools import cached_property

import polars as pl

from alarmreg.names import fold
from assessments.kpis.analysis import rates
from assessments.kpis.analysis.alarm_history import NO_PRIORITY, AlarmHistory
from assessments.kpis.analysis.covered_time import CoveredTime
from assessments.kpis.results import Kpis

# These two are in the names of their KPIs, so a philosophy cannot move them.
BUSY_PERIOD = 10
BUSY_HOUR = 30


def p95(column: str) -> pl.Expr:
    """The 95th percentile: the least value that 95% do not exceed. It is never below an interpolated one."""
    return pl.col(column).quantile(0.95, "equiprobable")


class Measures:
    """The part of an `AlarmHistory` that falls in some covered time, and its KPIs."""

    def __init__(self, history: AlarmHistory, covered: CoveredTime) -> None:
        self.history = history
        self.covered = covered

    def starting(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The rows whose `time` is covered."""
        return frame.filter(self.covered.holds(pl.col("time")))

    def reaching(self, frame: pl.DataFrame, start: str = "time") -> pl.DataFrame:
        """The intervals of which any part is covered."""
        return frame.filter(self.covered.reaches(pl.col(start), pl.col("end")))

    @cached_property
    def episodes(self) -> pl.DataFrame:
        return self.starting(self.history.episodes)

    @cached_property
    def annunciations(self) -> pl.DataFrame:
        """The `time` and `priority` of each annunciation, oldest first."""
        return self.covered.slice(self.history.annunciations)

    @cached_property
    def periods(self) -> pl.DataFrame:
        return rates.count_periods(self.annunciations["time"], self.covered, self.history.thresholds)

    @cached_property
    def stale(self) -> pl.DataFrame:
        return self.reaching(self.history.stale)

    @cached_property
    def most_stale_on_a_day(self) -> int:
        return _max_count(rates.stale_by_day(self.stale, self.periods, self.covered, "UTC")["stale_alarms"])

    @cached_property
    def counts(self) -> dict[int, int]:
        """The annunciations of each alarm that has any."""
        runs = self.episodes["alarm"].rle().struct.unnest()
        return dict(zip(runs["value"].to_list(), runs["len"].to_list(), strict=True))

    @cached_property
    def acknowledged(self) -> pl.DataFrame:
        """The episodes, with their `priority` and their `ack_s` where there is one."""
        episodes = self.episodes.with_columns(self.history.priority_of(self.episodes))
        return episodes.join(self.history.acknowledgements, on="row", how="left", maintain_order="left")

    @cached_property
    def ack_p95_s(self) -> dict[str, float]:
        waits = self.acknowledged.drop_nulls("ack_s").group_by("priority").agg(p95("ack_s"))
        return dict(waits.sort("priority").iter_rows())

    @cached_property
    def figures(self) -> Kpis:
        history = self.history
        counts = self.periods["annunciations"]
        periods = len(counts)
        total = self.annunciations.height
        peak = _max_count(counts)
        hours = rates.count_hours(self.periods)
        top_ten = heapq.nlargest(10, self.counts.values())
        return Kpis(
            covered_periods=periods,
            annunciated=total,
            per_10min=_ratio(total, periods),
            per_hour=_ratio(total * rates.PERIODS_AN_HOUR, periods),
            per_day=_ratio(total * rates.PERIODS_A_DAY, periods),
            peak_10min=peak,
            peak_sliding_10min=rates.sliding_peak(self.annunciations["time"], peak),
            periods_over_10_pct=_ratio(100 * _sum(counts > BUSY_PERIOD), periods),
            hours_over_30_pct=_ratio(100 * _sum(hours > BUSY_HOUR), len(hours)),
            floods=_max_count(self.periods["flood"]),
            flood_time_pct=_ratio(100 * self.periods["flood"].count(), periods),
            top10_pct=_ratio(100 * sum(top_ten), total),
            chattering_alarms=self.starting(history.chatter)["alarm"].n_unique(),
            fleeting_alarms=self.starting(history.fleeting)["alarm"].n_unique() if history.has_returns else None,
            stale_alarms=self.stale["alarm"].n_unique() if history.has_returns else None,
            stale_on_a_day=self.most_stale_on_a_day if history.has_returns else None,
            hidden=max(self.covered.slice(history.activation_times).height - total, 0),
            priority_mix=self._priority_mix(),
        )

    def _priority_mix(self) -> dict[str, int]:
        counts = self.annunciations.group_by("priority").len()
        named = counts.group_by(pl.col("priority").cast(pl.String).fill_null(NO_PRIORITY)).agg(pl.col("len").sum())
        spellings: dict[str, str] = {}  # the commonest stands for those that differ only in case
        mix = Counter[str]()
        for name, count in named.sort("len", "priority", descending=[True, False]).iter_rows():
            mix[spellings.setdefault(fold(name), name)] += count
        return dict(mix.most_common())


def _ratio(part: int, whole: int) -> float | None:
    return part / whole if whole else None


def _sum(values: pl.Series) -> int:
    return int(values.sum())


def _max_count(counts: pl.Series) -> int:
    most = counts.max()
    return most if isinstance(most, int) else 0
