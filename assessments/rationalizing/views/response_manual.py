"""The page from which a console's alarm response manual is made."""

from django import forms
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from alarmreg.core.access import Actor
from alarmreg.core.web.pages import site_page
from assessments.rationalizing.services import request_manual


@site_page()
def manual(request: HttpRequest, actor: Actor) -> HttpResponse:
    site = actor.site
    form = forms.Form(request.POST or None)
    form.fields["console"] = forms.ModelChoiceField(site.consoles.all())
    if form.is_valid():
        return redirect(request_manual(actor, form.cleaned_data["console"]))
    rows = []
    for console in site.consoles.all():
        counts = site.alarms.on(console).aggregate(alarms=Count("pk"), guides=Count("approved"))
        rows.append((console, counts))
    context = {
        "form": form,
        "rows": rows,
        "guides": sum(counts["guides"] for _, counts in rows),
        "alarms": sum(counts["alarms"] for _, counts in rows),
        "jobs": site.jobs.filter(kind="manual").select_related("user")[:10],
    }
    return render(request, "workshop/manual.html", context)
