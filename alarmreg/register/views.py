from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.pages import paged, site_page
from alarmreg.core.views.records import find
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm, policy_of


@site_page()
def alarm_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = AlarmFilter(request.GET, actor.site.alarms.select_related("latest__console"))
    context = {"filters": filters, "page": paged(request, filters.qs), "policy": policy_of(actor.site)}
    return render(request, "register/alarms.html", context)


@site_page()
def alarm_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    alarm = find(actor, Alarm, pk)
    revision = alarm.of_record
    matrix_priority = policy_of(actor.site).matrix_priority(revision.severity, revision.time_to_respond_min)
    return render(request, "register/alarm.html", {"alarm": alarm, "revision": revision, "matrix": matrix_priority})
