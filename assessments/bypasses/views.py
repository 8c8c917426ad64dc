"""The pages of bypass permits."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import errors_as_messages, paginate, posted_reason, site_page
from alarmreg.permits import services
from alarmreg.permits.forms import PermitForm
from alarmreg.permits.models import State
from alarmreg.permits.selectors import needs_another_approver, permits_of
from assessments.bypasses.effects import effects_of
from assessments.bypasses.filters import PermitFilter
from assessments.bypasses.statuses import CURRENT, PermitStatuses


@site_page()
def permit_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = PermitFilter(request.GET, permits_of(actor.site))
    page = paginate(request, filters.qs)
    context = {"filters": filters, "page": page, "statuses": PermitStatuses(actor.site).of_all(page)}
    return render(request, "bypasses/permits.html", context)


@site_page()
def permit_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    permit = get_object_or_404(permits_of(actor.site), pk=pk)
    status = PermitStatuses(actor.site).of(permit)
    has_effects = status.state in (State.WAITING, *CURRENT)
    context = {
        "permit": permit,
        "status": status,
        "is_current": status.state in CURRENT,
        "effects": effects_of(permit) if has_effects else None,
        "is_undecided": permit.state in services.UNDECIDED,
        "is_closable": permit.state in services.CLOSABLE,
        "is_extendable": permit.state in services.EXTENDABLE,
        "is_barred": permit.state == State.WAITING and needs_another_approver(actor, permit),
    }
    return render(request, "bypasses/permit.html", context)


@site_page(Ability.EDIT)
def new_permit(request: HttpRequest, actor: Actor, pk: int | None = None) -> HttpResponse:
    """Ask for a permit, or for an extension of the one with this id."""
    extends = None if pk is None else get_object_or_404(permits_of(actor.site), pk=pk)
    data = request.POST if request.method == "POST" else None
    form = PermitForm(data, site=actor.site, extends=extends, initial={"alarm": request.GET.get("alarm", "")})
    if form.is_valid():
        with errors_on(form):
            return redirect(services.request_permit(actor, **form.values()))
    return render(request, "bypasses/new.html", {"form": form, "extends": extends})


@require_POST
@site_page(Ability.EDIT)
def take_step(request: HttpRequest, actor: Actor, pk: int, step: str) -> HttpResponse:
    """Approve, reject or close a permit."""
    actor.require(Ability.EDIT if step == "close" else Ability.APPROVE)
    permit = get_object_or_404(actor.site.permits, pk=pk)
    with errors_as_messages(request):
        permit = services.STEPS[step](actor, permit, comment=posted_reason(request, "comment"))
        messages.success(request, f"Bypass permit {permit.number} is {permit.state.label.lower()}.")
    return redirect(permit)
