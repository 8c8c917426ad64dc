from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

import hrmodels
from alarmreg.common.formatting import join_with_and
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import DateInput, errors_on
from alarmreg.core.models import Record, Revision
from alarmreg.core.services.revisions import prepare_revision
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from alarmreg.names import fold
from alarmreg.safety.forms import ClaimForm
from alarmreg.safety.models import Claim, Scenario
from alarmreg.safety.worksheets import WORKSHEETS
from assessments.verdicts import charts, method_charts, series, strip_charts
from assessments.verdicts.change_causes import changes_among
from assessments.verdicts.effects import preview
from assessments.verdicts.judge import Judgement, Snapshot
from assessments.verdicts.mode_inputs import counted_outages, mode_input_rows
from assessments.verdicts.models import Standing
from assessments.verdicts.network_picture import picture_of_worksheet
from assessments.verdicts.observation_table import observation_rows
from assessments.verdicts.remedies import margin
from assessments.verdicts.selectors import PastVerdictFilter, VerdictFilter, record_as_of, standings_of
from assessments.verdicts.sensitivity import sensitivity
from assessments.verdicts.sensitivity_chart import room_chart
from assessments.verdicts.services import has_bad_actors, open_remedy, remedies_of, remedies_without_bad_actors
from assessments.verdicts.snapshot_builder import SnapshotBuilder
from assessments.verdicts.strip_series import strip_chart

CHECK_GROUPS = {
    "gate": ("Gates", "Failing one removes all credit."),
    "cap": ("Caps", "Failing one limits the credit."),
    "advice": ("Advice", "These change no outcome."),
}
MAX_CHANGES = 50
STATUS_ORDER = ["fail", "missing", "advice", "pass", "not_applicable"]


class DayForm(forms.Form):
    as_of = forms.DateField(label="As of", required=False, widget=DateInput)


def is_polling_stale_verdict(request: HttpRequest, actor: Actor, **which: Any) -> bool:
    """Whether a page is polling for a verdict that is still stale. It is left as it is until the worker is done."""
    return (
        "HX-Request" in request.headers
        and Standing.objects.of(actor.site).filter(**which).stale(actor.site.today()).exists()
    )


@site_page()
def claim_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    if is_polling_stale_verdict(request, actor):
        return HttpResponse(status=204)
    day = DayForm(request.GET)
    past = None
    if day.is_valid():
        with errors_on(day):
            past = record_as_of(actor.site, day.cleaned_data["as_of"])
    if past:
        filters: VerdictFilter = PastVerdictFilter(request.GET, past.standings())
    else:
        filters = VerdictFilter(request.GET, standings_of(actor.site))
    page = paginate(request, filters.qs.none() if day.errors else filters.qs)
    shown = past.on_record(page) if past else page
    stale = 0 if past else sum(bool(standing.staleness) for standing in page)
    context = {"filters": filters, "day": day, "past": past, "page": page, "standings": shown, "stale": stale}
    return render(request, "verdicts/claims.html", context)


@site_page()
def claim_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    if is_polling_stale_verdict(request, actor, claim=pk):
        return HttpResponse(status=204)
    claim = get_record_or_404(actor, Claim, pk)
    standing = Standing.objects.in_full().get(claim=claim)
    history = changes_among(list(claim.verdicts.prefetch_related("philosophy")[:MAX_CHANGES]))
    context: dict[str, Any] = {"claim": claim, "standing": standing, "history": history}
    if standing.judgement and not claim.retired:
        snapshot = standing.inputs
        judgement = standing.judgement
        rooms = sensitivity(snapshot, judgement)
        context |= _mode_context(snapshot)
        context |= verdict_context(snapshot, judgement) | {
            "rooms": rooms,
            "room_chart": rooms and room_chart(rooms, has_credit=judgement.outcome == "credited"),
            "remedies": remedies_without_bad_actors(snapshot, judgement),
            "margin": margin(snapshot, judgement),
            "is_searching": has_bad_actors(judgement) and not standing.staleness,
        }
    worksheets = []
    for name in WORKSHEETS:
        is_filled_in = name in claim.latest.worksheets
        worksheets.append((name, hrmodels.METHODS[name].title, is_filled_in))
    context["worksheets"] = worksheets
    return render(request, "verdicts/claim.html", context)


@site_page()
def claim_remedies(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """The claim's remedies, with the bad actors named. The claim's page asks for this once it is shown."""
    claim = get_record_or_404(actor, Claim, pk)
    standing = Standing.objects.in_full().get(claim=claim)
    verdict = None if claim.retired else standing.judgement
    remedies = remedies_of(actor.site, standing.inputs, verdict) if verdict else ()
    context = {"claim": claim, "standing": standing, "verdict": verdict, "remedies": remedies}
    return render(request, "verdicts/remedies.html", context)


@site_page()
def claim_demands(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """What else annunciated each time that the claim's alarm did. The claim's page asks for this once it is shown."""
    claim = get_record_or_404(actor, Claim, pk)
    demands = SnapshotBuilder(actor.site).observed_alarm(claim.alarm).latest_demands()
    return render(request, "verdicts/demands.html", {"claim": claim, "demands": demands})


def _mode_context(snapshot: Snapshot) -> dict[str, Any]:
    strip = strip_chart(snapshot)
    return {
        "mode_inputs": mode_input_rows(snapshot),
        "strip": strip,
        "strip_picture": strip and strip_charts.strip(strip),
        "counted_outages": counted_outages(snapshot),
    }


def verdict_context(snapshot: Snapshot, judgement: Judgement) -> dict[str, Any]:
    """The template context that explains a verdict: its checks, its charts and its observations."""
    by_weight = sorted(judgement.checks, key=lambda check: STATUS_ORDER.index(check.status))
    groups = []
    for kind, (title, meaning) in CHECK_GROUPS.items():
        checks = [check for check in by_weight if check.kind == kind]
        groups.append((title, meaning, checks))
    compared = series.comparison(judgement)
    supported = series.supported_curve(snapshot, judgement)
    cues = series.cue_timeline(snapshot, judgement)
    pictures = charts.pictures(judgement) | {
        "methods": compared and method_charts.comparison(compared),
        "supported": supported and method_charts.supported(supported),
        "cues": cues and method_charts.cues(cues),
    }
    drawn: dict[str, object] = {"pictures": pictures, "comparison": compared, "supported": supported, "cues": cues}
    if diagram := snapshot.claim.worksheets.get("influence-diagram"):
        drawn["network"] = picture_of_worksheet(diagram.inputs)
    rows = observation_rows(snapshot)
    observed = {
        "observations": rows,
        "never_observed": join_with_and(row.fact.lower() for row in rows if not row.value),
    }
    return {"inputs": snapshot, "verdict": judgement, "check_groups": groups, **observed, **drawn}


@require_POST
@site_page(Ability.EDIT)
def draft_remedy(request: HttpRequest, actor: Actor, pk: int, remedy: str) -> HttpResponse:
    claim = get_record_or_404(actor, Claim, pk)
    with errors_as_messages(request):
        opened = open_remedy(actor, claim, remedy, seen=forms.IntegerField().clean(request.POST.get("seen")))
        text = f"“{opened.title}” is saved as a draft. Approve it only once it is true in the plant."
        if any(step.alarm for step in opened.steps):
            text += f" {claim.alarm} has a draft too: approve that first."
        messages.success(request, text)
    return redirect(claim)


@require_POST
@site_page(Ability.EDIT)
def claim_preview(request: HttpRequest, actor: Actor, pk: int | None = None) -> HttpResponse:
    """The verdict on what is in the claim's form. Nothing is saved."""
    stored = get_record_or_404(actor, Claim, pk) if pk else None
    form = ClaimForm(request.POST, actor=actor, record=stored)
    context = dict[str, Any](claim=stored)
    if form.is_valid():
        with errors_on(form):
            claim = stored or unsaved_claim(actor, **form.identity())
            along = companion_drafts(claim, form.alarm_values())
            context["verdict"] = preview(claim, prepare_revision(claim, form.values()).revision, along)
            context["along"] = join_with_and(f"its {record.kind()}" for record, _ in along)
    return render(request, "verdicts/preview.html", {"form": form, **context})


def companion_drafts(claim: Claim, alarm_values: dict[str, str]) -> list[tuple[Record, Revision]]:
    """The drafts of the claim's scenario and alarm, where the claim cannot be approved usefully without them."""
    along: list[tuple[Record, Revision]] = []
    if claim.scenario.pk and claim.scenario.latest.is_open and not claim.scenario.latest.retires:
        along.append((claim.scenario, claim.scenario.latest))
    if alarm_values or claim.alarm.approved_id is None:
        along.append((claim.alarm, prepare_revision(claim.alarm, alarm_values).revision))
    return along


def unsaved_claim(actor: Actor, alarm: Any, scenario: str) -> Claim:
    known = actor.site.scenarios.filter(key=fold(scenario)).first()
    return Claim(site=actor.site, alarm=alarm, scenario=known or Scenario(site=actor.site, name=scenario))
