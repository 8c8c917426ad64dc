"""Every console at a glance, and the tabs of one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from alarmreg.core.access import Actor
from alarmreg.core.pages import paged, refusals_as_messages, site_page
from assessments.performance import charts, tables
from assessments.performance.analysis.history import NO_PRIORITY
from assessments.performance.columns import Table
from assessments.performance.exports import export
from assessments.performance.forms import EventsForm, RangeForm, WorkbookForm
from assessments.performance.health import health_of
from assessments.performance.measuring import Terms
from assessments.performance.memory import OVERVIEW_LAG
from assessments.performance.study import Study
from assessments.performance.views.base import Context, console_page

CONSOLES_A_PAGE = 12  # each may have to be measured while the page waits
MOST_IN_A_HEADLINE = 5
AT_A_GLANCE = ("per_hour", "flood_time_pct", "chattering_alarms", "stale_on_a_day", "unauthorised_suppression")


@site_page()
def console_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    page, terms = paged(request, actor.site.consoles.all(), CONSOLES_A_PAGE), Terms.of(actor.site)
    healths = [health_of(Study(console, terms=terms, lag=OVERVIEW_LAG)) for console in page]
    context = {
        "page": page,
        "rows": [(health, [health.readings.get(key) for key in AT_A_GLANCE]) for health in healths],
        "missing": [health for health in healths if health.status == "fail"],
        "unknown": [health for health in healths if health.status == "unknown"],
    }
    return render(request, "performance/consoles.html", context)


def listing(request: HttpRequest, study: Study, table: Table, **choices: object) -> Context:
    rows = table.rows(study, **choices)
    return {"rows": rows, "page": paged(request, rows)}


@console_page("figures")
def figures(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    return {"health": health_of(study)}


@console_page("rate")
def rate(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    return {"rate": charts.rate(study), "calendar": charts.calendar(study), **listing(request, study, tables.DAYS)}


@console_page("trend")
def trend(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    context = listing(request, study, tables.TREND)
    months = context["rows"].frame
    labels = {column.key: column.label for column in tables.TREND.columns}
    return {
        "charts": [(labels[key], charts.trend(study, months, key)) for key in tables.TRENDED],
        "latest": months.drop_nulls("per_hour").tail(2).reverse().to_dicts(),
        **context,
    }


@console_page("priorities")
def priorities(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    context = listing(request, study, tables.PRIORITIES)
    shares = context["rows"].frame
    heard = (
        shares.filter(shares["annunciations"] > 0, shares["priority"] != NO_PRIORITY)
        .head(MOST_IN_A_HEADLINE)
        .to_dicts()
    )
    return {"mix": charts.priority_mix(shares), "heard": heard, **context}


@console_page("bad_actors")
def bad_actors(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    context = listing(request, study, tables.BAD_ACTORS)
    alarms = context["rows"].frame
    shared = tables.SHARED_NAMES.rows(study)
    context |= {"shared": shared, "loudest_shared": shared[:1]}
    return {"pareto": charts.pareto(study, alarms), "worst": context["rows"][:1], **context}


@console_page("shared_names", tab="console-bad-actors")
def shared_names(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    return listing(request, study, tables.SHARED_NAMES)


@console_page("nuisances", tab="console-chattering")
def nuisances(request: HttpRequest, study: Study, form: RangeForm, table: Table) -> Context:
    return {"lists": [one.rows(study) for one in tables.NUISANCES], **listing(request, study, table)}


@console_page("floods")
def floods(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    return listing(request, study, tables.FLOODS)


@console_page("sequence", tab="console-floods")
def sequence(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    context = listing(request, study, tables.SEQUENCE)
    return {"order": charts.sequence(study, context["rows"].frame), "first": context["rows"][:1], **context}


@console_page("pairs")
def pairs(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    return listing(request, study, tables.PAIRS)


@console_page("unregistered")
def unregistered(request: HttpRequest, study: Study, form: RangeForm) -> Context:
    context = listing(request, study, tables.UNREGISTERED)
    return {"has_near_matches": (context["rows"].frame["near_match"] != "").any(), **context}


@console_page("events", form_class=EventsForm)
def events(request: HttpRequest, study: Study, form: EventsForm) -> Context:
    return listing(request, study, tables.EVENTS, **form.choice())


@site_page()
def workbook(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    console, form = get_object_or_404(actor.site.consoles, pk=pk), WorkbookForm(request.GET)
    with refusals_as_messages(request):
        return export(form.study(console), form.cleaned_data["table"], form.choice())
    return redirect(console)
