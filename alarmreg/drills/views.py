from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

import hrmodels
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import NamesField, errors_on
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from alarmreg.drills import services
from alarmreg.drills.cards import cards_download
from alarmreg.drills.forms import PlanForm, ResultForm
from alarmreg.drills.selectors import progress_of_plans


@site_page()
def plans(request: HttpRequest, actor: Actor) -> HttpResponse:
    today = actor.site.today()
    return render(request, "drills/plans.html", {"plans": progress_of_plans(actor.site, today).items(), "today": today})


@site_page(Ability.EDIT)
def new_plan(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = PlanForm(
        request.POST or None,
        site=actor.site,
        initial={"starts_on": actor.site.today(), "margin": 0.05, **renewal_initial(request, actor)},
    )
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        with errors_on(form):
            values = {**form.cleaned_data, "alarms": list(form.cleaned_data["alarms"])}
            if "draw" in request.POST:
                return redirect(services.draw_plan(actor, **values))
            group = {name: values[name] for name in ("alarms", "operators", "margin")}
            context["sample"] = services.plan_size(**group, is_full=False)
            context["effort"] = hrmodels.drill_plan(
                operators=len(group["operators"]), alarms=len(group["alarms"]), margin=group["margin"]
            )
    return render(request, "drills/new.html", context)


def renewal_initial(request: HttpRequest, actor: Actor) -> dict[str, Any]:
    """The group of an earlier plan, to draw it again."""
    earlier = request.GET.get("renew", "")[:18]
    plan = actor.site.drill_plans.filter(pk=earlier, runners=actor.user).first() if earlier.isdecimal() else None
    if plan is None:
        return {}
    return {
        "name": plan.name,
        "alarms": list(plan.alarms.all()),
        "operators": "\n".join(plan.operators),
        "margin": plan.margin,
        "is_full": plan.is_full,
    }


@site_page()
def plan(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    plan = get_object_or_404(actor.site.drill_plans, pk=pk)
    context = {
        "plan": plan,
        "facts": progress_of_plans(actor.site, max(actor.site.today(), plan.starts_on))[plan],
        "effort": hrmodels.drill_plan(operators=len(plan.operators), alarms=plan.alarms.count(), margin=plan.margin),
    }
    if services.is_runner(actor, plan):
        context |= {
            "page": paginate(request, plan.drills.select_related("alarm")),
            "next": plan.drills.filter(done_on=None).first(),
        }
    return render(request, "drills/plan.html", context)


@site_page(Ability.EDIT)
def drill(request: HttpRequest, actor: Actor, pk: int, number: int) -> HttpResponse:
    plan = get_object_or_404(actor.site.drill_plans, pk=pk)
    services.require_runner(actor, plan)
    drill = get_object_or_404(plan.drills, number=number)
    recorded = {"done_on": drill.done_on, "took_min": drill.took_min, "was_right": "yes" if drill.was_right else "no"}
    form = ResultForm(request.POST or None, initial=recorded if drill.done_on else {"done_on": actor.site.today()})
    if drill.done_on is None:
        del form.fields["reason"]
    if form.is_valid():
        with errors_on(form):
            drill = services.record_drill(actor, drill, **form.cleaned_data)
            slow = ", being slower than MART" if drill.was_right else ""
            messages.success(request, f"Drill {number} passed." if drill.passed else f"Drill {number} failed{slow}.")
            return redirect(plan)
    return render(request, "drills/drill.html", {"plan": plan, "drill": drill, "form": form})


@site_page()
def cards(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return cards_download(actor, get_object_or_404(actor.site.drill_plans, pk=pk))


@require_POST
@site_page(Ability.EDIT)
def runners(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    plan = get_object_or_404(actor.site.drill_plans, pk=pk)
    with errors_as_messages(request):
        services.set_runners(actor, plan, NamesField().clean(request.POST.get("runners")))
    return redirect(plan)
