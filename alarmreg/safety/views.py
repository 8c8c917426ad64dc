from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.pages import reason_in, refusals_as_messages, site_page
from alarmreg.safety import library, services
from alarmreg.safety.forms import ComponentForm, RulingForm


@site_page()
def components(request: HttpRequest, actor: Actor, pk: int | None = None) -> HttpResponse:
    component = get_object_or_404(actor.site.components, pk=pk) if pk else None
    form = ComponentForm(request.POST or None, initial=model_to_dict(component) if component else None)
    if request.method == "POST":
        actor.require(Ability.APPROVE)
    if form.is_valid():
        with errors_on(form):
            library.save_component(actor, component, **form.cleaned_data)
            return redirect("components", actor.site.slug)
    uses = library.claims_by_component(actor.site)
    rows = [(each, len(uses[each.key])) for each in actor.site.components.all()]
    return render(request, "safety/components.html", {"form": form, "component": component, "rows": rows})


@require_POST
@site_page(Ability.APPROVE)
def add_generic_components(request: HttpRequest, actor: Actor) -> HttpResponse:
    library.add_generic_components(actor)
    return redirect("components", actor.site.slug)


@site_page()
def rulings(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    form = RulingForm(request.POST or None, site=actor.site, initial=request.GET.dict())
    if request.method == "POST":
        actor.require(Ability.APPROVE)
    if form.is_valid():
        with errors_on(form):
            services.make_ruling(actor, console=console, **form.cleaned_data)
            return redirect(request.path)
    made = console.rulings.select_related("alarm", "approver")
    return render(request, "safety/rulings.html", {"console": console, "form": form, "rulings": made})


@require_POST
@site_page(Ability.APPROVE)
def withdraw_ruling(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    ruling = get_object_or_404(actor.site.rulings, pk=pk)
    with refusals_as_messages(request):
        services.withdraw_ruling(actor, ruling, reason=reason_in(request))
    return redirect("rulings", actor.site.slug, ruling.console_id)
