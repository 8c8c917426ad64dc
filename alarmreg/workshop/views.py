"""The pages of the response manual that an operator sees."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from alarmreg.core.access import Actor
from alarmreg.core.web.pages import site_page
from alarmreg.workshop import response_manual


def _parameter(request: HttpRequest, name: str) -> str:
    return request.GET.get(name, "").replace("\0", "")[:200]


@never_cache
@site_page()
def guide(request: HttpRequest, actor: Actor) -> HttpResponse:
    tag = _parameter(request, "tag")
    condition = _parameter(request, "condition")
    if not tag.strip():
        return redirect("manual", actor.site.slug)
    found = response_manual.find_guide(actor.site, tag, condition)
    context = {"found": found, "guide": found.guide, "name": f"{tag} {condition}"}
    # Even without a guide the answer is 200: some displays hide the text of an error page.
    return render(request, "workshop/guide.html", context)
