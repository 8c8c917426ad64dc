"""The fragments that other pages fetch for a registered alarm."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.pages import site_page
from alarmreg.core.views.records import find
from alarmreg.register.models import Alarm
from assessments.performance.behaviour import behaviour_of
from assessments.performance.study import Study


def _recent(alarm: Alarm) -> dict[str, Any]:
    study = Study(alarm.of_record.console)
    key = study.policy.key(alarm.tag, alarm.condition)
    return {"study": study, "console": study.console, "key": key, "behaviour": behaviour_of(study, key)}


@site_page()
def behaviour(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return render(request, "performance/alarm_behaviour.html", _recent(find(actor, Alarm, pk)))
