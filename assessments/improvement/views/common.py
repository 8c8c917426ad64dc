"""What the replay, plan and work pages share with a console's other tabs."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.models import Console
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import RangeForm
from assessments.performance.views.base import PRESETS


def range_in_address(request: HttpRequest, console: Console) -> ConsoleRange:
    """The range for the other tabs to keep, on a page that does not use it. One that cannot be read is dropped."""
    try:
        return RangeForm(request.GET).study(console)
    except ValidationError:
        return ConsoleRange(console)


def render_tab(
    request: HttpRequest, console_range: ConsoleRange, tab: str, template: str, context: dict[str, Any]
) -> HttpResponse:
    common = {
        "console": console_range.console,
        "console_range": console_range,
        "presets": PRESETS,
        "tab": tab,
    }
    return render(request, template, common | context)
