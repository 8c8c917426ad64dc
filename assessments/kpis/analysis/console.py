"""Everything that is shown of one console over one range."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD, Journal
from alarmreg.journal.timezones import local_times
from alarmreg.names import NO_ALIASES, AlarmKey
from alarmreg.register.thresholds import Thresholds
from assessments.kpis.analysis import alarms, correlated_pairs, delays, floods, rates, suppression
from assessments.kpis.analysis.alarm_history import AlarmHistory
from assessments.kpis.analysis.covered_time import TIME, period_start
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.analysis.window import DEFAULT_THRESHOLDS
from assessments.kpis.results import Closure, Kpis


class MonthKpis(NamedTuple):
    first_day: date
    figures: Kpis


class Analysis:
    """The KPIs and lists of one console over one range.

    The range is the covered time inside `within`, whose ends are taken back to the start of their periods.
    Events before it give the state in which it begins, and events after it show how its states and episodes ended.
    `registered` names alarms that the journal may never mention, so that a whole tag's events reach them too.

    Nothing is worked out until it is asked for. Frames name an alarm by `tag` and canonical `condition`; their times
    are in UTC unless a time zone is given; and null means that the journal cannot tell.
    """

    def __init__(
        self,
        journal: Journal,
        *,
        within: Span | None = None,
        thresholds: Thresholds = DEFAULT_THRESHOLDS,
        aliases: Mapping[str, str] = NO_ALIASES,
        registered: Iterable[AlarmKey] = (),
        closures: Sequence[Closure] = (),
    ) -> None:
        self._history = AlarmHistory(journal, thresholds, aliases, registered, closures)
        covered = self._history.coverage
        if within:
            covered = covered.inside(Span(period_start(within.start), period_start(within.end)))
        self.measures = Measures(self._history, covered)
        self._named = self._history.numbering.named

    @property
    def coverage(self) -> tuple[Span, ...]:
        return self.measures.covered.spans

    @property
    def figures(self) -> Kpis:
        return self.measures.figures

    @property
    def ack_p95_s(self) -> dict[str, float]:
        """The 95th percentile of the time to acknowledge, by the journal's name for the priority."""
        return self.measures.ack_p95_s

    def trend(self, timezone: str = "UTC") -> list[MonthKpis]:
        """The KPIs of each calendar month that has covered time."""
        time = pl.col("time")
        month = local_times(self.measures.periods["time"], ZoneInfo(timezone)).dt.date().dt.month_start()
        months = self.measures.periods.group_by(month).agg(start=time.min(), end=time.max() + PERIOD).sort("time")
        trend = []
        for first_day, start, end in months.iter_rows():
            covered = self.measures.covered.inside(Span(start, end))
            trend.append(MonthKpis(first_day, Measures(self._history, covered).figures))
        return trend

    def rate(self, step: rates.Step, timezone: str = "UTC") -> pl.DataFrame:
        """The alarm rate at each step.

        `time`, `covered_periods`, `annunciations`, `per_hour`, `peak_10min`, `flood_periods`. A gap has nulls.
        """
        return rates.series(self.measures.periods, step, timezone)

    def days(self, timezone: str = "UTC") -> pl.DataFrame:
        """The daily rate with the date as `day`, and each day's `stale_alarms`."""
        measures = self.measures
        stale = rates.stale_by_day(measures.stale, measures.periods, measures.covered, timezone)
        rate = self.rate("1d", timezone)
        days = rate.select(local_times(rate["time"], ZoneInfo(timezone)).dt.date().alias("day"), pl.exclude("time"))
        if not self._history.has_returns:
            stale = stale.clear()
        return days.join(stale, on="day", how="left", maintain_order="left")

    @cached_property
    def alarms(self) -> pl.DataFrame:
        """Each alarm that was active or unavailable, the most frequent first.

        Load: `annunciations`, `share_pct`, `cumulative_pct`, the latest `priority`, `ack_median_s`, `ack_p95_s`.
        Nuisance: `chatter_index`, `times_chattering`, `times_fleeting`.
        Audit: `activations`, `active_pct`, `times_stale`, `times_shelved`, `shelved_pct`, `times_out_of_service`,
        `out_of_service_pct`; and beside these `times_suppressed`, `suppressed_pct`.
        """
        table = alarms.table(self.measures, self._hidden_states)
        true_alarms = self._history.numbering.true_alarms
        return self._named(table.join(true_alarms, on="alarm", how="semi", maintain_order="left"))

    @cached_property
    def chattering(self) -> pl.DataFrame:
        """For each alarm, the `times` that an annunciation completed a burst, and the `first` and `last` of them."""
        return self._named(alarms.count_occurrences(self.measures.starting(self._history.chatter)))

    @cached_property
    def fleeting(self) -> pl.DataFrame:
        """For each alarm, the `times` that it was fleeting, and the `first` and `last` of them."""
        return self._named(alarms.count_occurrences(self.measures.starting(self._history.fleeting)))

    @cached_property
    def stale(self) -> pl.DataFrame:
        """Each stale episode, the longest first: `start`, `end`, `returned`, `uncertain` (across a gap), `duration_h`."""
        return self._named(alarms.stale(self.measures))

    @cached_property
    def possibly_stale(self) -> pl.DataFrame:
        """Alarms that may have stood while their events were lost: the `reason`, and the `start`."""
        return self._named(alarms.possibly_stale(self.measures))

    @cached_property
    def standing(self) -> pl.DataFrame:
        """Alarms that are active as the range ends: `start`, `uncertain`, `duration_h`."""
        return self._named(alarms.standing(self.measures))

    @cached_property
    def hidden_states(self) -> pl.DataFrame:
        """Each time that an alarm was shelved, suppressed or out of service.

        `state`, `start`, `end`, `start_logged`, `end_logged`, `whole_tag`, `duration_h`. A null time lies beyond the journal.
        """
        return self._named(self._hidden_states)

    @cached_property
    def still_hidden(self) -> pl.DataFrame:
        """Those of `hidden_states` that last as the range ends."""
        end = pl.lit(self.coverage[-1].end if self.coverage else None, TIME)
        return self.hidden_states.filter((pl.col("end") >= end).fill_null(True))

    @property
    def shelved(self) -> pl.DataFrame:
        return self.still_hidden.filter(state="shelved")

    @cached_property
    def floods(self) -> pl.DataFrame:
        """One row for each flood.

        `flood` (from 1), `start`, `end`, `annunciations`, `peak_10min`, `first_10min` and its `eemua` reading.

        The alarm named is the first out, and `first_out` is its time.
        """
        return self._named(floods.table(self.measures))

    def sequence(self, flood: Span) -> pl.DataFrame:
        """The alarms in the order in which they first came: `time`, `priority`, `annunciations`, `after_s`."""
        return self._named(floods.sequence(self.measures, flood))

    @cached_property
    def pairs(self) -> pl.DataFrame:
        """Alarms that nearly always come together: `other_tag`, `other_condition`, `times`, `share_pct`."""
        found = correlated_pairs.correlated_pairs(self.measures.episodes)
        others = self._named(found.select(alarm="other")).select(pl.all().name.prefix("other_"))
        return self._named(pl.concat([others, found.drop("other")], how="horizontal"))

    def episodes(self, alarm: AlarmKey) -> pl.DataFrame:
        """One alarm's episodes.

        `time`, `end`, `returned`, `uncertain`, `priority`, `ack_s`, `length_s`. An open one ends with coverage.
        """
        return alarms.episodes(self.measures, self._history.numbering.number(alarm))

    def replay(self, alarm: AlarmKey, delays_s: Iterable[float] = delays.DELAYS_S) -> list[delays.DelayEffect]:
        """What an on-delay or an off-delay of each length would have saved on one alarm."""
        return delays.delay_effects(self.measures, self._history.numbering.number(alarm), delays_s)

    @cached_property
    def _hidden_states(self) -> pl.DataFrame:
        return suppression.intervals(self.measures)
