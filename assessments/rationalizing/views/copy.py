"""Copying an alarm's rationalization to others, and applying a template. Both show first what would change."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import site_page
from alarmreg.modes.selectors import uses_modes
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.models import Alarm, policy_of
from alarmreg.workshop import patterns, similar
from alarmreg.workshop.models import Item
from alarmreg.workshop.response_rows import rows_of
from alarmreg.workshop.services.templates import apply_template, save_template
from alarmreg.workshop.services.workshops import copy_alarm
from assessments.rationalizing.forms import CopyOptions, TargetsField
from assessments.rationalizing.views.common import find_item, next_item_url, redirect_to

MAX_OFFERED = 60


class Targets(forms.Form):
    targets = TargetsField()
    seen = forms.IntegerField()


class TemplateName(forms.Form):
    name = forms.CharField(label="Template name", max_length=100)


class CopyPreview(NamedTuple):
    preview: patterns.PatternPreview
    is_claimed: bool
    is_ticked: bool


@never_cache
@site_page(Ability.EDIT)
def copy(request: HttpRequest, actor: Actor, pk: int, position: int) -> HttpResponse:
    item = find_item(actor, pk, position)
    options = CopyOptions(request.GET if "q" in request.GET else {"parts": patterns.DEFAULT_PARTS, "renumber": True})
    if not (item.alarm.latest.has_design or uses_modes(actor.site)):
        options.leave_out("suppression")
    chosen = options.cleaned_data if options.is_valid() else {"parts": []}
    pattern = patterns.pattern_of(item.alarm, **chosen)
    form = Targets(request.POST if "seen" in request.POST else None)
    naming = TemplateName(request.POST if "name" in request.POST else None)
    if form.is_valid() and pattern:
        with errors_on(form):
            written = copy_alarm(actor, item, seen=form.cleaned_data["seen"], targets=_targets(actor, form), **chosen)
            messages.success(request, f"Copied {item.alarm} to {pluralize_count(len(written), 'alarm')}.")
            return redirect_to(request, next_item_url(item))
    if naming.is_valid():
        with errors_on(naming):
            template = save_template(actor, name=naming.cleaned_data["name"], values=pattern)
            messages.success(request, f"Saved the template {template}.")
            return redirect_to(request, request.get_full_path())
    context = {"options": options, "naming": naming, "following": next_item_url(item)}
    return render(request, "workshop/copy.html", context | _previews_context(request, item, form, pattern))


@never_cache
@site_page(Ability.EDIT)
def use_template(request: HttpRequest, actor: Actor, pk: int, position: int) -> HttpResponse:
    item = find_item(actor, pk, position)
    known = list(actor.site.alarm_templates.all())
    wanted = request.GET.get("template")
    description = f"{item.alarm.latest.description} {item.alarm}"
    known.sort(key=lambda each: -similar.description_similarity(each.name, description))
    template = next((each for each in known if wanted in (None, str(each.pk))), None)
    form = Targets(request.POST or None)
    if form.is_valid() and template and wanted:
        with errors_on(form):
            written = apply_template(actor, item.workshop, template, targets=_targets(actor, form))
            messages.success(request, f"Applied {template} to {pluralize_count(len(written), 'alarm')}.")
            return redirect_to(request, item.get_absolute_url())
    offers = _previews_context(request, item, form, template.values if template else {}, with_own=True)
    return render(request, "workshop/use_template.html", {"templates": known, "template": template, **offers})


def _targets(actor: Actor, form: Targets) -> list[tuple[Alarm, int]]:
    seen = dict(form.cleaned_data["targets"])
    alarms = actor.site.alarms.in_bulk(seen)
    if len(alarms) < len(seen):
        raise Http404("The site has no such alarm.")
    return [(alarm, seen[pk]) for pk, alarm in alarms.items()]


def _previews_context(
    request: HttpRequest, item: Item, form: Targets, pattern: patterns.Pattern, *, with_own: bool = False
) -> dict[str, Any]:
    """The alarms like this one, or those that a search finds. Those that wait in the queue come first."""
    alarm = item.alarm
    policy = policy_of(item.alarm.site)
    waiting = set(item.workshop.items.filter(state=Item.State.WAITING).values_list("alarm_id", flat=True))
    ids = sorted(_candidates(alarm, request.GET.get("q", "")), key=lambda pk: pk not in waiting)
    shown_ids = ids[:MAX_OFFERED]
    if with_own:
        shown_ids.insert(0, alarm.pk)
    shown = similar.alarms_by_ids(shown_ids) if pattern else []
    claimed = set(alarm.site.claims.filter(alarm__in=shown, retired=False).values_list("alarm_id", flat=True))
    if form.is_bound:
        ticked = {pk for pk, _ in form.cleaned_data.get("targets", ())}
    elif with_own:
        ticked = {alarm.pk}
    else:
        ticked = {each.pk for each in shown if _is_blank_twin(each, alarm)} & (waiting - claimed)
    offers = []
    for target in shown:
        preview = patterns.preview(pattern, target, policy)
        offers.append(CopyPreview(preview, is_claimed=target.pk in claimed, is_ticked=target.pk in ticked))
    offers.sort(key=lambda offer: not offer.is_ticked)  # no tick is out of sight
    more = max(len(ids) - MAX_OFFERED, 0)
    return {"item": item, "workshop": item.workshop, "alarm": alarm, "form": form, "offers": offers, "more": more}


def _is_blank_twin(other: Alarm, alarm: Alarm) -> bool:
    """Whether the other alarm reads the same and has no text to lose. Only such a one is ticked unasked."""
    return (
        not rows_of(other.latest)
        and similar.description_similarity(other.latest.description, alarm.latest.description) == 1
    )


def _candidates(alarm: Alarm, search: str) -> Sequence[int]:
    if not search.strip():
        return similar.similar_alarm_ids(alarm)
    found = AlarmFilter({"q": search}, similar.other_alarms_in_use(alarm))
    return list(found.qs.values_list("pk", flat=True)) if found.is_valid() else []
