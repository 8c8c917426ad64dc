from typing import Any

import django_filters
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.filters import SearchFilterSet
from alarmreg.core.forms import DATE_ORDERS, DateInput, FilesField, errors_on
from alarmreg.core.pages import paged, refusals_as_messages, site_page
from alarmreg.display import counted
from alarmreg.evidence import services
from alarmreg.evidence.due import falling_due
from alarmreg.evidence.models import Evidence
from alarmreg.register.filters import FoldedFilter
from alarmreg.safety.forms import alarms_named


class EvidenceFilter(SearchFilterSet):
    SEARCHED = ["alarm__tag", "reference", "notes"]

    tag = FoldedFilter("alarm__tag_key", label="Tag")
    kind = django_filters.ChoiceFilter(choices=Evidence.Kind.choices)


class EvidenceForm(forms.Form):
    alarms = forms.CharField(widget=forms.Textarea(attrs={"rows": 2}), help_text="Tag and condition, one to a line.")
    kind = forms.ChoiceField(choices=Evidence.Kind, label="What")
    done_on = forms.DateField(widget=DateInput)
    passed = forms.TypedChoiceField(
        choices=[("", ""), ("yes", "Passed"), ("no", "Failed")], coerce=lambda said: said == "yes", label="Result"
    )
    reference = Evidence._meta.get_field("reference").formfield()
    notes = Evidence._meta.get_field("notes").formfield()


class EvidenceUploadForm(forms.Form):
    file = FilesField(label="Workbook or CSV", help_text="With columns for tag, condition, kind, date and result.")
    date_order = forms.ChoiceField(choices=DATE_ORDERS, required=False, label="Dates")


@site_page()
def due(request: HttpRequest, actor: Actor) -> HttpResponse:
    rows = falling_due(actor.site)
    counts = {state: sum(row.state == state for row in rows) for state in ("failed", "overdue", "due_soon")}
    return render(request, "evidence/due.html", {"page": paged(request, rows), **counts})


@site_page()
def records(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = EvidenceFilter(request.GET, actor.site.evidence.select_related("alarm", "recorded_by"))
    return render(request, "evidence/records.html", {"filters": filters, "page": paged(request, filters.qs)})


@site_page(Ability.EDIT)
def new(request: HttpRequest, actor: Actor) -> HttpResponse:
    initial: dict[str, Any] = {"done_on": actor.site.today(), **request.GET.dict()}
    form = EvidenceForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_on(form):
            values = dict(form.cleaned_data)
            alarms = alarms_named(actor.site, values.pop("alarms"))
            saved = services.record(actor, [services.new_evidence(actor, alarm=alarm, **values) for alarm in alarms])
            messages.success(request, f"Recorded for {counted(len(saved), 'alarm')}.")
            return redirect("evidence-due", actor.site.slug)
    return render(request, "evidence/form.html", {"form": form, "title": "Record a test, training or audit"})


@site_page(Ability.EDIT)
def upload(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = EvidenceUploadForm(request.POST, request.FILES) if request.method == "POST" else EvidenceUploadForm()
    if form.is_valid():
        with errors_on(form):
            return redirect(
                services.import_evidence(actor, form.cleaned_data["file"], date_order=form.cleaned_data["date_order"])
            )
    return render(request, "evidence/form.html", {"form": form, "title": "Import tests, training and audits"})


@require_POST
@site_page(Ability.APPROVE)
def withdraw(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        reason = forms.CharField(max_length=1000, required=False).clean(request.POST.get("reason"))
        services.withdraw(actor, get_object_or_404(actor.site.evidence, pk=pk), reason=reason)
    return redirect("evidence-records", actor.site.slug)
