"""The page of a console's likely designs."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.web.pages import errors_as_messages, site_page
from assessments.kpis.cache import PAGE_LAG
from assessments.modes.offers.selectors import offers_for
from assessments.modes.offers.services import draft_offer
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import RangeForm
from assessments.performance.views.base import Context, console_page


@console_page("likely_designs", tab="console-chattering")
def offer_list(request: HttpRequest, console_range: ConsoleRange, form: RangeForm) -> Context:
    return {"offers": offers_for(console_range)}


@site_page()
def summary(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """A notice for the page of unauthorised suppression, which should not wait for the search."""
    console = get_object_or_404(actor.site.consoles, pk=pk)
    context: Context = {}
    with errors_as_messages(request):
        console_range = RangeForm(request.GET).study(console, PAGE_LAG)
        context = {"console_range": console_range, "offers": offers_for(console_range)}
    return render(request, "performance/likely_designs_summary.html", context)


@require_POST
@site_page(Ability.EDIT)
def draft(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    slug = actor.site.slug
    with errors_as_messages(request):
        drafts = draft_offer(
            actor,
            RangeForm(request.GET).study(console, PAGE_LAG),
            key=request.POST.get("key", ""),
            alarms=request.POST.getlist("alarms"),
            unit_name=request.POST.get("unit_name", ""),
        )
        drafted = f"the design of {pluralize_count(len(drafts.alarms), 'alarm')}"
        if drafts.unit:
            drafted = f"the unit {drafts.unit} and {drafted}"
        messages.success(request, f"Drafted {drafted}. Nothing counts until it is approved.")
        return redirect(
            reverse("review", args=[slug], query={"status": "draft", "q": f"From the journal of {console}"})
        )
    return redirect(reverse("console-likely-designs", args=[slug, pk], query=request.GET))
