"""How other pages show bypass permits."""

from typing import Any

from django import template

from alarmreg.core.models import Site
from alarmreg.permits.selectors import bypass_notes, permits_of
from alarmreg.register.models import Alarm
from alarmreg.safety.models import Scenario
from assessments.bypasses.statuses import PermitStatuses

register = template.Library()

MAX_LISTED = 10


@register.inclusion_tag("bypasses/notices.html")
def bypass_notices(record: Alarm | Scenario) -> dict[str, Any]:
    """The current permits of an alarm, or of the alarms that a scenario takes credit for."""
    alarm_ids: Any = [record.pk]
    claims = record.claims.filter(retired=False)
    if isinstance(record, Scenario):
        alarm_ids = claims.values("alarm")
    statuses = PermitStatuses(record.site).current(alarm__in=alarm_ids)
    return {"statuses": statuses, "is_claimed": bool(statuses) and claims.exists()}


@register.inclusion_tag("bypasses/of_alarm.html")
def permits_of_alarm(alarm: Alarm) -> dict[str, Any]:
    latest = permits_of(alarm.site).filter(alarm=alarm)[:MAX_LISTED]
    return {"site": alarm.site, "alarm": alarm, "statuses": PermitStatuses(alarm.site).of_all(latest)}


@register.simple_tag
def bypassed_alarm_ids(site: Site) -> set[int]:
    return set(bypass_notes(site))
