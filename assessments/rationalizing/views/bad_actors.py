"""The buttons of a console's Bad actors and Unregistered tabs."""

from urllib.parse import unquote

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.web.pages import errors_as_messages, site_page
from alarmreg.names import AlarmKey
from assessments.performance.forms import RangeForm
from assessments.rationalizing import bad_actors

MAX_SENTENCES = 5


@require_POST
@site_page(Ability.EDIT)
def start_on_top(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    with errors_as_messages(request):
        top = forms.IntegerField().clean(request.POST.get("top", bad_actors.DEFAULT_TOP))
        return redirect(bad_actors.start_bad_actor_workshop(actor, RangeForm(request.GET).study(console), top=top))
    return redirect(reverse("console-bad-actors", args=[actor.site.slug, pk], query=request.GET))


@require_POST
@site_page(Ability.EDIT)
def register(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    keys = None if "all" in request.POST else [_key(text) for text in request.POST.getlist("records")]
    with errors_as_messages(request):
        console_range = RangeForm(request.GET).study(console)
        done = bad_actors.register_from_journal(
            actor, console_range, keys, near_matches_too="near_matches_too" in request.POST
        )
        messages.success(request, f"Added {pluralize_count(len(done.added), 'alarm')} to the register as drafts.")
        if done.left_out:
            more = len(done.left_out) - MAX_SENTENCES
            rest = [f"So are {more:,} more."] if more > 0 else []
            messages.warning(request, " ".join([*done.left_out[:MAX_SENTENCES], *rest]))
    return redirect(reverse("console-unregistered", args=[actor.site.slug, pk], query=request.GET))


def _key(text: str) -> AlarmKey:
    """The alarm that a tick box names. It sends the tag and the condition, each quoted, with a slash between."""
    tag, _, condition = text.partition("/")
    return AlarmKey(unquote(tag), unquote(condition))
