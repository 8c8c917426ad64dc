"""The alarms that a field suggests as one types."""

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse

from alarmreg.core.access import Actor
from alarmreg.core.models import Site
from alarmreg.core.web.pages import site_page
from alarmreg.names import fold
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm

MAX_SUGGESTIONS = 10


class SuggestionForm(forms.Form):
    q = forms.CharField(max_length=200)


@site_page()
def alarm_suggestions(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = SuggestionForm(request.GET)
    alarms = suggested_alarms(actor.site, form.cleaned_data["q"]) if form.is_valid() else []
    suggestions = []
    for alarm in alarms:
        suggestions.append({"name": str(alarm), "description": alarm.latest.description})
    return JsonResponse({"suggestions": suggestions})


def suggested_alarms(site: Site, text: str) -> list[Alarm]:
    """The alarms whose tag begins with the text, and then those that the register's search finds."""
    in_use = site.alarms.filter(retired=False).select_related("latest")
    found = list(in_use.filter(tag_key__startswith=fold(text))[:MAX_SUGGESTIONS])
    if len(found) < MAX_SUGGESTIONS:
        found += AlarmFilter({"q": text}, in_use).qs[:MAX_SUGGESTIONS]
    return list(dict.fromkeys(found))[:MAX_SUGGESTIONS]
