from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.pages import site_page
from alarmreg.proposals.selectors import waiting_proposals
from alarmreg.register.models import policy_of
from assessments.lopa.statuses import Statuses
from assessments.overview.notices import notices_of
from assessments.performance.measuring import windows_of
from assessments.review.waiting import Waiting, with_authors
from assessments.verdicts.caveats import caveats_of
from assessments.verdicts.selectors import outcome_counts, standings_of, worst_first
from assessments.verdicts.views import still_waiting

MOST_LISTED = 25


@site_page()
def overview(request: HttpRequest, actor: Actor) -> HttpResponse:
    if still_waiting(request, actor):
        return HttpResponse(status=204)
    site, standings, statuses = actor.site, standings_of(actor.site), Statuses(actor.site)
    counts, windows = outcome_counts(standings), windows_of(site)
    scenarios = statuses.worst_first(site.scenarios.filter(retired=False).values_list("pk", flat=True))
    intolerable = first_of([pk for pk in scenarios if statuses.gists[pk].is_intolerable])
    in_review = first_of(Waiting(site, {"status": "in_review"}))
    context = {
        "total": sum(each["count"] for each in counts),
        "counts": counts,
        "stale": standings.stale(site.today()).count(),
        "has_alarms": site.alarms.exists(),
        "unmeasured": [console for console, window in windows if window is None],
        "submitted": in_review.paginator.count,
        "unsent_claims": len(Waiting(site, {"status": "draft", "kind": "claim"})),
        "notices": first_of(notices_of(site, windows)),
        "caveats": list(caveats_of(site).sentences()),
        "lost": first_of(worst_first(standings.exclude(outcome="credited"))),
        "intolerable": intolerable.paginator.count,
        "unknown": sum(statuses.gists[pk].status == "unknown" for pk in scenarios),
        "risks": statuses.risks(intolerable),
        "lapsing": first_of(standings.filter(outcome="credited").exclude(falling_due="")),
        "windows": windows,
        "targets": policy_of(site).targets,
        "in_review": with_authors(list(in_review)),
        "proposals": waiting_proposals(site),
    }
    return render(request, "overview/overview.html", context)


def first_of(rows: Any) -> "Page[Any]":
    return Paginator(rows, MOST_LISTED).page(1)
