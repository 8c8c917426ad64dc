"""One alarm of a workshop, as the room sees it."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import site_page
from alarmreg.dcs.comparison import LABELS
from alarmreg.dcs.selectors import latest_snapshot, setting_of
from alarmreg.names import fold
from alarmreg.register.design_wording import design_in_words
from alarmreg.register.limits_picture import picture_of
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.register.policy import Policy
from alarmreg.register.tag_views import tag_view
from alarmreg.workshop import rules, similar
from alarmreg.workshop.conflicts import conflict_with
from alarmreg.workshop.models import ActionItem, Item
from alarmreg.workshop.queue import progress_of
from alarmreg.workshop.response_rows import COLUMNS
from alarmreg.workshop.services.minutes import save_action_item
from alarmreg.workshop.services.workshops import rationalize
from assessments.rationalizing.forms import ActionItemForm, ItemForm, MatrixForm
from assessments.rationalizing.views.common import find_item, next_item_url, redirect_to

# The state in which each button leaves the alarm. The last two lead to the page of that name.
STATES = {"next": Item.State.DONE, "park": Item.State.PARKED, "copy": Item.State.DONE, "template": Item.State.WAITING}
NUMBERS = ("setpoint", "deadband", "on_delay_s", "off_delay_s")


@never_cache
@site_page(Ability.EDIT)
def screen(request: HttpRequest, actor: Actor, pk: int, position: int) -> HttpResponse:
    item = find_item(actor, pk, position)
    form = ItemForm(request.POST or None, actor=actor, alarm=item.alarm)
    if form.is_valid():
        button = request.POST.get("then", "")
        with errors_on(form):
            try:
                state = STATES.get(button, Item.State.DONE)
                rationalize(actor, item, values=form.values(), seen=form.cleaned_data["seen"], state=state)
            except ConflictError:
                return _render_conflict(request, actor, item, form)
            if button in ("copy", "template"):
                return redirect_to(request, reverse(f"workshop-{button}", args=[actor.site.slug, pk, position]))
            return redirect_to(request, next_item_url(item))
    return _render_screen(request, actor, item, form)


def _render_conflict(request: HttpRequest, actor: Actor, item: Item, form: ItemForm) -> HttpResponse:
    item.alarm = alarm = get_record_or_404(actor, Alarm, item.alarm_id)
    clash = conflict_with(alarm, values=form.values(), seen=form.cleaned_data["seen"], policy=policy_of(actor.site))
    return _render_screen(request, actor, item, ItemForm(actor=actor, alarm=alarm, start=clash.merged), clash=clash)


def _render_screen(request: HttpRequest, actor: Actor, item: Item, form: ItemForm, **more: Any) -> HttpResponse:
    alarm = item.alarm
    workshop = item.workshop
    setting = setting_of(alarm)
    policy = policy_of(actor.site)
    numbers = []
    for name in NUMBERS:
        in_dcs = getattr(setting, name, None)
        approved = getattr(alarm.approved, name, None)
        numbers.append((LABELS[name], in_dcs, approved, form[name]))
    context = {
        "item": item,
        "workshop": workshop,
        "alarm": alarm,
        "form": form,
        "progress": progress_of(workshop),
        "previous": workshop.items.filter(position__lt=item.position).last(),
        "following": next_item_url(item),
        "setting": setting,
        "snapshot": setting.snapshot if setting else latest_snapshot(alarm.of_record.console),
        "numbers": numbers,
        "design": design_in_words(alarm.latest),
        "picture": picture_of(tag_view(alarm, "latest", policy)),
        "claims": alarm.claims.filter(retired=False).select_related("site", "scenario"),
        "actions": alarm.action_items.filter(done=False),
        "action_form": ActionItemForm(),
        **_matrix_context(alarm, {name: form[name].value() for name in MatrixForm.base_fields}, policy),
    }
    return render(request, "workshop/screen.html", context | more)


def _matrix_grid(chosen: AlarmRevision, policy: Policy) -> list[tuple[float | None, list[tuple[str, bool]]]]:
    """Each row's time limit and its cells. A cell is a priority, and whether it is this alarm's cell."""
    minutes = chosen.time_to_respond_min
    own_row = None
    if minutes is not None:
        fitting = (row for row in policy.matrix if minutes <= (row.within_min or minutes))
        own_row = next(fitting, None)
    grid = []
    for row in policy.matrix:
        cells = []
        for severity, priority in zip(policy.severities, row.priorities, strict=True):
            is_own_cell = row is own_row and fold(severity) == fold(chosen.severity)
            cells.append((priority, is_own_cell))
        grid.append((row.within_min, cells))
    return grid


def _matrix_context(alarm: Alarm, typed: Any, policy: Policy) -> dict[str, Any]:
    """The matrix with this alarm's cell marked, and the priority that saving would give."""
    chosen = MatrixForm(typed, policy).chosen()
    by_matrix = rules.matrix_priority(chosen, policy)
    chosen.priority = chosen.priority or by_matrix or alarm.latest.priority
    return {
        "severities": policy.severities,
        "grid": _matrix_grid(chosen, policy),
        "by_matrix": by_matrix,
        "worst": chosen if chosen.severities else None,
        "priority": chosen.priority,
        "overrides": chosen.overrides(policy),
    }


@site_page(Ability.EDIT)
def matrix(request: HttpRequest, actor: Actor, pk: int, position: int) -> HttpResponse:
    context = _matrix_context(find_item(actor, pk, position).alarm, request.GET, policy_of(actor.site))
    return render(request, "workshop/matrix.html", context)


@site_page(Ability.EDIT)
def suggestions(request: HttpRequest, actor: Actor, pk: int, position: int, column: str) -> HttpResponse:
    if column not in COLUMNS:
        raise Http404
    typed = request.GET.get("q", "").replace("\0", "")[:500]
    return JsonResponse({"suggestions": similar.suggestions(find_item(actor, pk, position).alarm, column, typed)})


@require_POST
@site_page(Ability.EDIT)
def add_action(request: HttpRequest, actor: Actor, pk: int, position: int) -> HttpResponse:
    item = find_item(actor, pk, position)
    form = ActionItemForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            save_action_item(actor, ActionItem(workshop=item.workshop), alarm=item.alarm, **form.cleaned_data)
            form = ActionItemForm()
    context = {"item": item, "action_form": form, "actions": item.alarm.action_items.filter(done=False)}
    return render(request, "workshop/action_added.html", context)
