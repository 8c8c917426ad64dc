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
    """One table, or else the figures and the usual tables."""
    if unknown := study.why_unknown():
        raise InputError(f"There is nothing to export. {unknown}")
    sheets = {} if table else {"Figures": _figures(study)}
    for one in [table] if table else IN_THE_WORKBOOK:
        sheets[one.title] = _sheet(one.rows(study, **(event_choice if one is EVENTS else {})))
    name = f"{study.site.slug}-{study.console}-{table.name if table else 'performance'}"
    return workbook_download(name, {**sheets, "Range": _range(study)})


def _figures(study: ConsoleRange) -> Sheet:
    rows = [
        (one.label, one.value, one.unit, one.target, STATUS_WORDS[one.status], one.eemua, one.definition)
        for one in scorecard_of(study).readings.values()
    ]
    return ("Figure", "Value", "Unit", "Target", "Status", "EEMUA 191", "Definition"), rows


def _range(study: ConsoleRange) -> Sheet:
    parts = {"Measured": study.covered.spans, "Gap": study.gaps, "Left out by a ruling": study.left_out}
    spans = sorted((span, what) for what, found in parts.items() for span in found)
    rows = [
        (study.console.name, what, *(_local(study, time) for time in span), study.site.time_zone)
        for span, what in spans
    ]
    return ("Console", "Time", "From", "Until", "Time zone of this workbook"), rows


def _sheet(rows: Rows) -> Sheet:
    if rows.unknown:
        return ["Unknown"], [[rows.unknown]]
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"{rows.table.title} has {len(rows):,} rows, and a sheet takes {MAX_ROWS:,}. Shorten the range."
        )
    columns = rows.table.columns
    headers = [header for column in columns for header in _headers(column)]
    return headers, ([cell for column in columns for cell in _cells(rows.study, column, row)] for row in rows)


def _headers(column: Column) -> list[str]:
    if column.kind != "alarm":
        return [column.label]
    return [f"{column.label}: {part}" for part in ("tag", "condition", "description")]


def _cells(study: ConsoleRange, column: Column, row: Row) -> Iterator[object]:
    if column.kind == "alarm":
        tag, condition, entry = (row[column.key + part] for part in ("tag", "condition", "entry"))
        yield from (tag, condition, entry.description if entry else "(not in the register)")
    else:
        value = row[column.key]
        yield _local(study, value) if isinstance(value, datetime) else value


def _local(study: ConsoleRange, time: datetime) -> datetime:
    """A workbook's times have no zone."""
    return time.astimezone(study.site.zone).replace(tzinfo=None)
