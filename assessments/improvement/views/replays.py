"""Choosing a design to replay, its result, and the forecasts that other pages load."""

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from alarmreg.common.errors import InputError
from alarmreg.core.access import Actor
from alarmreg.core.models.records import OPEN
from alarmreg.core.services.selections import from_tickets
from alarmreg.core.validation.schemas import validated
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from alarmreg.register.models import Alarm
from assessments.improvement import charts, headlines
from assessments.improvement.forecasts import Forecast, forecasts_of
from assessments.improvement.forms import MAX_TYPED_ROWS, DesignFileForm, RowFormSet
from assessments.improvement.inputs import DraftChoice, ReplayRequest
from assessments.improvement.models import ConsoleReplay
from assessments.improvement.services.calculations import request_file_replay, request_replay
from assessments.improvement.views.common import render_tab
from assessments.performance.console_range import ConsoleRange
from assessments.performance.forms import RangeForm

TAB = "console-replay"
RECENT_REPLAYS = 10
FLOODS_A_PAGE = 25
MAX_ALARMS_SHOWN = 100


@site_page()
def new_replay(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """The ways to give a design. With `?like=`, the typed rows start as those of an earlier replay."""
    console = get_object_or_404(actor.site.consoles, pk=pk)
    range_form = RangeForm(request.GET)
    try:
        console_range = range_form.study(console)
    except ValidationError:
        console_range = ConsoleRange(console)
    if range_form.errors or console_range.span is None:
        return render_tab(request, console_range, TAB, "performance/unknown.html", {"form": range_form})

    replays = ConsoleReplay.objects.filter(console=console)
    source = request.POST.get("source")
    rows = RowFormSet(request.POST) if source == "rows" else RowFormSet(initial=_rows_like(request, console_range))
    with errors_as_messages(request):
        if source == "file":
            return redirect(request_file_replay(actor, console_range, request.FILES.getlist("file")))
        if source == "drafts":
            choice = validated(DraftChoice, _posted_choice(request))
            return redirect(request_replay(actor, console_range, ReplayRequest(drafts=choice)))
        if rows.is_valid():
            typed = tuple(row["row"] for row in rows.cleaned_data if row)
            if not typed:
                raise InputError("Type at least one change.")
            return redirect(request_replay(actor, console_range, ReplayRequest(rows=typed)))

    with_drafts = actor.site.workshops.filter(revisions__console=console, revisions__status__in=OPEN)
    context = {
        "typed_rows": rows,
        "file_form": DesignFileForm(),
        "workshops": with_drafts.distinct(),
        "recent": replays.select_related("site", "job__user").defer("content", "request")[:RECENT_REPLAYS],
    }
    return render_tab(request, console_range, TAB, "improvement/new_replay.html", context)


def _posted_choice(request: HttpRequest) -> dict[str, object]:
    return {
        "workshop": request.POST.get("workshop") or None,
        "today": "today" in request.POST,
        "alarms": _ticketed_alarms(request) if "records" in request.POST else None,
    }


def _ticketed_alarms(request: HttpRequest) -> list[int]:
    selection = from_tickets(request.POST.getlist("records"))
    return [seen.id for seen in selection if seen.kind == Alarm.kind()]


def _rows_like(request: HttpRequest, console_range: ConsoleRange) -> list[dict[str, object]]:
    like = request.GET.get("like", "")
    if not (like.isascii() and like.isdigit() and len(like) < 10):
        return []
    earlier = ConsoleReplay.objects.filter(console=console_range.console, pk=like).first()
    rows = []
    for row in _typed_rows(earlier) if earlier else ():
        rows.append({name: value for name, value in row.items() if value})
    return rows


def _typed_rows(stored: ConsoleReplay) -> list[dict[str, object]]:
    """The rows of a replay, if it had any and the form has room for them."""
    rows = (stored.request or {}).get("rows") or []
    return rows if len(rows) <= MAX_TYPED_ROWS else []


@site_page()
def replay(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    stored = get_object_or_404(ConsoleReplay.objects.select_related("job", "console"), site=actor.site, pk=pk)
    console_range = ConsoleRange(stored.console)
    context = {"stored": stored, "job": stored.job, "was_typed": bool(_typed_rows(stored))}
    if stored.content:
        result = stored.result
        context |= {
            "replay": result,
            "headline": headlines.of_replay(stored.console, result),
            "rate": charts.rates(result.rate, actor.site.zone, console_range.policy.targets.peak_10min),
            "page": paginate(request, result.floods, FLOODS_A_PAGE),
            "alarms": result.alarms[:MAX_ALARMS_SHOWN],
        }
    return render_tab(request, console_range, TAB, "improvement/replay.html", context)


def _forecasts_or_refusal(actor: Actor, choice: DraftChoice) -> dict[str, list[Forecast] | str]:
    try:
        return {"forecasts": forecasts_of(actor.site, choice)}
    except InputError as error:
        return {"refusal": str(error)}


@site_page()
def workshop_forecast(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """What a workshop's decisions would buy. With `?brief`, today's alone, in one line for the room's screen."""
    workshop = get_object_or_404(actor.site.workshops, pk=pk)
    today = _forecasts_or_refusal(actor, DraftChoice(workshop=workshop.pk, today=True))
    if "brief" in request.GET:
        return render(request, "improvement/forecast_brief.html", {"workshop": workshop, **today})
    waiting = _forecasts_or_refusal(actor, DraftChoice(workshop=workshop.pk))
    context = {"workshop": workshop, "today": today, "waiting": None if waiting == today else waiting}
    return render(request, "improvement/workshop_forecast.html", context)


@require_POST
@site_page()
def batch_forecast(request: HttpRequest, actor: Actor) -> HttpResponse:
    """What approving the drafts with these tickets would buy."""
    try:
        context = _forecasts_or_refusal(actor, validated(DraftChoice, {"alarms": _ticketed_alarms(request)}))
    except (InputError, ValidationError):
        context = {"refusal": "The selection cannot be read."}
    return render(request, "improvement/batch_forecast.html", context)
