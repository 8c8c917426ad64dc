"""What a piece of work achieved: its alarm's rate since it was done, beside the rate that the plan predicted."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import polars as pl
from django.utils import timezone
from pydantic import Field

from alarmreg.common.formatting import format_number
from alarmreg.common.spans import Span
from alarmreg.core.models import Console
from alarmreg.journal import store
from alarmreg.names import AlarmKey
from assessments.improvement.models import PlannedWork
from assessments.kpis.analysis import Analysis
from assessments.kpis.analysis.covered_time import EARLIEST, LATEST, TIME, CoveredTime, period_start
from assessments.kpis.cache import NO_LAG
from assessments.kpis.results import FrozenModel
from assessments.kpis.windows import ConsoleJournal, MeasurementRules
from assessments.performance.console_range import ConsoleRange, next_period

HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
MAX_MEASURED = timedelta(days=90)
# Enough time to tell is a week, or longer if the work would not have saved this many annunciations in one.
MIN_MEASURED = timedelta(days=7)
MIN_SAVED = 10
# These leave an alarm in service, so time in which it could not annunciate proves nothing.
KEEPS_IT_IN_SERVICE = ("repair", "delay")

Outcome = Literal["too_early", "worked", "came_back"]
OUTCOME_LABELS: dict[Outcome, str] = {"too_early": "Too early to tell", "worked": "Worked", "came_back": "Came back"}


class Measurement(FrozenModel):
    """An alarm since its work was done. Only covered time counts."""

    outcome: Outcome
    covered_days: float
    needed_days: float = Field(description="The covered time that it takes to tell.")
    annunciations: int
    per_hour: float | None
    recent_per_hour: float | None = Field(description="In the last `needed_days`. The outcome rests on this.")
    limit_per_hour: float = Field(description="Halfway from the predicted rate to the old one. Above it, it came back.")

    @property
    def label(self) -> str:
        return OUTCOME_LABELS[self.outcome]

    @property
    def explanation(self) -> str:
        covered = format_number(self.covered_days)
        needed = format_number(self.needed_days)
        if self.outcome == "too_early":
            return f"{covered} of the {needed} days that it takes are measured."
        if self.outcome == "worked":
            return f"{covered} days are measured."
        return (
            f"It annunciated {format_number(self.recent_per_hour)} times an hour in the last {needed} measured days, "
            f"over the limit of {format_number(self.limit_per_hour)}."
        )


class AlarmRecord(NamedTuple):
    """When an alarm annunciated, and when it was shelved, suppressed or out of service."""

    times: pl.Series
    unavailable: list[Span]


NO_RECORD = AlarmRecord(pl.Series(dtype=TIME), [])


def measure_work(
    console: Console, pieces: Sequence[PlannedWork], *, until: datetime | None = None, lag: timedelta = NO_LAG
) -> dict[int, Measurement]:
    """The measurement of each of a console's pieces that had been done by `until`, by its id."""
    end = until or timezone.now()
    done_at = {}
    for work in pieces:
        if work.done_at and work.done_at <= end:
            done_at[work] = work.done_at
    if not done_at:
        return {}
    rules = MeasurementRules.of(console.site)
    trusted = _trusted_time(console, rules, Span(min(done_at.values()), end))
    keys = {work: rules.policy.key(*work.key) for work in done_at}
    records = {}
    if extent := trusted.extent:
        # From midnight to the journal's end, so that the range keeps one place in the cache all day.
        start = extent.start.replace(hour=0, minute=0)
        console_range = ConsoleRange(console, start, until, terms=rules, lag=lag)
        records = _records(console_range, sorted(set(keys.values())))

    measurements = {}
    for work, since in done_at.items():
        record = records.get(keys[work], NO_RECORD)
        covered = trusted.inside(Span(next_period(since), LATEST))
        if work.kind in KEEPS_IT_IN_SERVICE:
            covered = covered.without(record.unavailable)
        measurements[work.pk] = _measurement(work, record.times, covered)
    return measurements


def _trusted_time(console: Console, rules: MeasurementRules, span: Span) -> CoveredTime:
    """The latest covered time in the span, without the silences and exclusions that verdicts leave out."""
    as_of = min(rules.as_of, span.end.astimezone(console.site.zone).date())
    year = ConsoleJournal.of(console, rules._replace(as_of=as_of)).last_year
    covered = CoveredTime(year.spans).within(store.coverage(console))
    return covered.inside(Span(period_start(span.start), period_start(span.end))).last(MAX_MEASURED)


def _records(console_range: ConsoleRange, keys: Sequence[AlarmKey]) -> dict[AlarmKey, AlarmRecord]:
    def read(analysis: Analysis) -> dict[AlarmKey, AlarmRecord]:
        measures = analysis.measures
        records = {}
        for key in keys:
            episodes = measures.episodes.filter(pl.col("alarm").eq_missing(measures.history.numbering.number(key)))
            records[key] = AlarmRecord(episodes["time"], _unavailable_spans(analysis.hidden_states, key))
        return records

    return console_range.remembered(("planned work", keys), read)


def _unavailable_spans(states: pl.DataFrame, key: AlarmKey) -> list[Span]:
    own = states.filter(pl.col("tag") == key.tag, (pl.col("condition") == key.condition) | pl.col("whole_tag"))
    times = own.select("start", "end").rows()
    return [Span(start or EARLIEST, end or LATEST) for start, end in times]


def _measurement(work: PlannedWork, times: pl.Series, covered: CoveredTime) -> Measurement:
    saving_per_hour = work.before_per_hour - work.predicted_per_hour
    needed = min(max(MIN_MEASURED, MIN_SAVED / saving_per_hour * HOUR), MAX_MEASURED)
    limit_per_hour = work.predicted_per_hour + saving_per_hour / 2
    annunciations = _count(times, covered)
    outcome: Outcome = "too_early"
    recent_per_hour = None
    if covered.length >= needed:
        recent_per_hour = _count(times, covered.last(needed)) / (needed / HOUR)
        outcome = "came_back" if recent_per_hour > limit_per_hour else "worked"
    return Measurement(
        outcome=outcome,
        covered_days=covered.length / DAY,
        needed_days=needed / DAY,
        annunciations=annunciations,
        per_hour=annunciations / (covered.length / HOUR) if covered.spans else None,
        recent_per_hour=recent_per_hour,
        limit_per_hour=limit_per_hour,
    )


def _count(times: pl.Series, covered: CoveredTime) -> int:
    return times.to_frame("time").filter(covered.holds(pl.col("time"))).height if covered.spans else 0
