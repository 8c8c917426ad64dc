"""The OpenAPI document and its page. They say nothing of any site, so they need no login."""

from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request


class SchemaView(SpectacularAPIView):
    @extend_schema(exclude=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        renderer = request.accepted_renderer
        return HttpResponse(_rendered(isinstance(renderer, JSONRenderer)), content_type=renderer.media_type)


@cache  # it takes seconds, and anyone may ask
def _rendered(as_json: bool) -> Any:
    document = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    renderer: Any = OpenApiJsonRenderer if as_json else OpenApiYamlRenderer
    return renderer().render(document, renderer_context={})


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "core/api_docs.html")
