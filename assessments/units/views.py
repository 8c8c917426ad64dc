"""The list of a site's units, and a unit's page."""

from collections import Counter

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from alarmreg.core.access import Actor
from alarmreg.core.views.records import get_record_or_404
from alarmreg.core.web.pages import paginate, site_page
from alarmreg.modes.filters import UnitFilter
from alarmreg.modes.models import Unit
from alarmreg.names import fold


@site_page()
def unit_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    filters = UnitFilter(request.GET, actor.site.units.select_related("site", "latest", "approved"))
    page = paginate(request, filters.qs)
    with_a_unit = actor.site.alarms.filter(retired=False).exclude(latest__mode_unit="").order_by()
    alarm_counts = Counter(map(fold, with_a_unit.values_list("latest__mode_unit", flat=True)))
    rows = [(unit, alarm_counts[unit.key]) for unit in page]
    return render(request, "modes/units.html", {"filters": filters, "page": page, "rows": rows})


@site_page()
def unit_detail(request: HttpRequest, actor: Actor, pk: int) -> HttpResponse:
    unit = get_record_or_404(actor, Unit, pk)
    return render(request, "modes/unit.html", {"unit": unit, "revision": unit.of_record})
