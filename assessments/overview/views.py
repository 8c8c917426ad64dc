from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor, sites_of
from alarmreg.core.models import Console, Site, Status
from alarmreg.core.web.pages import site_page, user_of
from alarmreg.proposals.selectors import waiting_proposals
from alarmreg.register.models import policy_of
from alarmreg.safety.models import Claim
from assessments.bypasses.statuses import PermitStatus, PermitStatuses
from assessments.kpis.results import Window
from assessments.kpis.windows import windows_of
from assessments.lopa.statuses import INTOLERABLE, ScenarioStatuses
from assessments.overview import site_summaries, sparklines
from assessments.overview.action_rows import action_rows
from assessments.overview.notices import Windows, notices_of
from assessments.review.pending import drafts_of, in_review, with_authors
from assessments.verdicts.caveats import caveats_of
from assessments.verdicts.priority_actions import priority_actions
from assessments.verdicts.selectors import IS_LAPSING, standings_of, tally_of, with_labels, worst_uncredited
from assessments.verdicts.views import is_polling_stale_verdict

MAX_ACTIONS = 5
MAX_LISTED = 25
MAX_BESIDE_CLAIMS = 12  # of scenarios, and of consoles


@site_page()
def overview(request: HttpRequest, actor: Actor) -> HttpResponse:
    if is_polling_stale_verdict(request, actor):
        return HttpResponse(status=204)
    site = actor.site
    tally = tally_of(site)
    total = sum(tally.by_outcome.values())
    lapsing = standings_of(site).filter(IS_LAPSING)[:MAX_LISTED] if tally.lapsing else []
    windows = windows_of(site)
    submitted = first_of(in_review(site))
    statuses = ScenarioStatuses(site)
    actions = priority_actions(site)
    permit_statuses = PermitStatuses(site)
    permits = permit_statuses.current()
    caveats = caveats_of(site)
    context = {
        "total": total,
        "counts": with_labels(tally.by_outcome),
        "stale": tally.stale,
        "has_alarms": site.alarms.exists(),
        "unmeasured": [console for console, window in windows if window is None],
        "submitted": submitted.paginator.count,
        "unsent_claims": drafts_of(site, Claim, [Status.DRAFT]).count(),
        "notices": first_of(notices_of(site, windows, permits)),
        "caveats": list(caveats.sentences()),
        "resting_on_modes": caveats.mode_sentence(),
        "lost": _first_page(worst_uncredited(site, tally, MAX_LISTED), of=total - tally.by_outcome["credited"]),
        **_scenarios(statuses),
        "actions": action_rows(actor, actions[:MAX_ACTIONS], set(statuses.live_with(*INTOLERABLE))),
        "more_actions": len(actions[MAX_ACTIONS:]),
        "lapsing": _first_page(list(lapsing), of=tally.lapsing),
        "windows": _first_consoles(windows),
        "targets": policy_of(site).targets,
        "in_review": with_authors(list(submitted)),
        "proposals": waiting_proposals(site),
        "permits": first_of(permits),
        "waiting_permits": permit_statuses.waiting(),
        "bypassed": _bypassed_claims(site, permits),
    }
    return render(request, "overview/overview.html", context)


def all_sites(request: HttpRequest) -> HttpResponse:
    summaries = site_summaries.summaries_of(list(sites_of(user_of(request))))
    statuses = [summary.status for summary in summaries]
    rows = []
    for summary in site_summaries.worst_first(summaries):
        rows.append((summary, sparklines.sparklines_of(summary)))
    context = {
        "rows": rows,
        "failing": statuses.count("fail"),
        "unknown": statuses.count("unknown"),
        "trend_days": site_summaries.TREND_DAYS,
        "sparkline_height": sparklines.HEIGHT,
    }
    return render(request, "overview/all_sites.html", context)


def first_of(rows: Any) -> "Page[Any]":
    return Paginator(rows, MAX_LISTED).page(1)


def _first_page(rows: list[Any], *, of: int) -> "Page[Any]":
    """The first page of a list whose length is known already."""
    return Page(rows, 1, Paginator(range(of), MAX_LISTED))


def _bypassed_claims(site: Site, permits: Sequence[PermitStatus]) -> int:
    """How many claims are credited by their verdict, but have their alarm out of service under a permit."""
    alarm_ids = [status.permit.alarm_id for status in permits if status.is_bypassing]
    return standings_of(site).filter(claim__alarm__in=alarm_ids, outcome="credited").count()


def _scenarios(statuses: ScenarioStatuses) -> dict[str, Any]:
    return {
        "intolerable": len(statuses.live_with(*INTOLERABLE)),
        "unknown": len(statuses.live_with("unknown")),
        "risks": statuses.risks(statuses.first_intolerable(MAX_BESIDE_CLAIMS)),
    }


def _first_consoles(windows: Windows) -> "Page[Any]":
    """The consoles to list: all of them by name, or the busiest if there are too many."""

    def alarms_per_hour(row: tuple[Console, Window | None]) -> float:
        _, window = row
        return (window.figures.per_hour or 0) if window else -1  # one without a journal is named above, as a next step

    if len(windows) > MAX_BESIDE_CLAIMS:
        windows = sorted(windows, key=alarms_per_hour, reverse=True)
    return Paginator(windows, MAX_BESIDE_CLAIMS).page(1)
