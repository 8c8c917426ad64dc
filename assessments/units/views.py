"""The list of a site's units, and a unit's page."""

from collections import Counter

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.forms import errors_on
from alarmreg.core.services.selections import as_tickets
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import paginate, site_page
from alarmreg.modes.filters import UnitFilter
from alarmreg.modes.models import Unit
from alarmreg.names import fold
from alarmreg.register.mode_designs import save_mode_designs
from alarmreg.register.models import Alarm, policy_of
from assessments.units.grid import alarms_of, grid_of
from assessments.units.grid_form import GridForm, rows_per_page


@site_page()
def unit_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = UnitFilter(request.GET, actor.site.units.select_related("site", "latest", "approved"))
    page = paginate(request, filters.qs)
    with_a_unit = actor.site.alarms.filter(latest__retires=False).exclude(latest__mode_unit="").order_by()
    alarm_counts = Counter(map(fold, with_a_unit.values_list("latest__mode_unit", flat=True)))
    rows = [(unit, alarm_counts[unit.key]) for unit in page]
    return render(request, "modes/units.html", {"filters": filters, "page": page, "rows": rows})


@site_page()
def unit_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    """A unit with its grid. Posting the grid saves drafts of its alarms."""
    unit = get_record_or_404(actor, Unit, pk)
    page = _page_of_alarms(request, unit)
    grid = grid_of(unit, list(page))
    form = GridForm(request.POST or None, unit=unit, grid=grid, policy=policy_of(actor.site))
    if request.method == "POST":
        actor.require(Ability.EDIT)
    if form.is_valid():
        with errors_on(form):
            saved = save_mode_designs(actor, unit, form.designs, reason=form.cleaned_data["reason"])
            done = f"Saved {pluralize_count(len(saved), 'draft')}, to be approved under MOC."
            messages.success(request, done if saved else "Nothing was changed.")
            return redirect(request.get_full_path())
    with_drafts = [row.alarm for row in grid.rows if row.alarm.latest.is_open]
    context = {
        "unit": unit,
        "revision": unit.of_record,
        "page": page,
        "grid": grid,
        "form": form,
        "tickets": as_tickets(page),
        "draft_count": len(with_drafts),
        "draft_tickets": as_tickets([unit, *with_drafts] if unit.latest.is_open else with_drafts),
        "is_editable": actor.can(Ability.EDIT),
    }
    return render(request, "modes/unit.html", context)


def _page_of_alarms(request: HttpRequest, unit: Unit) -> "Page[Alarm]":
    """As many of the unit's alarms as one form can send."""
    alarms = list(alarms_of(unit))
    modes = set(unit.latest.modes).union(*(alarm.latest.modes_named for alarm in alarms))
    return Paginator(alarms, rows_per_page(len(modes))).get_page(request.GET.get("page"))
