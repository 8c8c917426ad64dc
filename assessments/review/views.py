from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.models import Record, Status
from alarmreg.core.services import approval, selections
from alarmreg.core.web.pages import PAGE_SIZE, errors_as_messages, paginate, site_page
from alarmreg.modes.models import Unit
from alarmreg.proposals.selectors import waiting_proposals
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Claim
from assessments.bypasses.statuses import PermitStatuses
from assessments.review.batches import Batch, describe_counts, entries_of
from assessments.review.pending import MODELS, PendingRecords

SUCCESS_MESSAGES = {
    "submit": "Submitted for approval",
    "approve": "Approved",
    "reject": "Rejected",
    "retire": "Proposed for retirement",
}


class BatchForm(forms.Form):
    action = forms.ChoiceField(choices=SUCCESS_MESSAGES)
    comment = forms.CharField(required=False, max_length=1000)
    reference = forms.CharField(label="Change reference", required=False, max_length=100)


@site_page()
def review(request: HttpRequest, actor: Actor) -> HttpResponse:
    """The management of change page. It opens on what was submitted, as an import can leave thousands of drafts."""
    query = request.GET.copy()
    if not query.keys() - {"page"}:
        query["status"] = Status.IN_REVIEW
    waiting = PendingRecords(actor.site, query)
    if not actor.site.units.exists():
        waiting.filters[0].leave_out_units()
    page = paginate(request, waiting)
    chosen_filters = query.keys() - {"page", "status"}
    context = {
        "filters": waiting.filters[0],
        "query": query,
        "status": query.get("status", ""),
        "is_filtered": any(query[name] for name in chosen_filters),
        "page": page,
        "entries": entries_of(actor, list(page)),
        "submitted": len(PendingRecords(actor.site, {"status": Status.IN_REVIEW})),
        "drafts": len(PendingRecords(actor.site, {"status": Status.DRAFT})),
        "proposals": waiting_proposals(actor.site),
        "waiting_permits": PermitStatuses(actor.site).waiting(),
    }
    return render(request, "review/waiting.html", context)


@require_POST
@site_page()
def batch(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Show the chosen records and what approving them would do; with an action, decide on them."""
    form = BatchForm(request.POST if "action" in request.POST else None, initial=request.POST.dict())
    with errors_as_messages(request):
        selection = selected_revisions(request, actor)
        if form.is_valid():
            with errors_on(form):
                records = approval.apply_action_to_all(actor, MODELS, selection, **form.cleaned_data)
                messages.success(
                    request, f"{SUCCESS_MESSAGES[form.cleaned_data['action']]}: {describe_counts(records)}."
                )
                return redirect_after_decision(actor, records, form.cleaned_data["action"])
        records = selections.load_selection(actor.site, MODELS, selection)
        if not form.is_bound and "only" not in request.POST:
            records = with_submitted_companions(records)
        shown = Batch(actor, records)
        return render(request, "review/batch.html", {"form": form, **batch_context(shown, request.POST.get("page"))})
    return redirect("review", actor.site.slug)


def redirect_after_decision(actor: Actor, records: list[Record], action: str) -> HttpResponse:
    """Once nothing else waits, an approval leads to what it changed: a claim's verdict, or a console's change list."""
    site = actor.site
    if action != "approve" or len(PendingRecords(site, {"status": Status.IN_REVIEW})):
        return redirect("review", site.slug)
    claims = [record for record in records if isinstance(record, Claim)]
    alarms = [record for record in records if isinstance(record, Alarm)]
    consoles = {alarm.latest.console_id for alarm in alarms}
    if len(claims) == 1:
        return redirect(claims[0])
    if claims:
        return redirect("overview", site.slug)
    if len(consoles) == 1:
        return redirect("dcs-changes", site.slug, *consoles)
    if consoles:
        return redirect("dcs-audits", site.slug)
    if all(isinstance(record, Unit) for record in records):
        return redirect("units", site.slug)
    return redirect("scenarios", site.slug)


def selected_revisions(request: HttpRequest, actor: Actor) -> list[selections.SeenRevision]:
    if "matching" in request.POST:
        return PendingRecords(actor.site, request.GET).selection
    return selections.from_tickets(request.POST.getlist("only") or request.POST.getlist("records"))


def with_submitted_companions(records: list[Record]) -> list[Record]:
    """The records, with the scenario and the alarm that were submitted along with each claim."""
    drafts = approval.related_drafts(records)
    companions = [draft for draft in drafts if draft.latest.status == Status.IN_REVIEW]
    return sorted([*records, *companions], key=lambda record: MODELS.index(type(record)))


def batch_context(shown: Batch, page: str | None) -> dict[str, Any]:
    return {
        "batch": shown,
        "described": describe_counts(shown.records),
        "page": Paginator(shown.entries, PAGE_SIZE).get_page(page),
        "tickets": selections.as_tickets(shown.records),
        "ready_tickets": selections.as_tickets(shown.ready) if shown.held_back else "",
    }
