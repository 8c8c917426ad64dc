"""Addresses of the performance pages. A link keeps the range that is being looked at, unless it gives its own."""

from datetime import date, datetime
from urllib.parse import urlencode

from django.urls import reverse

from alarmreg.common.spans import Span
from alarmreg.names import AlarmKey
from assessments.performance.console_range import ConsoleRange


def range_parameters(study: ConsoleRange, span: Span | None = None) -> dict[str, str]:
    if span is None and study.last_days:
        return {"last_days": str(study.last_days)}
    times = dict(zip(("from", "to"), span or (study.start, study.end), strict=True))
    return {name: _timestamp(study, time) for name, time in times.items() if time}


def link(study: ConsoleRange, route: str, span: Span | None = None, **parameters: str) -> str:
    query = urlencode(parameters | range_parameters(study, span), safe=":")
    return reverse(route, args=[study.site.slug, study.console.pk]) + (query and f"?{query}")


def alarm_link(study: ConsoleRange, key: AlarmKey) -> str:
    return link(study, "console-alarm", None, **key._asdict())


def day_link(study: ConsoleRange, day: date) -> str:
    return link(study, "console-rate", Span(study.site.start_of(day), study.site.end_of(day)))


def _timestamp(console_range: ConsoleRange, time: datetime) -> str:
    """A time with its offset, since one hour of the year comes twice."""
    return time.astimezone(console_range.site.zone).isoformat(timespec="minutes").replace("+00:00", "Z")
