from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.web.pages import site_page
from alarmreg.feeds import services
from alarmreg.feeds.configuration import configuration_download, configuration_for
from alarmreg.feeds.forms import ConfigurationForm
from alarmreg.feeds.selectors import feed_statuses


@site_page()
def feeds(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = ConfigurationForm(request.GET if "kind" in request.GET else None, site=actor.site)
    configuration = configuration_for(request, actor.site, **form.cleaned_data) if form.is_valid() else ""
    if configuration and "download" in request.GET:
        return configuration_download(configuration)
    statuses = feed_statuses(actor.site, timezone.now())
    statuses.sort(key=lambda status: status.trouble is None)
    troubled = sum(status.trouble is not None for status in statuses)
    context = {"feeds": statuses, "troubled": troubled, "form": form, "configuration": configuration}
    return render(request, "feeds/feeds.html", context)


@require_POST
@site_page(Ability.EDIT)
def remove(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    feed = get_object_or_404(actor.site.feeds, pk=pk)
    services.remove_feed(actor, feed)
    messages.success(request, f"The {feed} is removed. What it delivered stays.")
    return redirect("feeds", actor.site.slug)
