"""The manual says nothing of any site, so it needs no login."""

from dataclasses import asdict

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from assessments.help import glossary, pages
from assessments.help.rendering import FRONT_PAGE
from assessments.help.search import search

TERMS_KEPT_S = 3600


@login_not_required
@require_safe
def manual_page(request: HttpRequest, topic: str = FRONT_PAGE) -> HttpResponse:
    if topic not in pages.page_names():
        raise Http404
    context = {"contents": pages.contents(), "open_part": pages.part_of(topic)}
    if question := request.GET.get("q", "").strip():
        return render(request, "help/results.html", {**context, "question": question, "results": search(question)})
    return render(request, "help/page.html", {**context, "page": pages.page(topic)})


@login_not_required
@require_safe
@cache_control(max_age=TERMS_KEPT_S)
def terms(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"terms": [asdict(term) for term in glossary.terms()]})
