"""A console's tables as a workbook."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.http import HttpResponse

from alarmreg.common.errors import InputError
from alarmreg.core.web.downloads import workbook_download
from alarmreg.tabular.xlsx_writer import Sheet
from assessments.performance.columns import Column, Row, Rows, Table
from assessments.performance.console_range import ConsoleRange
from assessments.performance.scorecard import scorecard_of
from assessments.performance.tables import EVENTS, IN_THE_WORKBOOK

MAX_ROWS = 100_000
STATUS_WORDS = {"pass": "met", "fail": "missed", "unknown": "unknown", None: ""}


def export(study: ConsoleRange, table: Table | None, event_choice: dict[str, Any]) -> HttpResponse:
    """A workbook of one table, or else of the KPIs and the usual tables."""
    if unknown := study.why_unknown():
        raise InputError(f"There is nothing to export. {unknown}")
    sheets = {} if table else {"Figures": _kpi_sheet(study)}
    usual = [listed for listed in IN_THE_WORKBOOK if listed.applies_to(study)]
    for listed in [table] if table else usual:
        choices = event_choice if listed is EVENTS else {}
        sheets[listed.title] = _table_sheet(listed.rows(study, **choices))
    subject = table.name if table else "performance"
    name = f"{study.site.slug}-{study.console}-{subject}"
    return workbook_download(name, {**sheets, "Range": _range_sheet(study)})


def _kpi_sheet(console_range: ConsoleRange) -> Sheet:
    rows = []
    for kpi in scorecard_of(console_range).readings.values():
        rows.append((kpi.label, kpi.value, kpi.unit, kpi.target, STATUS_WORDS[kpi.status], kpi.eemua, kpi.definition))
    return ("Figure", "Value", "Unit", "Target", "Status", "EEMUA 191", "Definition"), rows


def _range_sheet(console_range: ConsoleRange) -> Sheet:
    parts = {
        "Measured": console_range.covered.spans,
        "Gap": console_range.gaps,
        "Left out by a ruling": console_range.left_out,
    }
    spans = []
    for what, found in parts.items():
        spans += [(span, what) for span in found]
    rows = []
    for span, what in sorted(spans):
        start = _site_time(console_range, span.start)
        end = _site_time(console_range, span.end)
        rows.append((console_range.console.name, what, start, end, console_range.site.time_zone))
    return ("Console", "Time", "From", "Until", "Time zone of this workbook"), rows


def _table_sheet(rows: Rows) -> Sheet:
    if rows.unknown:
        return ["Unknown"], [[rows.unknown]]
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"{rows.table.title} has {len(rows):,} rows, and a sheet takes {MAX_ROWS:,}. Shorten the range."
        )
    headers = []
    for column in rows.table.columns:
        headers += _headers(column)
    return headers, _sheet_rows(rows)


def _sheet_rows(rows: Rows) -> Iterator[list[object]]:
    for row in rows:
        cells: list[object] = []
        for column in rows.table.columns:
            cells += _cells(rows.study, column, row)
        yield cells


def _headers(column: Column) -> list[str]:
    if column.kind != "alarm":
        return [column.label]
    return [f"{column.label}: {part}" for part in ("tag", "condition", "description")]


def _cells(console_range: ConsoleRange, column: Column, row: Row) -> Iterator[object]:
    if column.kind == "alarm":
        entry = row[f"{column.key}entry"]
        yield row[f"{column.key}tag"]
        yield row[f"{column.key}condition"]
        yield entry.description if entry else "(not in the register)"
    else:
        value = row[column.key]
        yield _site_time(console_range, value) if isinstance(value, datetime) else value


def _site_time(console_range: ConsoleRange, time: datetime) -> datetime:
    """A time on the site's clock, since a workbook's times have no zone."""
    return time.astimezone(console_range.site.zone).replace(tzinfo=None)
