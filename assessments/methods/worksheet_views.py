"""A method's worksheet on a claim."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

import hrmodels
from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import Revision
from alarmreg.core.services.revisions import prepare_revision
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import errors_as_messages, posted_reason, site_page
from alarmreg.safety.models import Claim
from alarmreg.safety.worksheets import WORKSHEETS
from assessments.methods import services
from assessments.methods.diagram_forms import DiagramWorksheetForm
from assessments.methods.forms import WorksheetForm
from assessments.methods.multiplier_forms import RatingsForm
from assessments.methods.results import Output, format_output, result_context
from assessments.verdicts.judge import Snapshot, judge
from assessments.verdicts.judge.calculation import timeline_of
from assessments.verdicts.judge.methods import READERS, read
from assessments.verdicts.judge.methods.control_room import site_defaults
from assessments.verdicts.judge.methods.input_paths import field_at, with_value
from assessments.verdicts.judge.methods.readers import from_the_record
from assessments.verdicts.judge.methods.site_table import table_misfit
from assessments.verdicts.judge.methods.time_levels import suggested_levels
from assessments.verdicts.snapshot_builder import SnapshotBuilder


@site_page()
def worksheet(request: HttpRequest, actor: Actor, pk: int, name: str) -> HttpResponse:
    claim = get_record_or_404(actor, Claim, pk)
    snapshot = snapshot_with(claim, claim.latest)
    form = form_for(request, claim, name, snapshot)
    if request.method == "POST":
        actor.require(Ability.EDIT)
    if form.is_valid() and "more" not in request.POST:
        with form.showing_errors():
            try:
                about = {"seen": form.cleaned_data["seen"], "reason": form.cleaned_data["change_reason"]}
                return redirect(services.save_worksheet(actor, claim, name, form.sheet(), **about))
            except ConflictError as error:
                form.data = {**request.POST.dict(), "seen": claim.latest.number}
                raise ConflictError(f"{error} Your typing is kept; saving again replaces this worksheet.") from error
    worksheets = []
    for each in WORKSHEETS:
        worksheets.append((each, hrmodels.METHODS[each].title, each in claim.latest.worksheets))
    context = {
        "claim": claim,
        "method": form.method,
        "form": form,
        "is_stored": name in claim.latest.worksheets,
        "governs": name in snapshot.policy.limits.governing_methods,
        "sets_times": name not in READERS,
        "given": given_by_record(name, snapshot),
        "lacks_table": name == "multipliers" and not snapshot.policy.multipliers.levels,
        "misfit": table_misfit(snapshot) if name == "multipliers" else "",
        "worksheets": worksheets,
    }
    return render(request, "methods/worksheet.html", context)


@require_POST
@site_page()
def preview(request: HttpRequest, actor: Actor, pk: int, name: str) -> HttpResponse:
    """The method's result and the verdict, for what is in the form. Nothing is saved."""
    claim = get_record_or_404(actor, Claim, pk)
    form = form_for(request, claim, name, snapshot_with(claim, claim.latest))
    context: dict[str, Any] = {"claim": claim, "method": form.method, "form": form}
    if form.is_valid():
        with form.showing_errors():
            values = services.worksheet_values(claim, name, form.sheet())
            context |= outcome(name, snapshot_with(claim, prepare_revision(claim, values).revision))
    return render(request, "methods/worksheet_preview.html", context)


@require_POST
@site_page(Ability.EDIT)
def remove(request: HttpRequest, actor: Actor, pk: int, name: str) -> HttpResponse:
    claim = get_record_or_404(actor, Claim, pk)
    with errors_as_messages(request):
        seen = forms.IntegerField().clean(request.POST.get("seen"))
        services.remove_worksheet(actor, claim, name, seen=seen, reason=posted_reason(request, "change_reason"))
        messages.success(request, "The draft no longer has that worksheet.")
    return redirect(claim)


def snapshot_with(claim: Claim, revision: Revision) -> Snapshot:
    return SnapshotBuilder(claim.site, proposed=[(claim, revision)]).snapshot(claim)


def given_by_record(name: str, snapshot: Snapshot) -> list[Output]:
    given = []
    for key, value in from_the_record(name, snapshot, timeline_of(snapshot)).items():
        if not isinstance(value, tuple):  # the site's levels are the form's choices
            text = "not given yet" if value in (None, "") else format_output(key, value)
            given.append(Output(str(field_at(name, key).title), text))
    return given


def form_for(request: HttpRequest, claim: Claim, name: str, snapshot: Snapshot) -> WorksheetForm:
    if name not in WORKSHEETS:
        raise Http404("There is no such worksheet.")
    timeline = timeline_of(snapshot)
    sheet = claim.latest.worksheets.get(name)
    if sheet is None:
        sheet = {"inputs": starting_inputs(name, snapshot)}
    known = from_the_record(name, snapshot, timeline)
    form_classes: dict[str, Callable[..., WorksheetForm]] = {
        "multipliers": partial(RatingsForm, table=snapshot.policy.multipliers),
        "influence-diagram": DiagramWorksheetForm,
    }
    form_class = form_classes.get(name, WorksheetForm)
    form = form_class(name, request.POST or None, sheet=sheet, known=known, seen=claim.latest.number)
    form.suggestions = suggestions(name, snapshot, sheet.get("inputs", {}))
    return form


def starting_inputs(name: str, snapshot: Snapshot) -> dict[str, Any]:
    if name == "critical-cue":
        return {"cues": [{"name": snapshot.contender.label, "presented_min": 0}]}
    inputs: dict[str, Any] = {}
    for path, value in site_defaults(name, snapshot.policy.control_room).items():
        inputs = with_value(inputs, path, value)
    return inputs


def suggestions(name: str, snapshot: Snapshot, inputs: dict[str, Any]) -> dict[str, str]:
    """The level that the claim's timeline suggests for each input, by the input's path."""
    labels = {}
    for path, level in suggested_levels(name, inputs, timeline_of(snapshot)).items():
        levels = hrmodels.levels_of(field_at(name, path))
        labels[path] = levels[level].label.lower()
    return labels


def outcome(name: str, snapshot: Snapshot) -> dict[str, Any]:
    method = hrmodels.METHODS[name]
    verdict = judge(snapshot)
    governing_methods = [each for each in verdict.methods if each.governs]
    governing = max(governing_methods, key=lambda each: each.operator_pfd, default=None)
    context: dict[str, Any] = {"verdict": verdict, "governing": governing}
    if name not in READERS:
        inputs = {**snapshot.claim.worksheets[name].inputs, **from_the_record(name, snapshot, verdict.timeline)}
        return context | result_context(method, method.run(inputs))
    if reading := read(name, snapshot, verdict.timeline):
        return context | result_context(method, reading.result) | {"reading": reading}
    return context
