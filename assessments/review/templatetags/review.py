from typing import Any

from django import template

from alarmreg.core.models import Record
from alarmreg.proposals.selectors import why_stale
from assessments.review.batches import consequences_of

register = template.Library()
register.filter(why_stale)


@register.inclusion_tag("review/consequences.html")
def draft_consequences(record: Record) -> dict[str, Any]:
    """What approving the record's draft would do to verdicts and scenarios."""
    return {"site": record.site, "consequences": consequences_of(record.site, [(record, record.latest)])}
