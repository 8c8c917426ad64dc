"""A console's planned work, with predicted against measured."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from assessments.improvement import work_results
from assessments.improvement.forms import WorkForm
from assessments.improvement.services.work import drop, mark_done, reassign
from assessments.improvement.views.common import range_in_address, render_tab
from assessments.kpis.cache import PAGE_LAG

TAB = "console-work"


@site_page()
def console_work(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    results = work_results.results_of(console, lag=PAGE_LAG)
    context = {
        "page": paginate(request, results),
        "headline": work_results.headline(results),
        "saving": work_results.saving_in_words(results),
        "has_drafts": any(result.work.awaits_approval for result in results),
        "today": actor.site.today(),
    }
    return render_tab(request, range_in_address(request, console), TAB, "improvement/work.html", context)


@require_POST
@site_page(Ability.EDIT)
def update_work(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    work = get_object_or_404(actor.site.planned_work, pk=pk)
    form = WorkForm(request.POST)
    with errors_as_messages(request):
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        sent = form.cleaned_data
        if sent["action"] == "done":
            work = mark_done(actor, work, done_on=sent["done_on"])
        elif sent["action"] == "drop":
            work = drop(actor, work, reason=sent["reason"])
        else:
            work = reassign(actor, work, owner=sent["owner"], due_on=sent["due_on"])
        messages.success(request, f"Saved. The work on {work.key} is {work.state}.")
    return redirect(TAB, actor.site.slug, work.console_id)
