"""The window that verdicts look at, and how each alarm behaved in it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import polars as pl

from alarmreg.common.spans import Span
from alarmreg.journal.events import PERIOD, Journal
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
    """The window's covered time, with the console's exclusions and its silences taken out."""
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
    """The console's KPIs, and how much of a nuisance each alarm was. Its availability is for the observations.

    Events from `until` on are ignored. The keys of exclusions and closures are canonical.
    """
    until = until.astimezone(UTC)
    coverage = CoveredTime(journal.coverage).inside(Span(EARLIEST, period_start(until))).spans
    known = Journal(journal.events.filter(pl.col("time") < until), coverage)
    closures = [closure for closure in closures if closure.time < until]
    excluded_alarms = [alarm for _, alarm in exclusions if alarm]
    history = AlarmHistory(known, thresholds, aliases, excluded_alarms, closures)
    stats_by_alarm = _alarm_stats(history, CoveredTime(chosen.filled), exclusions)
    silent = AlarmStats()
    alarms = {key: stats for key, stats in stats_by_alarm.items() if stats != silent}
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


def _alarm_stats(
    history: AlarmHistory, window: CoveredTime, exclusions: Sequence[Exclusion]
) -> dict[AlarmKey, AlarmStats]:
    """How each alarm behaved in the window, less the time that is excluded for the console or for that alarm."""
    numbering = history.numbering
    excluded = defaultdict(list)
    for span, alarm in exclusions:
        excluded[numbering.number(alarm) if alarm else None].append(span)
    window = window.without(excluded.pop(None, []))

    own_windows = {}
    for number, spans in excluded.items():
        own_window = window.without(spans)
        if own_window.length < window.length:
            own_windows[number] = own_window

    parts = [_count_nuisances(history, window, ~pl.col("alarm").is_in(list(own_windows)))]
    for number, own_window in own_windows.items():
        parts.append(_count_nuisances(history, own_window, pl.col("alarm") == number))
    table = pl.concat(parts).sort("alarm")
    counts = table.drop("alarm")

    # Alarms that behaved alike share one object, which is then cached and read back only once.
    shared = {row: _as_stats(counts.columns, row) for row in set(counts.iter_rows())}
    keys = map(AlarmKey._make, numbering.named(table.select("alarm")).iter_rows())
    rows = counts.iter_rows()
    return {key: shared[row] for key, row in zip(keys, rows, strict=True)}


def _as_stats(names: Sequence[str], values: Sequence[Any]) -> AlarmStats:
    """One row of counts as `AlarmStats`. A null leaves its field at the default."""
    fields = {}
    for name, value in zip(names, values, strict=True):
        if value is not None:
            fields[name] = value
    return AlarmStats(**fields)


def _count_nuisances(history: AlarmHistory, covered: CoveredTime, chosen: pl.Expr) -> pl.DataFrame:
    """Those of the chosen alarms' `AlarmStats` that are counted over covered time."""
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
    """The periods that lie wholly inside a span."""
    start = period_start(span.start)
    return Span(start if start == span.start else start + PERIOD, period_start(span.end))


def _in_periods(days: float) -> timedelta:
    """So many days, rounded down to whole periods."""
    return timedelta(days=days) // PERIOD * PERIOD
