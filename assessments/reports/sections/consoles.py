"""A console's KPIs, over the verdicts' window or over a month."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property, partial

from alarmreg.common.formatting import format_number, join_with_and
from alarmreg.common.spans import Span
from alarmreg.core.models import Console
from alarmreg.dcs.selectors import AuditResult
from assessments.kpis.analysis import KpiResult
from assessments.kpis.analysis.definitions import Status
from assessments.performance import columns as listing
from assessments.performance import tables
from assessments.performance.console_range import ConsoleRange
from assessments.performance.scorecard import Scorecard, scorecard_of
from assessments.reports import blocks
from assessments.reports.blocks import Badge, Block, Column, Table, join_for_workbook, number
from assessments.reports.scope import ReportScope
from assessments.reports.sections import console_plots
from assessments.verdicts.credit_basis import approvers_of

RESULTS = {"pass": "Met", "fail": "Missed", "unknown": "Unknown"}
WIDTHS_MM = {"count": 24, "figure": 20, "flag": 16, "time": 26, "period": 26, "day": 20, "month": 16, "term": 20}
SHIFT_WIDTHS_MM = {
    "shift": None,
    "start": 11,
    "end": 11,
    "covered_hours": 14,
    "annunciations": 24,
    "per_hour": 15,
    "peak_10min": 15,
    "floods": 13,
    "flood_time_pct": 16,
    "ack_median_s": 23,
}
KPI_SHEET = "Figures"  # programs read the workbook by this name, and by its column Figure
MAX_ROWS = 10
MAX_GAPS = 20


class ReportedRange(ConsoleRange):
    """A console's range under the philosophy and rulings of the report's day. Without a span it is the verdicts' window."""

    def __init__(
        self, scope: ReportScope, console: Console, span: Span | None = None, dcs: AuditResult | None = None
    ) -> None:
        super().__init__(console, *(span or ()), terms=scope.measurement_rules)
        self.scope = scope
        self.dcs = dcs

    @property
    def anchor(self) -> str:
        return f"console-{self.console.pk}"

    @cached_property
    def health(self) -> Scorecard:
        readings = scorecard_of(self).readings
        if readings:
            changes = self.dcs.unauthorised_changes if self.dcs else None
            status: Status = "unknown"
            if changes is not None:
                status = "fail" if changes else "pass"
            readings["unauthorised_changes"] = readings["unauthorised_changes"]._replace(value=changes, status=status)
            readings["covered_days"] = self._days_of_data(readings["covered_days"])
        return Scorecard(self, readings)

    def _days_of_data(self, reading: KpiResult) -> KpiResult:
        """The days of data, held to the month's own length, so that February is not faulted for being short."""
        if not (self.start and self.end):
            return reading
        days = round((self.end - self.start) / timedelta(days=1))
        is_short_month = 28 <= days < (reading.limit or 0)
        if not is_short_month:
            return reading
        is_met = (reading.value or 0) + 0.5 >= days
        return reading._replace(target=f"at least {days}", limit=days, status="pass" if is_met else "fail")

    @property
    def state(self) -> Badge:
        health = self.health
        words = "journal out of date" if self.is_out_of_date else health.score
        return Badge(health.status, (words if health.readings else "no journal").capitalize())

    def table(self, source: listing.Table, *keys: str) -> Table:
        """One of the performance pages' tables. The PDF prints the columns with these keys, or else the page's."""
        rows = source.rows(self)
        if source is tables.FLOODS and rows:  # the PDF has room for the largest alone
            rows = replace(rows, frame=rows.frame.sort("annunciations", descending=True, maintain_order=True))
        columns = []
        for column in source.columns:
            is_printed = column.key in keys if keys else column in rows.on_page
            columns.append(_column(column, is_printed=is_printed))
        cells = []
        for row in rows:
            cells.append([self._cell(column, row) for column in source.columns])
        return Table(source.title, columns, cells, rows.unknown or "None.")

    def _cell(self, column: listing.Column, row: listing.Row) -> object:
        if column.kind == "alarm":
            name = f"{row[column.key + 'tag']} {row[column.key + 'condition']}".strip()
            entry = row[column.key + "entry"]
            return f"{name} · {entry.description}" if entry and entry.description else name
        value = row[column.key]
        if column.key == "priority" and value:
            return self.scope.policy.priority_name(value)
        if column.kind == "term" and value:
            return value.replace("_", " ")
        return self.scope.local(value) if isinstance(value, datetime) else value


def _column(column: listing.Column, *, is_printed: bool) -> Column:
    width_mm = WIDTHS_MM.get(column.kind) if column.key != "priority" else 18
    made = Column(column.label, width_mm if is_printed else 0, right=column.kind in ("count", "figure"))
    return made._replace(shown="{:%Y-%m}".format) if column.kind == "month" else made


def overview_table(surveys: Sequence[ReportedRange]) -> Table:
    keys = {
        "covered_days": "Days of data",
        "per_hour": "Alarms an hour",
        "peak_10min": "Peak in 10 min",
        "flood_time_pct": "Time in flood (%)",
        "top10_pct": "Top ten (%)",
    }
    columns = [Column("Console"), Column("Targets", 46)]
    for label in keys.values():
        columns.append(number(label, 19, format_number))
    rows = []
    for survey in surveys:
        values = [_kpi_value(survey, key) for key in keys]
        rows.append((survey.console.name, survey.state, *values))
    return Table("Consoles", columns, rows, "The site has no console.")


def _kpi_value(survey: ReportedRange, key: str) -> float | None:
    kpi = survey.health.readings.get(key)
    return kpi.value if kpi else None


def kpi_table(survey: ReportedRange, earlier: ReportedRange | None = None) -> Table:
    columns = [
        Column("Figure", 45),
        number("Value", 18, format_number),
        Column("Target", 26),
        Column("Result", 20),
        Column("EEMUA 191"),
    ]
    if earlier:
        columns.insert(2, number("Month before", 27, format_number))
    rows = []
    for kpi in (*survey.health.targeted, *survey.health.untargeted):
        label = f"{kpi.label} ({kpi.unit})" if kpi.unit else kpi.label
        values = [kpi.value, _kpi_value(earlier, kpi.key)] if earlier else [kpi.value]
        result = Badge(kpi.status, RESULTS[kpi.status]) if kpi.status else ""
        rows.append((label, *values, kpi.target, result, kpi.eemua))
    return Table(KPI_SHEET, columns, rows)


def coverage_table(survey: ReportedRange) -> Table:
    parts = {
        "Measured": survey.covered.spans,
        "Gap in the journal": survey.gaps,
        "Left out by a ruling": survey.left_out,
    }
    spans = []
    for what, found in parts.items():
        spans += [(span, what) for span in found]
    rows = []
    for span, what in sorted(spans):
        hours = (span.end - span.start) / timedelta(hours=1)
        rows.append((what, survey.scope.local(span.start), survey.scope.local(span.end), hours))
    return Table("Coverage", [Column("Time"), Column("From", 32), Column("Until", 32), number("Hours")], rows)


def console_pages(
    survey: ReportedRange, earlier: ReportedRange | None = None, *, new_page: bool = True
) -> Iterator[Block]:
    yield blocks.section(survey.console.name, survey.anchor, new_page=new_page)
    if survey.span is None:
        yield blocks.answer("unknown", "Not measured", [survey.why_unknown()])
        return
    start = f"{survey.scope.local(survey.span.start):%Y-%m-%d %H:%M}"
    end = f"{survey.scope.local(survey.span.end):%Y-%m-%d %H:%M}"
    lines = ["The window ended too long ago for a verdict to rest on it."] if survey.is_out_of_date else []
    yield blocks.answer(
        survey.state.state, survey.state.text, lines, f"{survey.length_in_words} of journal, from {start} to {end}."
    )
    yield kpi_table(survey, earlier).block(dense=True)
    rates, peaks = console_plots.daily(survey)
    yield blocks.beside([rates.block()], [peaks.block()])
    yield blocks.beside([console_plots.priorities(survey).block()], [console_plots.bad_actors(survey).block()])
    if survey.gaps or survey.left_out:
        yield blocks.caption("Coverage", "every rate is taken over the measured time alone")
        yield coverage_table(survey).block(MAX_GAPS)
    else:
        yield blocks.note(
            "Coverage is complete: the journal has no gap in this range, and no ruling leaves any of it out."
        )


def shift_kpis(survey: ReportedRange) -> Iterator[Block]:
    """The KPIs by shift, if the site has shift times."""
    if not tables.SHIFTS.applies_to(survey):
        return
    table = survey.table(tables.SHIFTS)
    columns = []
    for column, source in zip(table.columns, tables.SHIFTS.columns, strict=True):
        columns.append(column._replace(width_mm=SHIFT_WIDTHS_MM.get(source.key, 0)))
    yield blocks.caption("By shift", tables.SHIFTS.about)
    yield replace(table, columns=columns).block(dense=True)


def alarm_lists(survey: ReportedRange) -> Iterator[Block]:
    """The lists of the alarms behind the KPIs."""
    shown = {tables.BAD_ACTORS: ("", "priority", "annunciations", "share_pct", "chatter_index")}
    empty = []
    for source in (tables.BAD_ACTORS, *tables.NUISANCES, tables.FLOODS, tables.UNREGISTERED):
        if not source.applies_to(survey):
            continue
        rows = source.rows(survey)
        if rows or rows.unknown:
            about = rows.about
            if source is tables.FLOODS:
                about += " The largest come first."
            elif source is tables.UNAUTHORISED and survey.authorities:
                about += " Time under an approved design or permit does not count, but outlasting one does."
            yield blocks.caption(source.title, about)
            printed = tables.BY_TAG.get(source, source)
            yield survey.table(printed, *shown.get(source, ())).block(MAX_ROWS, dense=True)
        else:
            empty.append(source.title.lower())
    if empty:
        yield blocks.caption("Nothing to list")
        yield blocks.text(f"There is no entry under {join_with_and(empty, 'or')}.")


def console_tables(surveys: Sequence[ReportedRange], sources: Sequence[listing.Table]) -> Iterator[Table]:
    """The workbook's sheets about consoles, with the rows of every console on each."""

    def for_every_console(title: str, table_of: Callable[[ReportedRange], Table]) -> Table:
        return join_for_workbook(title, "Console", [(survey.console.name, table_of(survey)) for survey in surveys])

    yield overview_table(surveys)
    yield for_every_console(KPI_SHEET, kpi_table)
    yield for_every_console("Coverage", coverage_table)
    for source in sources:
        is_optional = source.needs_designs or source.needs_shifts
        if not is_optional or any(source.applies_to(survey) for survey in surveys):
            yield for_every_console(source.title, partial(ReportedRange.table, source=source))


def ruling_table(scope: ReportScope) -> Table:
    columns = [
        Column("Ruling", 34),
        Column("For", 28),
        Column("From", 26),
        Column("Until", 26),
        Column("Reason"),
        Column("Approver", 20),
    ]
    rows = []
    for ruling in scope.rulings:
        subject = str(ruling.alarm or ruling.console)
        start = scope.local(ruling.start)
        end = scope.local(ruling.end) if ruling.end else None
        rows.append((ruling.get_kind_display(), subject, start, end, ruling.reason, approvers_of(ruling)))
    return Table("Rulings", columns, rows, "No ruling is in force, so no period is left out.")


def rulings(scope: ReportScope) -> Iterator[Block]:
    yield blocks.chapter("Rulings")
    yield ruling_table(scope).block()
