"""What the replay, plan and work pages share with a console's other tabs."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from assessments.performance.console_range import ConsoleRange
from assessments.performance.views.base import PRESETS, TABS


def render_tab(
    request: HttpRequest, console_range: ConsoleRange, tab: str, template: str, context: dict[str, Any]
) -> HttpResponse:
    common = {
        "console": console_range.console,
        "console_range": console_range,
        "tabs": TABS,
        "presets": PRESETS,
        "tab": tab,
    }
    return render(request, template, common | context)
