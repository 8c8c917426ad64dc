"""What the pages of one console share: the range in the address, and the tabs."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from alarmreg.common.errors import InputError
from alarmreg.core.access import Actor
from alarmreg.core.web.pages import View, site_page
from assessments.kpis.cache import PAGE_LAG
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import RangeForm

Context = dict[str, Any]

PRESETS = {1: "Last day", 7: "7 days", 90: "90 days", 365: "Year"}


def console_page(
    template: str, tab: str = "", form_class: type[RangeForm] = RangeForm
) -> Callable[[Callable[..., Context]], View]:
    """A decorator that makes a function of the request, the range and the form into a tab of a console.

    The function gives the context, and is called only if the range has covered time.
    It stands under the tab of its own route, or else under `tab`.
    """

    def decorate(view: Callable[..., Context]) -> View:
        @site_page()
        def page(request: HttpRequest, actor: Actor, /, pk: int, **arguments: Any) -> HttpResponse:
            console = get_object_or_404(actor.site.consoles, pk=pk)
            form = form_class(request.GET)
            assert request.resolver_match
            common = {"console": console, "form": form, "presets": PRESETS}
            common["tab"] = tab or request.resolver_match.url_name
            try:
                console_range = form.study(console, PAGE_LAG)
                if console_range.span is None:
                    return render(request, "performance/unknown.html", {**common, "console_range": console_range})
                context = view(request, console_range, form, **arguments)
                return render(
                    request, f"performance/{template}.html", {**common, "console_range": console_range, **context}
                )
            except (ValidationError, InputError) as error:
                if form.is_valid():
                    form.add_error(None, str(error))
                return render(
                    request, "performance/unknown.html", {**common, "console_range": ConsoleRange(console)}, status=400
                )

        return page

    return decorate
