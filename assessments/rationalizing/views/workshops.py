"""The list of workshops, and one workshop's progress and minutes."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from alarmreg.workshop.models import ActionItem, Item, Workshop
from alarmreg.workshop.queue import ItemFilter, next_item, progress_of
from alarmreg.workshop.services import minutes, templates
from alarmreg.workshop.services.workshops import plan_submission, submit_drafts
from assessments.rationalizing import services
from assessments.rationalizing.forms import ActionItemForm, AttendeeForm, StartForm
from assessments.rationalizing.views.common import find_workshop, redirect_to


@site_page()
def workshop_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    """The list of workshops. Register filters in the query string are offered as a new workshop's queue."""
    asked = request.GET.copy()
    asked.pop("page", None)
    initial = {"name": f"Workshop of {actor.site.today()}", "filters": asked.urlencode()}
    form = StartForm(request.POST or None, site=actor.site, initial=initial)
    if request.method == "POST":
        actor.require(Ability.EDIT)
    if form.is_valid():
        with errors_on(form):
            return redirect(services.start(actor, **form.values()))
    page = paginate(request, actor.site.workshops.all(), 20)
    context = {
        "form": form,
        "page": page,
        "rows": [(workshop, progress_of(workshop)) for workshop in page],
        "has_alarms": actor.site.alarms.exists(),
        "templates": actor.site.alarm_templates.all(),
    }
    return render(request, "workshop/workshops.html", context)


@site_page()
def workshop_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    return _render_workshop(request, find_workshop(actor, pk))


def _render_workshop(request: HttpRequest, workshop: Workshop, **forms: Any) -> HttpResponse:
    today = workshop.site.today()
    filters = ItemFilter(request.GET, workshop.items.select_related("alarm__latest"))
    context = {
        "workshop": workshop,
        "progress": progress_of(workshop),
        "next": next_item(workshop) or workshop.items.filter(state=Item.State.PARKED).first(),
        "submission": plan_submission(workshop),
        "filters": filters,
        "page": paginate(request, filters.qs),
        "attendees": workshop.attendees.all(),
        "actions": workshop.action_items.select_related("alarm__site"),
        "today": today,
        "attendee_form": AttendeeForm(initial={"day": today}),
        "action_form": ActionItemForm(),
    }
    return render(request, "workshop/workshop.html", context | forms)


@require_POST
@site_page(Ability.EDIT)
def submit(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    workshop = find_workshop(actor, pk)
    with errors_as_messages(request):
        messages.success(request, str(submit_drafts(actor, workshop)))
    return redirect_to(request, workshop.get_absolute_url())


@require_POST
@site_page(Ability.EDIT)
def add_attendee(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    workshop = find_workshop(actor, pk)
    form = AttendeeForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            minutes.record_attendee(actor, workshop, **form.cleaned_data)
            return _render_workshop(
                request, workshop, attendee_form=AttendeeForm(initial={"day": form.cleaned_data["day"]})
            )
    return _render_workshop(request, workshop, attendee_form=form)


@require_POST
@site_page(Ability.EDIT)
def repeat_attendance(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    workshop = find_workshop(actor, pk)
    with errors_as_messages(request):
        minutes.repeat_attendance(actor, workshop)
    return redirect(workshop)


@require_POST
@site_page(Ability.EDIT)
def remove_attendee(request: HttpRequest, actor: Actor, pk: int, attendee: int) -> HttpResponse:
    workshop = find_workshop(actor, pk)
    minutes.remove_attendee(actor, get_object_or_404(workshop.attendees, pk=attendee))
    return redirect(workshop)


@require_POST
@site_page(Ability.EDIT)
def add_action(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    workshop = find_workshop(actor, pk)
    form = ActionItemForm(request.POST)
    if form.is_valid():
        with errors_on(form):
            minutes.save_action_item(actor, ActionItem(workshop=workshop), **form.cleaned_data)
            return _render_workshop(request, workshop)
    return _render_workshop(request, workshop, action_form=form)


@require_POST
@site_page(Ability.EDIT)
def mark_action(request: HttpRequest, actor: Actor, pk: int, action: int) -> HttpResponse:
    workshop = find_workshop(actor, pk)
    minutes.save_action_item(actor, get_object_or_404(workshop.action_items, pk=action), done="done" in request.POST)
    return redirect(workshop)


@require_POST
@site_page(Ability.EDIT)
def remove_template(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    templates.remove_template(actor, get_object_or_404(actor.site.alarm_templates, pk=pk))
    return redirect("workshops", actor.site.slug)
