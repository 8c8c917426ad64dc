from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.pages import paged, refusals_as_messages, site_page
from alarmreg.core.views.records import find
from alarmreg.safety import services
from alarmreg.safety.filters import ScenarioFilter
from alarmreg.safety.forms import RulingForm
from alarmreg.safety.models import Scenario


@site_page()
def scenario_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = ScenarioFilter(
        request.GET, actor.site.scenarios.select_related("latest").prefetch_related("claims__alarm")
    )
    return render(request, "safety/scenarios.html", {"filters": filters, "page": paged(request, filters.qs)})


@site_page()
def scenario_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    scenario = find(actor, Scenario, pk)
    return render(request, "safety/scenario.html", {"scenario": scenario, "revision": scenario.of_record})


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
        services.withdraw_ruling(actor, ruling)
    return redirect("rulings", actor.site.slug, ruling.console_id)
