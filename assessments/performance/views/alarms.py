"""One alarm: its page under a console, and the fragments that other pages fetch for a registered one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import site_page
from alarmreg.journal.alarm_descriptions import is_unrelated
from alarmreg.names import AlarmKey
from alarmreg.register.models import Alarm
from assessments.kpis.analysis import starting_point
from assessments.kpis.cache import PAGE_LAG
from assessments.performance import tables
from assessments.performance.alarm_detail import alarm_activity, claims_on, delays_of, in_verdicts
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import AlarmForm
from assessments.performance.shared_names import descriptions_of
from assessments.performance.views.base import Context, console_page
from assessments.performance.views.consoles import listing


@console_page("alarm", tab="console-events", form_class=AlarmForm)
def annunciated_alarm(request: HttpRequest, study: ConsoleRange, form: AlarmForm) -> Context:
    key = form.key(study)
    events = listing(request, study, tables.EVENTS, **form.choice() | key._asdict())
    return {**_alarm_context(study, key), **events}


@site_page()
def alarm_summary_fragment(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return render(request, "performance/alarm_behaviour.html", _window_context(get_record_or_404(actor, Alarm, pk)))


@site_page()
def alarm_kpis_fragment(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return render(request, "performance/alarm_recent.html", _window_context(get_record_or_404(actor, Alarm, pk)))


def _window_context(alarm: Alarm) -> Context:
    console_range = ConsoleRange(alarm.of_record.console, lag=PAGE_LAG)
    return _alarm_context(console_range, console_range.policy.key(alarm.tag, alarm.condition))


def _alarm_context(console_range: ConsoleRange, key: AlarmKey) -> Context:
    claims = claims_on(console_range, key)
    entry = console_range.entries([key]).get(key)
    descriptions = descriptions_of(console_range, key)
    is_called_otherwise = False
    if entry and descriptions:
        is_called_otherwise = is_unrelated(entry.description, descriptions[0].description)
    return {
        "entry": entry,
        "descriptions": descriptions,
        "is_called_otherwise": is_called_otherwise,
        "console_range": console_range,
        "key": key,
        "activity": alarm_activity(console_range, key),
        "in_verdicts": in_verdicts(console_range, claims),
        "delays": delays_of(console_range, key, claims),
        "usual": starting_point(key.tag),
    }
