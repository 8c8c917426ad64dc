"""The register's list and an alarm's page."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from alarmreg.core.access import Ability, Actor
from alarmreg.core.services.approval import incomplete_among
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import errors_as_messages, site_page
from alarmreg.modes.selectors import mode_lists
from alarmreg.names import fold
from alarmreg.register import saved_filters, table
from alarmreg.register.design_wording import design_in_words
from alarmreg.register.filters import AlarmFilter
from alarmreg.register.limits_picture import LimitsPicture, picture_of
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.policy import Policy
from alarmreg.register.setpoint_warnings import warnings_of_tag
from alarmreg.register.severities import ratings_of
from alarmreg.register.table import Column
from alarmreg.register.tag_views import tag_view

COLLAPSED_FILTERS = ("tag", "area", "severity", "category", "claimed", "documented", "setpoint_warnings", "retired")


@site_page()
def alarm_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = AlarmFilter(request.GET, actor.site.alarms.all())
    page = request.GET.get("page", "")
    page_number = max(int(page), 1) if page.isdecimal() and len(page) < 9 else 1
    sheet = table.alarm_page(filters.qs, page_number)
    columns = chosen_columns(request)
    choices = filter_choices(actor)
    saved = list(actor.site.saved_filters.all())
    query = request.GET.copy()
    query.pop("page", None)
    context = {
        "filters": filters,
        "sheet": sheet,
        "count": quick_count(filters, sheet),
        "columns": columns,
        "on_offer": table.available_columns(sheet.alarms, columns, has_units=bool(choices["units"])),
        "headings": list(headings([*table.IDENTITY, *columns], request.GET.get("sort") or "tag")),
        "rows": [(alarm, _cells(alarm, columns)) for alarm in sheet.alarms],
        "saved": saved,
        "current": next((each for each in saved if each.query == query.urlencode()), None),
        "has_more": any(request.GET.get(name) for name in COLLAPSED_FILTERS),
    }
    return render(request, "register/alarms.html", context | choices)


def _cells(alarm: Alarm, columns: Sequence[Column]) -> list[tuple[Column, str]]:
    return [(column, column.text(alarm.latest)) for column in columns]


def chosen_columns(request: HttpRequest) -> list[Column]:
    """The columns in the address, or else those that the user chose last."""
    if (names := request.GET.getlist("columns")) and names != request.session.get("register_columns"):
        request.session["register_columns"] = names
    return table.columns_named(request.session.get("register_columns", ()))


def quick_count(filters: AlarmFilter, sheet: table.AlarmPage) -> int | None:
    """The number of matching alarms, or None if that means reading them all. The page then asks once it is shown."""
    if not sheet.has_next and (sheet.alarms or sheet.number == 1):
        return sheet.last
    is_filtered = any(filters.data.get(name) for name in filters.filters if name != "sort")
    return None if is_filtered else int(filters.qs.count())


def headings(columns: Sequence[Column], sort: str) -> Iterator[tuple[Column, str, str]]:
    """Each column, the way that it is sorted now, and the order that its link asks for."""
    for column in columns:
        direction = {column.name: "ascending", f"-{column.name}": "descending"}.get(sort, "")
        yield column, direction, f"-{column.name}" if direction == "ascending" else column.name


def filter_choices(actor: Actor) -> dict[str, Any]:
    policy = policy_of(actor.site)
    return {
        "policy": policy,
        "consoles": [console.name for console in actor.site.consoles.all()],
        "priorities": [priority.name for priority in policy.priorities],
        "classes": [known.name for known in policy.classes],
        "units": [mode_list.unit for mode_list in mode_lists(actor.site).values()],
        "answers": ["yes", "no"],
    }


@site_page()
def alarm_count(request: HttpRequest, actor: Actor) -> HttpResponse:
    count = AlarmFilter(request.GET, actor.site.alarms.all()).qs.count()
    return render(request, "register/count.html", {"count": count})


@require_POST
@site_page(Ability.EDIT)
def save_filter(request: HttpRequest, actor: Actor) -> HttpResponse:
    query = request.GET.urlencode()
    with errors_as_messages(request):
        saved = saved_filters.save_filter(actor, name=request.POST.get("name", "").replace("\0", ""), query=query)
        messages.success(request, f"The filter is saved as {saved}.")
        query = saved.query
    return redirect(f"{reverse('alarms', args=[actor.site.slug])}?{query}")


@require_POST
@site_page(Ability.EDIT)
def remove_filter(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    saved_filters.remove_filter(actor, get_object_or_404(actor.site.saved_filters, pk=pk))
    return redirect("alarms", actor.site.slug)


def draft_warnings(alarm: Alarm, approved: LimitsPicture | None, policy: Policy) -> list[str]:
    """The setpoint warnings that the drafts of the tag's alarms would add."""
    if alarm.latest.retires or not alarm.approved_id:
        return []
    shown = approved.warnings if approved else []
    return [warning for warning in warnings_of_tag(tag_view(alarm, "latest", policy)) if warning not in shown]


@site_page()
def alarm_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    alarm = get_record_or_404(actor, Alarm, pk)
    revision = alarm.of_record
    policy = policy_of(actor.site)
    by_matrix = policy.matrix_priority(revision.severity, revision.time_to_respond_min)
    picture = picture_of(tag_view(alarm, "of_record", policy))
    context = {
        "alarm": alarm,
        "revision": revision,
        "matrix": by_matrix if revision.overrides(policy) else None,
        "ratings": ratings_of(revision.severities, policy),
        "picture": picture,
        "draft_warnings": draft_warnings(alarm, picture, policy),
        "design": design_in_words(revision),
        "unit": actor.site.units.filter(key=fold(revision.mode_unit)).first() if revision.mode_unit else None,
        "lacking": incomplete_among(actor.site, [alarm]).get(alarm) if alarm.latest.is_open else None,
    }
    return render(request, "register/alarm.html", context)
