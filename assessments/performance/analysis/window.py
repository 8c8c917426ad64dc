"""The window that verdicts look at, and how each alarm behaved in it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta

import polars as pl

from alarmreg.journal.events import EVERY_CONDITION, PERIOD, Journal, Span
from alarmreg.names import NO_ALIASES, AlarmKey
from alarmreg.register.thresholds import Thresholds
from assessments.performance.analysis.covered import EARLIEST, Covered, period_start
from assessments.performance.analysis.doubts import with_doubts
from assessments.performance.analysis.hiding import NAMED_STATE
from assessments.performance.analysis.history import IS_ALARM, History
from assessments.performance.analysis.measures import Measures
from assessments.performance.evidence import Closure, Conduct, ConsoleEvidence, Exclusion, Window

DEFAULT_THRESHOLDS = Thresholds()


def verdict_window(
    coverage: Iterable[Span],
    *,
    until: datetime,
    window_days: float = 30,
    reach_days: float = 90,
    exclusions: Sequence[Exclusion] = (),
) -> tuple[Span, ...]:
    """The most recent `window_days` of covered time. A console's exclusion takes out the periods wholly inside it."""
    covered = Covered(coverage).inside(Span(EARLIEST, period_start(until)))
    covered = covered.without(_whole_periods(span) for span, alarm in exclusions if alarm is None)
    if extent := covered.extent:
        covered = covered.inside(Span(extent.end - _in_periods(reach_days), extent.end))
    return covered.last(_in_periods(window_days)).spans


def console_evidence(
    journal: Journal,
    *,
    until: datetime,
    thresholds: Thresholds = DEFAULT_THRESHOLDS,
    aliases: Mapping[str, str] = NO_ALIASES,
    window_days: float = 30,
    reach_days: float = 90,
    exclusions: Sequence[Exclusion] = (),
    closures: Sequence[Closure] = (),
) -> ConsoleEvidence:
    """What the journal showed just before `until`. The keys of exclusions and closures are canonical."""
    until = until.astimezone(UTC)
    coverage = Covered(journal.coverage).inside(Span(EARLIEST, period_start(until))).spans
    known = Journal(journal.events.filter(pl.col("time") < until), coverage)
    closures = [closure for closure in closures if closure.time < until]
    history = History(known, thresholds, aliases, (alarm for _, alarm in exclusions if alarm), closures)
    spans = verdict_window(coverage, until=until, window_days=window_days, reach_days=reach_days, exclusions=exclusions)
    measures = Measures(history, Covered(spans))

    conducts = with_doubts(_conducts(history, measures.covered, exclusions), known.events, aliases, closures)
    silent = Conduct()
    tags = {key.tag: one for key, one in conducts.items() if key.condition == EVERY_CONDITION and one != silent}
    alarms = {key: one for key, one in conducts.items() if one != tags.get(key.tag, silent)}
    window = None
    if extent := measures.covered.extent:
        window = Window(start=extent.start, end=extent.end, figures=measures.figures, ack_p95_s=measures.ack_p95_s)
    return ConsoleEvidence(window=window, alarms=alarms, hidden_tags=tags)


def _conducts(history: History, window: Covered, exclusions: Sequence[Exclusion]) -> dict[AlarmKey, Conduct]:
    numbering = history.numbering
    excluded = defaultdict(list)
    for span, alarm in exclusions:
        excluded[numbering.number(alarm) if alarm else None].append(span)
    window = window.without(excluded.pop(None, []))
    own = {alarm: left for alarm, spans in excluded.items() if (left := window.without(spans)).length < window.length}

    parts = [_behaviour(history, window, ~pl.col("alarm").is_in(list(own)))]
    parts += [_behaviour(history, left, pl.col("alarm") == alarm) for alarm, left in own.items()]
    table = pl.concat(parts).join(_last_word(history), on="alarm").sort("alarm")
    fields = table.drop("alarm")
    # Alarms that behaved alike share one object, which is then cached and read back only once.
    conducts = {
        row: Conduct(**{name: value for name, value in zip(fields.columns, row, strict=True) if value is not None})
        for row in set(fields.iter_rows())
    }
    keys = map(AlarmKey._make, numbering.named(table.select("alarm")).iter_rows())
    return {key: conducts[row] for key, row in zip(keys, fields.iter_rows(), strict=True)}


def _behaviour(history: History, covered: Covered, chosen: pl.Expr) -> pl.DataFrame:
    """The part of the chosen alarms' conduct that is counted over covered time."""
    measures = Measures(history, covered)
    parts = [
        measures.starting(history.episodes.filter(chosen)).group_by("alarm").len("annunciations"),
        measures.starting(history.chatter.filter(chosen)).select("alarm", chattered=True).unique(),
        measures.starting(history.fleeting.filter(chosen)).group_by("alarm").len("times_fleeting"),
        measures.reaching(history.stale.filter(chosen)).group_by("alarm").len("times_stale"),
        measures.reaching(history.possibly_stale.filter(chosen)).select("alarm", possibly_stale=True).unique(),
        covered.shares(history.hidden_states.filter(chosen)).rename({"share": "hidden_share"}),
    ]
    return pl.concat([history.numbering.names.filter(chosen).select("alarm"), *parts], how="align_left")


def _last_word(history: History) -> pl.DataFrame:
    """The state in which the journal leaves each alarm, which no window or exclusion changes."""
    still_open = history.hidden_states.filter(pl.col("end").is_null()).sort(pl.col("state") != "flagged", "row")
    hidden = still_open.group_by("alarm").agg(hidden_state=NAMED_STATE.last(), hidden_since=pl.col("seen").max())
    last = history.timeline.filter(IS_ALARM).group_by("alarm").agg(pl.col("row").max())
    muted = last.select("alarm", last_activation_log_only=history.events["log_only"].gather(last["row"]))
    return pl.concat([history.numbering.names.select("alarm"), hidden, muted], how="align_left")


def _whole_periods(span: Span) -> Span:
    start = period_start(span.start)
    return Span(start if start == span.start else start + PERIOD, period_start(span.end))


def _in_periods(days: float) -> timedelta:
    return timedelta(days=days) // PERIOD * PERIOD
