"""A console's tables as a workbook."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.http import HttpResponse

from alarmreg.core.downloads import workbook_download
from alarmreg.errors import InputError
from alarmreg.tabular.writing import Sheet
from assessments.performance.columns import Column, Row, Rows, Table
from assessments.performance.health import health_of
from assessments.performance.study import Study
from assessments.performance.tables import EVENTS, IN_THE_WORKBOOK

MOST_ROWS = 100_000
STATUS_WORDS = {"pass": "met", "fail": "missed", "unknown": "unknown", None: ""}


def export(study: Study, table: Table | None, event_choice: dict[str, Any]) -> HttpResponse:
    """One table, or else the figures and the usual tables."""
    if unknown := study.why_unknown():
        raise InputError(f"There is nothing to export. {unknown}")
    sheets = {} if table else {"Figures": _figures(study)}
    for one in [table] if table else IN_THE_WORKBOOK:
        sheets[one.title] = _sheet(one.rows(study, **(event_choice if one is EVENTS else {})))
    name = f"{study.site.slug}-{study.console}-{table.name if table else 'performance'}"
    return workbook_download(name, {**sheets, "Range": _range(study)})


def _figures(study: Study) -> Sheet:
    rows = [
        (one.label, one.value, one.unit, one.target, STATUS_WORDS[one.status], one.eemua, one.definition)
        for one in health_of(study).readings.values()
    ]
    return ("Figure", "Value", "Unit", "Target", "Status", "EEMUA 191", "Definition"), rows


def _range(study: Study) -> Sheet:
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
    if len(rows) > MOST_ROWS:
        raise InputError(
            f"{rows.table.title} has {len(rows):,} rows, and a sheet takes {MOST_ROWS:,}. Shorten the range."
        )
    columns = rows.table.columns
    headers = [header for column in columns for header in _headers(column)]
    return headers, ([cell for column in columns for cell in _cells(rows.study, column, row)] for row in rows)


def _headers(column: Column) -> list[str]:
    if column.kind != "alarm":
        return [column.label]
    return [f"{column.label}: {part}" for part in ("tag", "condition", "description")]


def _cells(study: Study, column: Column, row: Row) -> Iterator[object]:
    if column.kind == "alarm":
        tag, condition, entry = (row[column.key + part] for part in ("tag", "condition", "entry"))
        yield from (tag, condition, entry.description if entry else "(not in the register)")
    else:
        value = row[column.key]
        yield _local(study, value) if isinstance(value, datetime) else value


def _local(study: Study, time: datetime) -> datetime:
    """A workbook's times have no zone."""
    return time.astimezone(study.site.zone).replace(tzinfo=None)
