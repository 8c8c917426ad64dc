"""The open lines of a change list, as files for the control engineer."""

import csv
import io

from django.http import HttpResponse

from alarmreg.common.formatting import as_text
from alarmreg.core.web.downloads import download, workbook_download
from alarmreg.dcs.selectors import audit_of
from alarmreg.tabular.xlsx_writer import Sheet
from assessments.changes.lines import ChangeLine, Value
from assessments.changes.selectors import ChangeList

WORKBOOK_HEADERS = [
    *("tag", "condition", "action", "parameter", "in_dcs", "approved", "revision", "approved_by", "reference"),
    *("unit", "was_in_register", "description", "approved_on", "seen_in", "seen_on"),
]
CSV_HEADERS = ["tag", "condition", "action", "parameter", "value", "unit"]
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_workbook(changes: ChangeList) -> HttpResponse:
    rows = [_workbook_row(line, changes) for line in changes.open]
    if audit := audit_of(changes.console):
        for setting in audit.unregistered:
            rows.append([setting.tag, setting.condition, "rationalize or remove"])
    uncompared = [(each.label, each.alarms) for each in changes.uncompared]
    sheets: dict[str, Sheet] = {
        "Change list": (WORKBOOK_HEADERS, rows),
        "Not compared": (["parameter", "alarms"], uncompared),
    }
    return workbook_download(_file_name(changes), sheets)


def as_csv(changes: ChangeList) -> HttpResponse:
    """One header and one row for each value to set, in UTF-8, for a DCS's bulk edit."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(CSV_HEADERS)
    for line in changes.open:
        row = [line.alarm.tag, line.alarm.condition, line.action, line.full_parameter, line.wanted, line.unit]
        writer.writerow(map(_csv_cell, row))
    return download(f"{_file_name(changes)}.csv", text.getvalue().encode(), "text/csv; charset=utf-8")


def _workbook_row(line: ChangeLine, changes: ChangeList) -> list[object]:
    zone = changes.console.site.zone
    approved_at = line.approval.decided_at
    seen_at = line.observation.at if line.observation else None
    return [
        line.alarm.tag,
        line.alarm.condition,
        line.action,
        line.label,
        _in_words(line.in_dcs),
        _in_words(line.wanted),
        line.approval.number,
        line.approval.decided_by,
        line.approval.reference,
        line.unit,
        line.previous,
        line.current.description,
        approved_at and approved_at.astimezone(zone).date(),
        line.seen_in,
        seen_at and seen_at.astimezone(zone).date(),
    ]


def _in_words(value: Value) -> Value:
    return as_text(value) if isinstance(value, bool) else value


def _csv_cell(value: Value) -> str:
    """A value as CSV text. Text that starts like a formula is quoted, or a spreadsheet would run it."""
    if isinstance(value, str) and value.startswith(FORMULA_STARTS):
        return f"'{value}"
    return as_text(value)


def _file_name(changes: ChangeList) -> str:
    return f"change-list-{changes.console}-{changes.console.site.today()}"
