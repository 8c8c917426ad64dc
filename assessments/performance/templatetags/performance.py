"""Links and cells of the performance pages."""

from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils.timezone import localtime

from alarmreg.common.formatting import format_number
from alarmreg.common.spans import Span
from alarmreg.core.models import Console
from alarmreg.names import AlarmKey
from assessments.kpis.analysis import KpiResult
from assessments.performance import links
from assessments.performance.columns import Column, Row
from assessments.performance.console_range import ConsoleRange
from assessments.performance.trend import month_span

register = template.Library()

TIME_FORMATS = {"time": "%Y-%m-%d %H:%M:%S", "period": "%Y-%m-%d %H:%M", "day": "%a %Y-%m-%d", "month": "%Y-%m"}
MIN_SHOWN = 0.001  # a smaller value would only put an exponent in its column
# The page that shows what is behind each KPI.
DETAIL_ROUTES = {
    "annunciated": "console-bad-actors",
    "per_hour": "console-rate",
    "peak_10min": "console-rate",
    "periods_over_10_pct": "console-rate",
    "hours_over_30_pct": "console-rate",
    "floods": "console-floods",
    "flood_time_pct": "console-floods",
    "top10_pct": "console-bad-actors",
    "chattering_alarms": "console-chattering",
    "fleeting_alarms": "console-fleeting",
    "stale_alarms": "console-stale",
    "stale_on_a_day": "console-stale",
    "standing_alarms": "console-standing",
    "shelved_alarms": "console-shelved",
    "unauthorised_suppression": "console-unauthorised",
    "designed_suppression": "console-designed",
}

register.simple_tag(links.link, name="performance_url")
register.simple_tag(links.alarm_link, name="alarm_events_url")
register.filter("range_parameters", links.range_parameters)


@register.simple_tag
def behind_url(study: ConsoleRange, reading: KpiResult) -> str:
    """The address of the page that shows what is behind a KPI, or nothing."""
    if reading.key == "unauthorised_changes":
        return reverse("dcs-audit", args=[study.site.slug, study.console.pk])
    return links.link(study, DETAIL_ROUTES[reading.key]) if reading.key in DETAIL_ROUTES else ""


@register.simple_tag(takes_context=True)
def import_url(context: template.Context, console: Console) -> str:
    """The form for a journal, or the list of imports for someone who may not import."""
    slug = context["site"].slug
    if context["can"]["ingest"]:
        return reverse("import-journal", args=[slug], query={"console": console.name})
    return reverse("imports", args=[slug])


@register.simple_tag
def register_url(study: ConsoleRange, key: AlarmKey) -> str:
    return reverse("alarm-new", args=[study.site.slug], query={**key._asdict(), "console": study.console.pk})


@register.simple_tag
def range_url(study: ConsoleRange, column: Column, row: Row) -> str:
    """Where a cell that names a stretch of time, or sums a tag's rows, leads. Otherwise nothing."""
    if column.kind == "tag":
        return "?" + urlencode({"tag": row["tag"], **links.range_parameters(study)}, safe=":")
    if column.kind == "month":
        return links.link(study, "console", month_span(study.site, row["month"]))
    if column.kind == "day":
        return links.day_link(study, row["day"])
    if column.kind == "period" and column.key == "start":
        return links.link(study, "console-sequence", Span(row["start"], row["end"]))
    return ""


@register.filter
def cell(row: Row, column: Column) -> str:
    value = row[column.key]
    if column.kind in ("text", "tag"):
        return str(value or "")
    if column.kind == "term":
        return str(value).replace("_", " ")
    if column.kind == "flag":
        return "yes" if value else ""
    if column.kind == "figure" and value and value < MIN_SHOWN:
        return f"< {MIN_SHOWN}"
    if value is None or column.kind in ("count", "figure"):
        return format_number(value)
    return format(localtime(value) if isinstance(value, datetime) else value, TIME_FORMATS[column.kind])


@register.filter
def alarm_in(row: Row, column: Column) -> dict[str, Any]:
    """The `key` and register `entry` of the alarm that a column names."""
    key = AlarmKey(row[f"{column.key}tag"], row[f"{column.key}condition"])
    return {"key": key, "entry": row[f"{column.key}entry"]}
