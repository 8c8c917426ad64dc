from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import errors_as_messages, paginate, posted_reason, site_page
from alarmreg.evidence import services
from alarmreg.evidence.due import falling_due
from alarmreg.evidence.filters import EvidenceFilter
from alarmreg.evidence.forms import EvidenceForm, EvidenceUploadForm
from alarmreg.safety.forms import alarms_named


@site_page()
def first_tab(request: HttpRequest, actor: Actor) -> HttpResponse:
    return redirect("evidence-due", actor.site.slug)


@site_page()
def due(request: HttpRequest, actor: Actor) -> HttpResponse:
    rows = falling_due(actor.site)
    pressing = []
    for row in rows:
        if row.state in ("failed", "overdue", "due_soon"):
            pressing.append(row)
    counts = Counter(row.state.replace("_", " ") for row in pressing)
    headline = ", ".join(f"{count:,} {state}" for state, count in counts.items())
    return render(request, "evidence/due.html", {"page": paginate(request, rows), "headline": headline})


@site_page()
def records(request: HttpRequest, actor: Actor) -> HttpResponse:
    evidence = actor.site.evidence.select_related("alarm", "recorded_by").prefetch_related("attachments")
    filters = EvidenceFilter(request.GET, evidence)
    return render(request, "evidence/records.html", {"filters": filters, "page": paginate(request, filters.qs)})


@site_page(Ability.EDIT)
def new(request: HttpRequest, actor: Actor) -> HttpResponse:
    """The form for a new record. The address can fill it in, and name the claim to go back to."""
    initial: dict[str, Any] = {"done_on": actor.site.today(), **request.GET.dict()}
    form = EvidenceForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_on(form):
            values = dict(form.cleaned_data)
            alarms = alarms_named(actor.site, values.pop("alarms"))
            sent = []
            for alarm in alarms:
                sent.append(services.new_evidence(actor, alarm=alarm, **values))
            services.record(actor, sent)
            if new_records := [evidence for evidence in sent if evidence.pk]:
                messages.success(request, f"Recorded for {pluralize_count(len(new_records), 'alarm')}.")
            if known := [str(evidence.alarm) for evidence in sent if not evidence.pk]:
                again = "If it was done again that day, give it another reference."
                messages.warning(request, f"This is on record already for {join_with_and(known)}. {again}")
            claim = request.GET.get("claim", "")
            if claim.isdecimal():
                return redirect("claim", actor.site.slug, int(claim[:18]))
            return redirect("evidence-due", actor.site.slug)
    return render(request, "evidence/new.html", {"form": form})


@site_page(Ability.EDIT)
def upload(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = EvidenceUploadForm(request.POST, request.FILES) if request.method == "POST" else EvidenceUploadForm()
    if form.is_valid():
        with errors_on(form):
            options = dict(form.cleaned_data)
            return redirect(services.import_evidence(actor, options.pop("file"), dry_run=True, **options))
    return render(request, "evidence/upload.html", {"form": form})


@require_POST
@site_page(Ability.APPROVE)
def withdraw(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    with errors_as_messages(request):
        services.withdraw(actor, get_object_or_404(actor.site.evidence, pk=pk), reason=posted_reason(request))
    return redirect("evidence-records", actor.site.slug)
