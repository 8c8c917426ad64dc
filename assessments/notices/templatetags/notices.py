"""The parts of the overview that look beyond single verdicts."""

from typing import Any

from django import template

from alarmreg.core.models import Site
from assessments.lopa.survey import Survey
from assessments.notices.finding import notices_of

register = template.Library()

MOST_LISTED = 25


@register.inclusion_tag("notices/recent.html")
def recent_notices(site: Site) -> dict[str, Any]:
    notices = notices_of(site)
    return {"notices": notices[:MOST_LISTED], "older": len(notices[MOST_LISTED:])}


@register.inclusion_tag("notices/scenarios.html")
def intolerable_scenarios(site: Site) -> dict[str, Any]:
    survey = Survey(site)
    live = survey.worst_first(site.scenarios.filter(retired=False).values_list("pk", flat=True))
    intolerable = [pk for pk in live if survey.gists[pk].is_intolerable]
    return {"site": site, "count": len(intolerable), "risks": survey.risks(intolerable[:MOST_LISTED])}
