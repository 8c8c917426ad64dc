from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import PAGE_SIZE, paginate, site_page
from alarmreg.safety.filters import ScenarioFilter
from alarmreg.safety.layer_claims import new_claim_url
from alarmreg.safety.models import Scenario
from assessments.lopa import charts
from assessments.lopa.event_tree import build_event_tree
from assessments.lopa.selectors import risks_of, unclaimed_layers
from assessments.lopa.statuses import ScenarioStatuses
from assessments.verdicts.selectors import standings_of

MEASURED_CHECKS = ("measured_dead_time", "demand_rate", "availability")


@site_page()
def scenario_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = ScenarioFilter(request.GET, actor.site.scenarios.all())
    statuses = ScenarioStatuses(actor.site)
    is_retired = dict(filters.qs.values_list("pk", "retired"))
    found = statuses.worst_first(is_retired)
    live = {pk: statuses.gists[pk] for pk in found if not is_retired[pk]}
    page = paginate(request, found)
    unlinked = [pk for pk, summary in live.items() if summary.has_unlinked]
    context = {
        "filters": filters,
        "page": page,
        "risks": statuses.risks(page),
        "intolerable": sum(summary.is_intolerable for summary in live.values()),
        "unknown": sum(summary.status == "unknown" for summary in live.values()),
        "unlinked": unclaimed_layers(actor.site, statuses.risks(unlinked[:PAGE_SIZE])),
        "more_unlinked": len(unlinked[PAGE_SIZE:]),
    }
    return render(request, "lopa/scenarios.html", context)


@site_page()
def scenario_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    scenario = get_record_or_404(actor, Scenario, pk)
    risks = risks_of(actor.site, [scenario])
    [(_, risk)] = risks
    if risk.stale and "HX-Request" in request.headers:
        return HttpResponse(status=204)
    tree = build_event_tree(risk)
    measured = []
    for standing in standings_of(actor.site).filter(claim__scenario=scenario).in_full():
        if standing.judgement:
            for check_id in MEASURED_CHECKS:
                measured.append((standing.claim, standing.judgement.check(check_id)))
    context = {
        "scenario": scenario,
        "revision": scenario.of_record,
        "risk": risk,
        "new_claim_url": new_claim_url(scenario),
        "tree": tree,
        "picture": tree and charts.event_tree(tree),
        "unlinked": unclaimed_layers(actor.site, risks),
        "measured": measured,
    }
    return render(request, "lopa/scenario.html", context)
