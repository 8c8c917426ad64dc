"""The parts of the overview that look beyond single verdicts."""

from typing import Any

from django import template

from alarmreg.core.models import Site
from assessments.lopa.selectors import risks_of, worst_first
from assessments.notices.finding import notices_of

register = template.Library()


@register.inclusion_tag("notices/recent.html")
def recent_notices(site: Site) -> dict[str, Any]:
    return {"notices": notices_of(site)}


@register.inclusion_tag("notices/scenarios.html")
def intolerable_scenarios(site: Site) -> dict[str, Any]:
    return {"site": site, "risks": [pair for pair in worst_first(risks_of(site)) if pair[1].status in ("lost", "gap")]}
