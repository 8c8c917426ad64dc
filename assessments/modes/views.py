"""The page on which a unit's mode is derived from the journal, and the fragments that it and the MOC pages load."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.services.revisions import prepare_revision, revise
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import site_page
from alarmreg.modes.models import Unit, UnitRevision
from alarmreg.modes.parsers import MAX_MODES
from alarmreg.modes.rules import MAX_TEXT_LENGTH
from alarmreg.names import split_names
from assessments.modes import charts
from assessments.modes.forms import EVENTS, RULE_PARTS, DaysForm, SignalForm
from assessments.modes.rule_choices import RuleChoice, is_noted, rule_choices, tags_like
from assessments.modes.unit_timeline import UnitTimeline

RULE_BUTTONS = {"add", "remove", "up"}
DAY_CHOICES = {2: "Last 2 days", 7: "Last 7 days", 30: "Last 30 days", 90: "Last 90 days", 365: "Last year"}


@site_page()
def signal(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """The rules, with a preview. Anyone may try rules out, and saving them makes a draft of the unit."""
    unit = get_record_or_404(actor, Unit, pk)
    is_saving = request.method == "POST" and RULE_BUTTONS.isdisjoint(request.POST)
    if is_saving:
        actor.require(Ability.EDIT)
    form = SignalForm(unit, request.POST or None, is_bound=is_saving)
    form.edit_rules(request.POST)
    if form.is_valid():
        with errors_on(form):
            seen = form.cleaned_data["seen"]
            saved = revise(actor, unit, values=form.values(), seen=seen, reason=form.cleaned_data["reason"])
            is_new = saved.latest.number != seen
            messages.success(
                request, "Saved as a draft. It counts once it is approved." if is_new else "Nothing changed."
            )
            return redirect(saved)
    context = {"unit": unit, "form": form, "rules": [*form.rules, {}], "events": EVENTS, "day_choices": DAY_CHOICES}
    return render(request, "modes/signal/page.html", context)


@require_POST
@site_page()
def preview(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """The timeline that the form's rules give, before they are saved."""
    unit = get_record_or_404(actor, Unit, pk)
    form = SignalForm(unit, request.POST)
    if form.is_valid():
        with errors_on(form):
            revision: Any = prepare_revision(unit, form.values()).revision
            return _render_timeline(request, unit, revision, DaysForm(request.POST).chosen_days)
    return render(request, "modes/signal/no_preview.html", {"form": form})


@site_page()
def timeline(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """The timeline under the unit's draft if one waits, and otherwise under its revision of record."""
    unit = get_record_or_404(actor, Unit, pk)
    revision = unit.latest if unit.latest.is_open else unit.of_record
    return _render_timeline(request, unit, revision, DaysForm(request.GET).chosen_days)


def _render_timeline(request: HttpRequest, unit: Unit, revision: UnitRevision, days: int) -> HttpResponse:
    shown = UnitTimeline(unit, revision, days)
    context: dict[str, Any] = {"unit": unit, "timeline": shown}
    if shown.span:
        context |= {"chart": charts.strip_chart(shown), "charted": charts.charted_span(shown)}
    return render(request, "modes/signal/timeline.html", context)


@site_page()
def tag_rows(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """What the journals have for a tag, with a button for each mode that makes a rule of it."""
    unit = get_record_or_404(actor, Unit, pk)
    tag = request.GET.get("find", "").strip()[:MAX_TEXT_LENGTH]
    modes = split_names(request.GET.get("modes", ""))[:MAX_MODES] or unit.latest.modes
    is_read = bool(tag) and ("everywhere" in request.GET or is_noted(actor.site, tag))
    rows = []
    for choice in rule_choices(actor.site, tag) if is_read else ():
        rows.append((choice, {mode: _as_rule(choice, mode) for mode in modes}))
    similar = tags_like(actor.site, tag) if tag else []
    context = {"unit": unit, "tag": tag, "is_read": is_read, "rows": rows, "similar": similar}
    return render(request, "modes/signal/tag_rows.html", context)


def _as_rule(choice: RuleChoice, mode: str) -> str:
    """The value of the button that adds this rule."""
    parts = {"mode": mode, **choice._asdict()}
    return urlencode({part: parts[part] for part in RULE_PARTS})
