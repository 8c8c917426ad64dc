from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.pages import paged, site_page
from alarmreg.core.views.records import find
from alarmreg.safety.filters import ScenarioFilter
from alarmreg.safety.models import Scenario
from assessments.lopa import charts
from assessments.lopa.selectors import risks_of, unlinked_layers, worst_first
from assessments.lopa.tree import tree_of
from assessments.verdicts.selectors import standings_of

MEASURED = ("measured_dead_time", "demand_rate", "availability")


@site_page()
def scenario_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = ScenarioFilter(request.GET, actor.site.scenarios.select_related("latest", "approved"))
    risks = worst_first(risks_of(actor.site, filters.qs))
    live = [(scenario, risk) for scenario, risk in risks if not scenario.retired]
    context = {
        "filters": filters,
        "page": paged(request, risks),
        "intolerable": sum(risk.status in ("lost", "gap") for _, risk in live),
        "unknown": sum(risk.status == "unknown" for _, risk in live),
        "unlinked": unlinked_layers(actor.site, live),
    }
    return render(request, "lopa/scenarios.html", context)


@site_page()
def scenario_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    scenario = find(actor, Scenario, pk)
    [(_, risk)] = risks = risks_of(actor.site, [scenario])
    if risk.stale and "HX-Request" in request.headers:
        return HttpResponse(status=204)
    tree = tree_of(risk)
    judged = [standing for standing in standings_of(actor.site).filter(claim__scenario=scenario) if standing.judgement]
    context = {
        "scenario": scenario,
        "revision": scenario.of_record,
        "risk": risk,
        "tree": tree,
        "picture": tree and charts.event_tree(tree),
        "unlinked": unlinked_layers(actor.site, risks),
        "measured": [(s.claim, s.judgement.check(name)) for s in judged if s.judgement for name in MEASURED],
    }
    return render(request, "lopa/scenario.html", context)
