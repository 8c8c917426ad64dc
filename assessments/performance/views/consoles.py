"""Every console at a glance, and the tabs of one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from alarmreg.core.access import Actor
from alarmreg.core.web.pages import errors_as_messages, paginate, site_page
from assessments.kpis.analysis.alarm_history import NO_PRIORITY
from assessments.kpis.cache import OVERVIEW_LAG
from assessments.kpis.windows import MeasurementRules
from assessments.performance import charts, tables
from assessments.performance.columns import Rows, Table
from assessments.performance.console_range import ConsoleRange
from assessments.performance.exports import export
from assessments.performance.forms import EventsForm, RangeForm, WorkbookForm
from assessments.performance.scorecard import scorecard_of
from assessments.performance.views.base import Context, console_page

CONSOLES_A_PAGE = 12  # each may have to be measured while the page waits
MAX_IN_A_HEADLINE = 5
AT_A_GLANCE = ("per_hour", "flood_time_pct", "chattering_alarms", "stale_on_a_day", "unauthorised_suppression")


@site_page()
def console_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    page = paginate(request, actor.site.consoles.all(), CONSOLES_A_PAGE)
    rules = MeasurementRules.of(actor.site)
    scorecards = []
    rows = []
    for console in page:
        scorecard = scorecard_of(ConsoleRange(console, terms=rules, lag=OVERVIEW_LAG))
        scorecards.append(scorecard)
        rows.append((scorecard, [scorecard.readings.get(key) for key in AT_A_GLANCE]))
    context = {
        "page": page,
        "rows": rows,
        "missing": [scorecard for scorecard in scorecards if scorecard.status == "fail"],
        "unknown": [scorecard for scorecard in scorecards if scorecard.status == "unknown"],
    }
    return render(request, "performance/consoles.html", context)


def listing(request: HttpRequest, study: ConsoleRange, table: Table, **choices: object) -> Context:
    """The context of one page of a table."""
    rows = table.rows(study, **choices)
    return {"rows": rows, "page": paginate(request, rows)}


@console_page("kpis")
def kpis(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    return {"scorecard": scorecard_of(study)}


@console_page("rate")
def rate(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    return {"rate": charts.rate(study), "calendar": charts.calendar(study), **listing(request, study, tables.DAYS)}


@console_page("trend")
def trend(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    context = listing(request, study, tables.TREND)
    months = context["rows"].frame
    labels = {column.key: column.label for column in tables.TREND.columns}
    return {
        "charts": [(labels[key], charts.trend(study, months, key)) for key in tables.TRENDED],
        "latest": months.drop_nulls("per_hour").tail(2).reverse().to_dicts(),
        **context,
    }


@console_page("shifts")
def shifts(request: HttpRequest, console_range: ConsoleRange, form: RangeForm) -> Context:
    context = listing(request, console_range, tables.SHIFTS)
    rows = context["rows"]
    if rows.unknown:
        return context
    busiest_first = rows.frame.drop_nulls("per_hour").sort("per_hour", descending=True, maintain_order=True)
    return {
        "load": charts.load_by_shift(rows.frame, console_range.policy.targets.per_hour),
        "measured": busiest_first.head(MAX_IN_A_HEADLINE).to_dicts(),
        **context,
    }


@console_page("priorities")
def priorities(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    context = listing(request, study, tables.PRIORITIES)
    shares = context["rows"].frame
    in_use = shares.filter(shares["annunciations"] > 0, shares["priority"] != NO_PRIORITY)
    return {"mix": charts.priority_mix(shares), "in_use": in_use.head(MAX_IN_A_HEADLINE).to_dicts(), **context}


@console_page("bad_actors")
def bad_actors(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    context = listing(request, study, tables.BAD_ACTORS)
    alarms = context["rows"].frame
    shared = tables.SHARED_NAMES.rows(study)
    context |= {"shared": shared, "most_frequent_shared": shared[:1]}
    return {"pareto": charts.pareto(study, alarms), "worst": context["rows"][:1], **context}


@console_page("shared_names", tab="console-bad-actors")
def shared_names(request: HttpRequest, console_range: ConsoleRange, form: RangeForm) -> Context:
    return listing(request, console_range, tables.SHARED_NAMES)


@console_page("nuisances", tab="console-chattering")
def nuisances(request: HttpRequest, study: ConsoleRange, form: RangeForm, table: Table) -> Context:
    return {"lists": _nuisance_lists(study), **listing(request, study, table)}


@console_page("suppression", tab="console-chattering", form_class=EventsForm)
def suppression(request: HttpRequest, console_range: ConsoleRange, form: EventsForm, table: Table) -> Context:
    """Unauthorised or designed suppression: summed for each tag, or else each time for one tag."""
    tag = form.cleaned_data["tag"]
    intervals = table.rows(console_range, tag=tag)
    rows = intervals if tag else tables.BY_TAG[table].rows(console_range)
    return {
        "lists": _nuisance_lists(console_range),
        "tag": tag,
        "intervals": intervals,
        "rows": rows,
        "page": paginate(request, rows),
    }


def _nuisance_lists(console_range: ConsoleRange) -> list[Rows]:
    return [table.rows(console_range) for table in tables.NUISANCES if table.applies_to(console_range)]


@console_page("floods")
def floods(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    return listing(request, study, tables.FLOODS)


@console_page("sequence", tab="console-floods")
def sequence(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    context = listing(request, study, tables.SEQUENCE)
    return {"order": charts.sequence(study, context["rows"].frame), "first": context["rows"][:1], **context}


@console_page("pairs")
def pairs(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    return listing(request, study, tables.PAIRS)


@console_page("unregistered")
def unregistered(request: HttpRequest, study: ConsoleRange, form: RangeForm) -> Context:
    context = listing(request, study, tables.UNREGISTERED)
    return {"has_near_matches": (context["rows"].frame["near_match"] != "").any(), **context}


@console_page("events", form_class=EventsForm)
def events(request: HttpRequest, study: ConsoleRange, form: EventsForm) -> Context:
    return listing(request, study, tables.EVENTS, **form.choice())


@site_page()
def workbook(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console = get_object_or_404(actor.site.consoles, pk=pk)
    form = WorkbookForm(request.GET)
    with errors_as_messages(request):
        return export(form.study(console), form.cleaned_data["table"], form.choice())
    return redirect(console)
