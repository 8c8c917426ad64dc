"""The work that was taken from a console's plan, with predicted against measured."""

from collections.abc import Iterator, Sequence

from alarmreg.core.models import Console
from assessments.improvement import work_results
from assessments.improvement.work_results import WorkResult
from assessments.reports import blocks
from assessments.reports.blocks import Badge, Block, Column, Table, number
from assessments.reports.scope import ReportScope

MAX_PRINTED = 40
METHOD = (
    "Rates are the alarm's own annunciations an hour. Only covered time since the work was done is measured, so a gap "
    "saves nothing. It takes at least 7 such days to tell. Lately is the latest stretch of that length. An alarm has "
    "come back if its rate there is over halfway "
    "from the predicted rate to the old one."
)


def results_in(scope: ReportScope, console: Console) -> list[WorkResult]:
    """The console's work as it stood at the end of the report's day, without what was dropped."""
    results = work_results.results_of(console, until=min(scope.until, scope.made_at))
    return [result for result in results if result.status != "dropped"]


def work_table(scope: ReportScope, results: Sequence[WorkResult]) -> Table:
    columns = [
        Column("Result", 21),
        Column("Work"),
        Column("Owner", 22),
        Column("Due", 0),
        Column("Done", 19),
        number("Before", 13),
        number("Predicted", 16),
        number("Measured", 16),
        number("Lately", 13),
        number("Days", 11),
    ]
    rows = []
    for result in results:
        work = result.work
        measurement = result.measurement
        rows.append(
            (
                Badge(result.tone, result.label),
                work.action,
                work.owner,
                work.due_on,
                scope.local(work.done_at).date() if work.done_at and measurement else None,
                work.before_per_hour,
                work.predicted_per_hour,
                measurement.per_hour if measurement else None,
                measurement.recent_per_hour if measurement else None,
                measurement.covered_days if measurement else None,
            )
        )
    return Table("Planned work", columns, rows)


def work_blocks(scope: ReportScope, results: Sequence[WorkResult]) -> Iterator[Block]:
    if not results:
        return
    yield blocks.caption("Planned work", work_results.headline(results))
    if saving := work_results.saving_in_words(results):
        yield blocks.text(saving)
    yield work_table(scope, results).block(MAX_PRINTED, dense=True)
    yield blocks.note(METHOD)
