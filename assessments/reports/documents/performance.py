"""The performance of a site's consoles, or of one, in a calendar month."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from dateutil.relativedelta import relativedelta

from alarmreg.common.formatting import format_number, join_with_and
from alarmreg.common.spans import Span
from alarmreg.core.models import Console
from alarmreg.dcs.selectors import AuditResult
from assessments.improvement.work_results import WorkResult
from assessments.kpis.analysis.covered_time import period_start
from assessments.performance import series
from assessments.performance import tables as listings
from assessments.performance.trend import month_span
from assessments.reports import blocks
from assessments.reports.blocks import Block, Table, join_for_workbook
from assessments.reports.render import Document
from assessments.reports.scope import ReportScope
from assessments.reports.sections import console_plots, consoles, dcs, planned_work, terms_and_methods
from assessments.reports.sections.consoles import ReportedRange

TREND_MONTHS = 12
MAX_NAMED = 3
MAX_TAGGED_CONSOLES = 20


def performance(scope: ReportScope) -> Document:
    """The performance report for the month that `scope.day` is in, up to that day.

    It compares a calendar month with the targets and with the month before, and leaves no period out. It has the trend
    of twelve months, the KPIs by shift, bad actors, nuisances, floods and the results of planned work.
    """
    month = scope.day.replace(day=1)
    dcs_audits = dcs.audits(scope)
    surveys = []
    work = {}
    parts: list[Iterable[Block]] = []
    for at, console in enumerate(scope.consoles):
        survey = _range_of_months(scope, console, month, month, dcs_audits[console])
        surveys.append(survey)
        work[console] = planned_work.results_in(scope, console)
        parts.append(_console_pages(survey, month, work[console], is_first=at == 0))
    is_running = month_span(scope.site, month).end > scope.made_at
    headline = _headline(surveys)
    front = [
        blocks.answer(_overall_status(surveys), headline),
        consoles.overview_table(surveys).block(),
        *_findings(surveys),
        blocks.contents(),
        *terms_and_methods.sign_off(),
    ]
    back = [
        *consoles.rulings(scope),
        *terms_and_methods.definitions(scope, surveys, new_page=False),
        *terms_and_methods.how_to_verify(scope, cases=()),
    ]
    return Document(
        scope,
        title="Alarm performance",
        subject=f"{scope.site}, console {scope.console}" if scope.console else scope.site.name,
        period=f"{month:%B %Y}" + (f", so far (to {scope.day})" if is_running else ""),
        headline=headline,
        front=front,
        parts=[*parts, back],
        tables=lambda: _workbook_tables(scope, surveys, month, work),
        surveys=surveys,
        is_tagged=len(surveys) <= MAX_TAGGED_CONSOLES,
    )


def _range_of_months(
    scope: ReportScope, console: Console, first: date, last: date, dcs_audit: AuditResult | None = None
) -> ReportedRange:
    """A console's range over these months, but not into the future, which would show as a gap."""
    start = month_span(scope.site, first).start
    end = month_span(scope.site, last).end
    end = min(end, period_start(scope.made_at))
    return ReportedRange(scope, console, Span(start, max(start, end)), dcs_audit)


def _overall_status(surveys: Sequence[ReportedRange]) -> str:
    statuses = {survey.health.status for survey in surveys}
    if "fail" in statuses:
        return "fail"
    return "pass" if statuses == {"pass"} else "unknown"


def _headline(surveys: Sequence[ReportedRange]) -> str:
    missing = sum(survey.health.status == "fail" for survey in surveys)
    unknown = sum(survey.health.status == "unknown" for survey in surveys)
    if len(surveys) == 1:
        return f"{surveys[0].console}: {surveys[0].state.text.lower()}"
    if surveys and missing == len(surveys):
        return f"All {missing} consoles missed a target"
    if missing or unknown:
        rest = f", and {unknown} cannot be judged in full" if unknown else ""
        return f"{missing} of the {len(surveys)} consoles missed a target{rest}"
    return f"All {len(surveys)} consoles met every target" if surveys else "The site has no console"


def _findings(surveys: Sequence[ReportedRange]) -> Iterator[Block]:
    if missing := [survey for survey in surveys if survey.health.missed]:
        yield blocks.caption("What to do first", "the busiest console first")
        missing.sort(key=lambda survey: -(survey.health.readings["per_hour"].value or 0))
        findings = []
        for survey in missing:
            findings.append((f"{survey.console}.", _finding(survey)))
        yield blocks.items(findings, numbered=True)


def _finding(survey: ReportedRange) -> str:
    missed_kpis = []
    for kpi in survey.health.missed:
        missed_kpis.append(f"{kpi.label.lower()} ({format_number(kpi.value)}{kpi.unit})")
    missed = join_with_and(missed_kpis)
    bars = series.pareto(survey.frame("alarms"), MAX_NAMED)
    if not bars:
        return f"Missed: {missed}."
    worst = join_with_and(" ".join(bar.alarm).strip() for bar in bars)
    return f"Start with {worst}: {format_number(bars[-1].cumulative_pct)}% of the load. Missed: {missed}."


def _console_pages(
    survey: ReportedRange, month: date, work: Sequence[WorkResult], *, is_first: bool
) -> Iterator[Block]:
    if is_first:
        yield blocks.chapter("Consoles")
    before = month - relativedelta(months=1)
    yield from consoles.console_pages(
        survey, _range_of_months(survey.scope, survey.console, before, before), new_page=False
    )
    if survey.span:
        year = _trend_range(survey, month)
        targets = survey.policy.targets
        rows = listings.TREND.rows(year)[:]
        labels = [f"{row['month']:%Y-%m}" for row in rows]
        trends = {"Alarms an hour": "per_hour", "Time in flood (%)": "flood_time_pct"}
        columns = []
        for title, key in trends.items():
            values = [row[key] for row in rows]
            plot = console_plots.against_target(title, "each month", labels, values, getattr(targets, key))
            columns.append([plot.block()])
        yield blocks.beside(*columns)
        yield from consoles.shift_kpis(survey)
        yield from consoles.alarm_lists(survey)
    yield from planned_work.work_blocks(survey.scope, work)


def _trend_range(survey: ReportedRange, month: date) -> ReportedRange:
    return _range_of_months(survey.scope, survey.console, month - relativedelta(months=TREND_MONTHS - 1), month)


def _workbook_tables(
    scope: ReportScope, surveys: Sequence[ReportedRange], month: date, work: Mapping[Console, Sequence[WorkResult]]
) -> Iterator[Table]:
    yield from consoles.console_tables(surveys, listings.IN_THE_WORKBOOK)
    trends = []
    for survey in surveys:
        trends.append((survey.console.name, _trend_range(survey, month).table(listings.TREND)))
    yield join_for_workbook("Monthly trend", "Console", trends)
    work_tables = [(console.name, planned_work.work_table(scope, results)) for console, results in work.items()]
    yield join_for_workbook("Planned work", "Console", work_tables)
    yield consoles.ruling_table(scope)
    yield terms_and_methods.definition_table(scope, surveys)
