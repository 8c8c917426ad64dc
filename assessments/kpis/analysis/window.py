"""The window that verdicts look at, and how each alarm behaved in it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import polars as pl

from alarmreg.journal.events import PERIOD, Journal, Span
from alarmreg.names import NO_ALIASES, AlarmKey
from alarmreg.register.thresholds import Thresholds
from assessments.kpis.analysis.alarm_history import AlarmHistory
from assessments.kpis.analysis.covered_time import EARLIEST, CoveredTime, period_start
from assessments.kpis.analysis.measures import Measures
from assessments.kpis.results import AlarmStats, Closure, ConsoleMeasurement, Exclusion, Silence, Window

DEFAULT_THRESHOLDS = Thresholds()


class WindowSpans(NamedTuple):
    """The covered time that verdicts rest on."""

    spans: tuple[Span, ...] = ()  # within the reach: only this can earn a credit
    filled: tuple[Span, ...] = ()  # the same, with older time if the reach leaves too little: this can lose one
    silences: tuple[Silence, ...] = ()  # left out of both


def verdict_window(
    coverage: Iterable[Span],
    *,
    until: datetime,
    window_days: float = 30,
    reach_days: float = 90,
    exclusions: Sequence[Exclusion] = (),
) -> tuple[Span, ...]:
    """The most recent `window_days` of covered time. A console's exclusion takes out the periods wholly inside it."""
    return choose_window(coverage, until, window_days, reach_days, exclusions).spans


def choose_window(
    coverage: Iterable[Span],
    until: datetime,
    window_days: float,
    reach_days: float,
    exclusions: Sequence[Exclusion] = (),
    silences: Sequence[Silence] = (),
) -> WindowSpans:
    holes = [span for span, alarm in exclusions if alarm is None]
    holes += [Span(silence.start, silence.end) for silence in silences]
    covered = CoveredTime(coverage).inside(Span(EARLIEST, period_start(until))).without(map(_whole_periods, holes))
    filled = covered.last(_in_periods(window_days))
    if filled.extent is None:
        return WindowSpans(silences=tuple(silences))
    start, end = filled.extent
    within_reach = filled.inside(Span(end - _in_periods(reach_days), end))
    since_its_start = [silence for silence in silences if silence.end > start]
    return WindowSpans(within_reach.spans, filled.spans, tuple(since_its_start))


def measure_window(
    journal: Journal,
    chosen: WindowSpans,
    *,
    until: datetime,
    thresholds: Thresholds = DEFAULT_THRESHOLDS,
    aliases: Mapping[str, str] = NO_ALIASES,
    exclusions: Sequence[Exclusion] = (),
    closures: Sequence[Closure] = (),
) -> ConsoleMeasurement:
    """The console's figures, and how much of a nuisance each alarm was. Its availability is for the observations.

    Events from `until` on are ignored. The keys of exclusions and closures are canonical.
    """
    until = until.astimezone(UTC)
    coverage = CoveredTime(journal.coverage).inside(Span(EARLIEST, period_start(until))).spans
    known = Journal(journal.events.filter(pl.col("time") < until), coverage)
    closures = [closure for closure in closures if closure.time < until]
    history = AlarmHistory(known, thresholds, aliases, (alarm for _, alarm in exclusions if alarm), closures)
    conducts = _conducts(history, CoveredTime(chosen.filled), exclusions)
    silent = AlarmStats()
    alarms = {key: conduct for key, conduct in conducts.items() if conduct != silent}
    return ConsoleMeasurement(window=_window(history, chosen), alarms=alarms)


def _window(history: AlarmHistory, chosen: WindowSpans) -> Window | None:
    covered = CoveredTime(chosen.spans)
    if covered.extent is None:
        return None
    measures = Measures(history, covered)
    is_filled = chosen.filled != chosen.spans
    return Window(
        start=covered.extent.start,
        end=covered.extent.end,
        midpoint=covered.last(covered.length / 2).spans[0].start,
        figures=measures.figures,
        filled_figures=Measures(history, CoveredTime(chosen.filled)).figures if is_filled else None,
        ack_p95_s=measures.ack_p95_s,
        silences=chosen.silences,
    )


def _conducts(
    history: AlarmHistory, window: CoveredTime, exclusions: Sequence[Exclusion]
) -> dict[AlarmKey, AlarmStats]:
    numbering = history.numbering
    excluded = defaultdict(list)
    for span, alarm in exclusions:
        excluded[numbering.number(alarm) if alarm else None].append(span)
    window = window.without(excluded.pop(None, []))
    own = {alarm: left for alarm, spans in excluded.items() if (left := window.without(spans)).length < window.length}

    parts = [_behaviour(history, window, ~pl.col("alarm").is_in(list(own)))]
    parts += [_behaviour(history, left, pl.col("alarm") == alarm) for alarm, left in own.items()]
    table = pl.concat(parts).sort("alarm")
    fields = table.drop("alarm")
    # Alarms that behaved alike share one object, which is then cached and read back only once.
    conducts = {
        row: AlarmStats(**{name: value for name, value in zip(fields.columns, row, strict=True) if value is not None})
        for row in set(fields.iter_rows())
    }
    keys = map(AlarmKey._make, numbering.named(table.select("alarm")).iter_rows())
    return {key: conducts[row] for key, row in zip(keys, fields.iter_rows(), strict=True)}


def _behaviour(history: AlarmHistory, covered: CoveredTime, chosen: pl.Expr) -> pl.DataFrame:
    """The part of the chosen alarms' conduct that is counted over covered time."""
    measures = Measures(history, covered)
    parts = [
        measures.starting(history.episodes.filter(chosen)).group_by("alarm").len("annunciations"),
        measures.starting(history.chatter.filter(chosen)).select("alarm", chattered=True).unique(),
        measures.starting(history.fleeting.filter(chosen)).group_by("alarm").len("times_fleeting"),
        measures.reaching(history.stale.filter(chosen)).group_by("alarm").len("times_stale"),
        measures.reaching(history.possibly_stale.filter(chosen)).select("alarm", possibly_stale=True).unique(),
    ]
    return pl.concat([history.numbering.names.filter(chosen).select("alarm"), *parts], how="align_left")


def _whole_periods(span: Span) -> Span:
    start = period_start(span.start)
    return Span(start if start == span.start else start + PERIOD, period_start(span.end))


def _in_periods(days: float) -> timedelta:
    return timedelta(days=days) // PERIOD * PERIOD
