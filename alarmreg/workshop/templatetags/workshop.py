"""Template tags that link an alarm to its guide and its workshops."""

from typing import Any

from django import template

from alarmreg.register.models import Alarm
from alarmreg.workshop.response_manual import guide_url

register = template.Library()
register.filter("guide_address", guide_url)


@register.inclusion_tag("workshop/alarm_section.html", takes_context=True)
def workshops_of(context: template.Context, alarm: Alarm) -> dict[str, Any]:
    """The workshops that have this alarm in their queue, and the actions still open on it."""
    return {
        "can": context["can"],
        "items": alarm.workshop_items.select_related("workshop__site").order_by("-workshop_id"),
        "actions": alarm.action_items.filter(done=False),
    }
