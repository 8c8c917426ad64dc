"""The pages of the component library and of a console's rulings."""

from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import errors_as_messages, posted_reason, site_page
from alarmreg.proposals.models import Proposal
from alarmreg.proposals.pages import redirect_to_proposal
from alarmreg.proposals.selectors import waiting_proposals
from alarmreg.safety import component_library, services
from alarmreg.safety.forms import ComponentForm, RulingForm


@site_page()
def components(request: HttpRequest, actor: Actor, pk: int | None = None) -> HttpResponse:
    component = get_object_or_404(actor.site.components, pk=pk) if pk else None
    form = ComponentForm(request.POST or None, initial=model_to_dict(component) if component else None)
    if request.method == "POST":
        actor.require(Ability.APPROVE)
    if form.is_valid():
        with errors_on(form):
            outcome = component_library.submit_component(actor, component, **form.cleaned_data)
            if isinstance(outcome, Proposal):
                return redirect_to_proposal(request, outcome)
            return redirect("components", actor.site.slug)
    uses = component_library.claims_by_component(actor.site)
    library = actor.site.components.select_related("changed_by", "second_approver")
    rows = [(each, len(uses[each.key])) for each in library]
    proposals = waiting_proposals(actor.site).filter(kind=Proposal.Kind.COMPONENT)
    context = {"form": form, "component": component, "rows": rows, "proposals": proposals}
    return render(request, "safety/components.html", context)


@require_POST
@site_page(Ability.APPROVE)
def add_generic_components(request: HttpRequest, actor: Actor) -> HttpResponse:
    if component_library.submit_generic_components(actor):
        messages.success(request, "Proposed. Each one is added when another approver accepts it.")
    return redirect("components", actor.site.slug)


@site_page()
def rulings(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    form = RulingForm(request.POST or None, site=actor.site, initial=request.GET.dict())
    if request.method == "POST":
        actor.require(Ability.APPROVE)
    if form.is_valid():
        with errors_on(form):
            outcome = services.submit_ruling(actor, console=console, **form.cleaned_data)
            if isinstance(outcome, Proposal):
                return redirect_to_proposal(request, outcome)
            return redirect(request.path)
    made = console.rulings.select_related("alarm", "approver", "second_approver")
    proposals = waiting_proposals(actor.site).filter(kind=Proposal.Kind.RULING, content__console=console.pk)
    context = {"console": console, "form": form, "rulings": made, "proposals": proposals}
    return render(request, "safety/rulings.html", context)


@require_POST
@site_page(Ability.APPROVE)
def withdraw_ruling(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    ruling = get_object_or_404(actor.site.rulings, pk=pk)
    with errors_as_messages(request):
        services.withdraw_ruling(actor, ruling, reason=posted_reason(request))
    return redirect("rulings", actor.site.slug, ruling.console_id)
