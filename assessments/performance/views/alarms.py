"""One alarm: its page under a console, and the fragments that other pages fetch for a registered one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.views.records import find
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
    return {**_in_full(study, key), **events}


@site_page()
def in_brief(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return render(request, "performance/alarm_behaviour.html", _recent(find(actor, Alarm, pk)))


@site_page()
def in_full(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return render(request, "performance/alarm_recent.html", _recent(find(actor, Alarm, pk)))


def _recent(alarm: Alarm) -> Context:
    study = ConsoleRange(alarm.of_record.console, lag=PAGE_LAG)
    return _in_full(study, study.policy.key(alarm.tag, alarm.condition))


def _in_full(study: ConsoleRange, key: AlarmKey) -> Context:
    claims = claims_on(study, key)
    entry = study.entries([key]).get(key)
    wordings = descriptions_of(study, key)
    return {
        "entry": entry,
        "wordings": wordings,
        "is_called_otherwise": bool(entry and wordings and is_unrelated(entry.description, wordings[0].description)),
        "study": study,
        "key": key,
        "behaviour": alarm_activity(study, key),
        "in_verdicts": in_verdicts(study, claims),
        "delays": delays_of(study, key, claims),
        "usual": starting_point(key.tag),
    }
