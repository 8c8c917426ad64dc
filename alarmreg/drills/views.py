from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

import hrmodels
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import DateInput, NamesField, QuantityField, errors_on, form_field
from alarmreg.core.models import Site
from alarmreg.core.pages import paged, refusals_as_messages, site_page
from alarmreg.drills import services
from alarmreg.drills.cards import cards_download
from alarmreg.drills.models import DrillPlan
from alarmreg.drills.selectors import standings_of_plans
from alarmreg.register.models import Alarm
from alarmreg.tabular import cells

LINES = forms.Textarea(attrs={"rows": 6})


class AlarmsField(forms.ModelMultipleChoiceField[Alarm]):
    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except OverflowError:  # Django hands SQLite a list of ids unchecked
            raise forms.ValidationError("Choose from the list.") from None


class PlanForm(forms.Form):
    name = form_field(DrillPlan._meta.get_field("name"))
    starts_on = form_field(DrillPlan._meta.get_field("starts_on"))
    margin = form_field(DrillPlan._meta.get_field("margin"))
    is_full = form_field(DrillPlan._meta.get_field("is_full"))
    alarms = AlarmsField(Alarm.objects.none(), widget=forms.CheckboxSelectMultiple, help_text="Those that are claimed.")
    operators = forms.CharField(
        widget=LINES, help_text="Everyone on every shift who may have to respond, one to a line."
    )

    def __init__(self, data: Any, *, site: Site, **options: Any) -> None:
        super().__init__(data, **options)
        alarms: Any = self.fields["alarms"]
        alarms.queryset = site.alarms.filter(claims__retired=False).distinct()

    def clean_operators(self) -> list[str]:
        return [line.strip() for line in self.cleaned_data["operators"].splitlines() if line.strip()]


class ResultForm(forms.Form):
    was_right = forms.TypedChoiceField(
        choices=[("yes", "Right"), ("no", "Wrong")],
        coerce=lambda said: said == "yes",
        widget=forms.RadioSelect,
        label="The response was",
    )
    took_min = QuantityField(cells.minutes, label="Time taken (min)", help_text="Such as 3.5, 210 s or 3 min 30 s.")
    done_on = forms.DateField(widget=DateInput)
    reason = forms.CharField(
        required=False, max_length=1000, label="Reason for correcting it", help_text="Everyone can read this."
    )


@site_page()
def plans(request: HttpRequest, actor: Actor) -> HttpResponse:
    today = actor.site.today()
    return render(
        request, "drills/plans.html", {"plans": standings_of_plans(actor.site, today).items(), "today": today}
    )


@site_page(Ability.EDIT)
def new_plan(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = PlanForm(
        request.POST or None,
        site=actor.site,
        initial={"starts_on": actor.site.today(), "margin": 0.05, **renewed(request, actor)},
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


def renewed(request: HttpRequest, actor: Actor) -> dict[str, Any]:
    """The group of an earlier plan, to draw it again."""
    earlier = request.GET.get("renew", "")
    plan = actor.site.drill_plans.filter(pk=earlier, runners=actor.user).first() if earlier.isdecimal() else None
    if plan is None:
        return {}
    return {"name": plan.name, "alarms": list(plan.alarms.all()), "operators": "\n".join(plan.operators)}


@site_page()
def plan(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    plan = get_object_or_404(actor.site.drill_plans, pk=pk)
    context = {
        "plan": plan,
        "facts": standings_of_plans(actor.site, max(actor.site.today(), plan.starts_on))[plan],
        "effort": hrmodels.drill_plan(operators=len(plan.operators), alarms=plan.alarms.count(), margin=plan.margin),
    }
    if services.runs(actor, plan):
        context |= {
            "page": paged(request, plan.drills.select_related("alarm")),
            "next": plan.drills.filter(done_on=None).first(),
        }
    return render(request, "drills/plan.html", context)


@site_page(Ability.EDIT)
def drill(request: HttpRequest, actor: Actor, pk: int, number: int) -> HttpResponse:
    plan = get_object_or_404(actor.site.drill_plans, pk=pk)
    services.require_runner(actor, plan)
    drill = get_object_or_404(plan.drills, number=number)
    form = ResultForm(
        request.POST or None, initial={"done_on": drill.done_on or actor.site.today(), "took_min": drill.took_min}
    )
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
    with refusals_as_messages(request):
        services.set_runners(actor, plan, NamesField().clean(request.POST.get("runners")))
    return redirect(plan)
