"""Consoles, jobs and the audit trail."""

from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from alarmreg.core.access import Ability, Actor
from alarmreg.core.filters import AuditFilter
from alarmreg.core.forms import errors_on
from alarmreg.core.jobs import visible_to
from alarmreg.core.models import Console
from alarmreg.core.services.sites import save_console
from alarmreg.core.web.pages import paginate, site_page


class ConsoleForm(forms.ModelForm[Console]):
    class Meta:
        model = Console
        fields = ["name", "description"]


@site_page(Ability.EDIT)
def edit_console(request: HttpRequest, actor: Actor, pk: int | None = None) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk) if pk else None
    form = ConsoleForm(request.POST or None, initial=forms.model_to_dict(console) if console else None)
    if form.is_valid():
        with errors_on(form):
            return redirect(save_console(actor, console, **form.cleaned_data))
    return render(request, "core/console_form.html", {"form": form, "console": console})


@site_page()
def job(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    job = get_object_or_404(visible_to(actor), pk=pk)
    return render(request, "core/job.html", {"job": job, "result": job.result, "details": f"jobs/{job.kind}.html"})


@site_page()
def audit_trail(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = AuditFilter(request.GET, actor.site.audit_entries.all())
    linked = ("alarm", "claim", "scenario", "unit")
    context = {"filters": filters, "page": paginate(request, filters.qs), "linked": linked}
    return render(request, "core/audit.html", context)
