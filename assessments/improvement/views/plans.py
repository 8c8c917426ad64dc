"""A console's plan: making it, striking and changing its lines, and turning them into work."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.models import Console
from alarmreg.core.validation.schemas import validated
from alarmreg.core.web.pages import errors_as_messages, site_page
from alarmreg.names import AlarmKey
from assessments.improvement import charts, headlines
from assessments.improvement.exports import design_download
from assessments.improvement.forms import LineForm, LinesForm, PlanForm
from assessments.improvement.inputs import PlanRequest
from assessments.improvement.models import ConsolePlan
from assessments.improvement.plan_lines import lines_of, why_out_of_date
from assessments.improvement.services import calculations
from assessments.improvement.services.assignment import assign_lines
from assessments.improvement.views.common import range_in_address, render_tab
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import RangeForm

TAB = "console-plan"


def _made_plans(actor: Actor) -> QuerySet[ConsolePlan]:
    return ConsolePlan.objects.filter(site=actor.site, content__isnull=False).select_related("job__user", "console")


def _to_the_tab(console: Console) -> HttpResponse:
    return redirect(TAB, console.site.slug, console.pk)


def _plan_again(actor: Actor, plan: ConsolePlan, request: PlanRequest) -> HttpResponse:
    calculations.request_plan(actor, RangeForm(plan.range_parameters).study(plan.console), request)
    return _to_the_tab(plan.console)


@site_page()
def console_plan(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """The console's latest plan, and the form for another. That keeps what was struck or changed."""
    console = get_object_or_404(actor.site.consoles, pk=pk)
    plan = _made_plans(actor).filter(console=console).first()
    if request.method != "POST":
        return _render_plan(request, console, plan)
    actor.require(Ability.EDIT)
    form = PlanForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            options = dict(form.cleaned_data)
            console_range = RangeForm({"last_days": options.pop("last_days")}).study(console)
            earlier = dict(plan.options) if plan else {}
            calculations.request_plan(actor, console_range, validated(PlanRequest, earlier | options))
            return _to_the_tab(console)
    return _render_plan(request, console, plan, plan_form=form)


@site_page()
def plan_version(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    plan = get_object_or_404(_made_plans(actor), pk=pk)
    return _render_plan(request, plan.console, plan)


def _render_plan(request: HttpRequest, console: Console, plan: ConsolePlan | None, **forms: object) -> HttpResponse:
    console_range = ConsoleRange(console)
    if plan is None and console_range.span is None:
        return render_tab(request, console_range, TAB, "performance/unknown.html", {})
    newer = ConsolePlan.objects.filter(console=console, pk__gt=plan.pk if plan else 0)
    newest = newer.select_related("job").defer("content").first()
    options = plan.options if plan else PlanRequest()
    context: dict[str, Any] = {
        "stored": plan,
        "job": newest.job if newest else None,
        "options": options,
        "plan_form": PlanForm(initial={**dict(options), **(plan.range_parameters if plan else {})}),
        "lines_form": LinesForm(),
        **forms,
    }
    if plan:
        context |= _plan_context(plan, console_range)
    return render_tab(request, range_in_address(request, console), TAB, "improvement/plan.html", context)


def _plan_context(stored: ConsolePlan, console_range: ConsoleRange) -> dict[str, object]:
    plan = stored.result
    load_charts = []
    for target in plan.targets:
        if target.key in charts.LOAD_TITLES and plan.lines and target.before is not None:
            load_charts.append(charts.falling_load(plan, target))
    return {
        "plan": plan,
        "headline": headlines.of_plan(stored.console, plan),
        "charts": load_charts,
        "lines": lines_of(stored, console_range),
        "expected_per_hour": headlines.expected_per_hour(plan),
        "expected_misses": headlines.expected_misses(plan),
        "out_of_date": why_out_of_date(stored, console_range),
    }


@require_POST
@site_page(Ability.EDIT)
def chosen_lines(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """Strike the ticked lines, or make work of them."""
    plan = get_object_or_404(_made_plans(actor), pk=pk)
    form = LinesForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            values = dict(form.cleaned_data)
            action = values.pop("action")
            if action == "strike":
                return _plan_again(actor, plan, calculations.with_lines_struck(plan, form.ticked))
            assignment = assign_lines(actor, plan, route=action, **values)
            messages.success(request, str(assignment))
            if assignment.left_out:
                messages.warning(request, " ".join(assignment.left_out))
            return redirect(assignment.workshop) if assignment.workshop else _to_the_work(plan.console)
    return _render_plan(request, plan.console, plan, lines_form=form)


def _to_the_work(console: Console) -> HttpResponse:
    return redirect("console-work", console.site.slug, console.pk)


@site_page(Ability.EDIT)
def change_line(request: HttpRequest, actor: Actor, pk: int, number: int) -> HttpResponse:
    plan = get_object_or_404(_made_plans(actor), pk=pk)
    try:
        line = calculations.line_of(plan, number)
    except InputError as error:
        raise Http404(str(error)) from None
    initial = {name: value for name, value in plan.row_of(line) if value}
    form = LineForm(request.POST or None, initial={**initial, "work": line.work})
    if form.is_valid():
        with errors_on(form):
            changed = form.line_on(line.change.tag, line.change.condition)
            return _plan_again(actor, plan, calculations.with_line_changed(plan, changed))
    context = {"stored": plan, "line": line, "line_form": form}
    return render_tab(request, ConsoleRange(plan.console), TAB, "improvement/line.html", context)


@require_POST
@site_page(Ability.EDIT)
def restore_alarm(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    plan = get_object_or_404(_made_plans(actor), pk=pk)
    alarm = AlarmKey(request.POST.get("tag", ""), request.POST.get("condition", ""))
    with errors_as_messages(request):
        _plan_again(actor, plan, calculations.with_alarm_restored(plan, alarm))
    return _to_the_tab(plan.console)


@site_page()
def design_file(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return design_download(get_object_or_404(_made_plans(actor), pk=pk))
