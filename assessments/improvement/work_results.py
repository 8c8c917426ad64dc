"""A console's planned work with its measurements, as the page and the monthly report show it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from alarmreg.common.formatting import format_number, join_with_and, pluralize_count
from alarmreg.core.models import Console, Status
from assessments.improvement.measurement import OUTCOME_LABELS, Measurement, measure_work
from assessments.improvement.models import PlannedWork
from assessments.kpis.cache import NO_LAG

# In the order in which they are listed: what needs attention comes first.
STATUS_LABELS = {
    "reopened": "Reopened",
    "came_back": OUTCOME_LABELS["came_back"],
    "worked": OUTCOME_LABELS["worked"],
    "too_early": OUTCOME_LABELS["too_early"],
    "open": "Open",
    "dropped": "Dropped",
}
TONES = {
    "reopened": "fail",
    "came_back": "fail",
    "worked": "pass",
    "too_early": "unknown",
    "open": "not_applicable",
    "dropped": "not_applicable",
}
PHRASES = {
    "reopened": "{} reopened",
    "came_back": "{} came back",
    "worked": "{} worked",
    "too_early": "{} too early to tell",
    "open": "{} open",
}


@dataclass(frozen=True)
class WorkResult:
    """A piece of work as it stood at some time."""

    work: PlannedWork
    state: str
    measurement: Measurement | None

    @property
    def status(self) -> str:
        """Its state, or for work that is done, the outcome."""
        return self.measurement.outcome if self.measurement and self.state == PlannedWork.State.DONE else self.state

    @property
    def label(self) -> str:
        return STATUS_LABELS[self.status]

    @property
    def tone(self) -> str:
        return TONES[self.status]

    @property
    def remark(self) -> str:
        work = self.work
        if self.state == PlannedWork.State.OPEN:
            return _waits_for(work) if work.state == self.state else ""
        if self.measurement and self.state == PlannedWork.State.DONE:
            return self.measurement.explanation
        return work.note


def _waits_for(work: PlannedWork) -> str:
    if work.alarm is None or work.route == PlannedWork.Route.ACTION:
        return ""
    latest = work.alarm.latest
    if work.route == PlannedWork.Route.WORKSHOP:
        return "It is done once a change that bears on its rate is approved."
    if latest.status == Status.REJECTED:
        return "Its draft was rejected."
    if not latest.is_open or not (latest.retires or work.is_held_by(latest)):
        return "No waiting draft has this change any more."
    if lacking := latest.lacks_for_approval():
        return f"Its draft needs its {join_with_and(lacking)} before it can be approved."
    return "Its draft waits to be submitted." if latest.status == Status.DRAFT else "Its draft waits for approval."


def results_of(console: Console, *, until: datetime | None = None, lag: timedelta = NO_LAG) -> list[WorkResult]:
    """The console's work as it stands, or as it stood at `until`."""
    pieces = console.planned_work.select_related("site", "alarm__latest", "revision", "workshop__site")
    if until:
        pieces = pieces.filter(created_at__lt=until)
    live = [work for work in pieces if work.state != PlannedWork.State.DROPPED]
    measurements = measure_work(console, live, until=until, lag=lag)
    results = []
    for work in pieces:
        measurement = measurements.get(work.pk)
        results.append(WorkResult(work, _state_at(work, until, is_measured=measurement is not None), measurement))
    order = list(STATUS_LABELS)
    return sorted(results, key=lambda result: order.index(result.status))


def _state_at(work: PlannedWork, until: datetime | None, *, is_measured: bool) -> str:
    if work.state == PlannedWork.State.DROPPED:
        return work.state
    if not is_measured:
        return PlannedWork.State.OPEN
    if until and work.reopened_at and work.reopened_at >= until:
        return PlannedWork.State.DONE
    return work.state


def headline(results: Sequence[WorkResult]) -> str:
    """Such as "5 pieces of work: 1 reopened, 1 worked and 3 open"."""
    counts = Counter(result.status for result in results if result.status in PHRASES)
    if not counts:
        return "No work is in hand"
    parts = [PHRASES[status].format(count) for status, count in counts.items()]
    return f"{pluralize_count(counts.total(), 'piece')} of work: {join_with_and(parts)}"


def saving_in_words(results: Sequence[WorkResult]) -> str:
    """Predicted against measured, over the work that has been measured for long enough. An alarm counts once."""
    latest = {}
    for result in sorted(results, key=lambda result: result.work.pk):
        if result.measurement and result.measurement.outcome != "too_early":
            latest[result.work.key] = (result.work, result.measurement)
    if not latest:
        return ""
    predicted = 0.0
    measured = 0.0
    for work, measurement in latest.values():
        predicted += work.before_per_hour - work.predicted_per_hour
        measured += work.before_per_hour - (measurement.per_hour or 0)
    achieved = (
        f"It saved {format_number(measured)}" if measured >= 0 else f"The rate rose by {format_number(-measured)}"
    )
    alarms = pluralize_count(len(latest), "alarm")
    return f"The measured work on {alarms} was predicted to save {format_number(predicted)} alarms an hour. {achieved}."
