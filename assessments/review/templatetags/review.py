"""Template tags that show what approving a draft would do."""

from collections.abc import Sequence
from typing import Any

from django import template

from alarmreg.core.models import Record
from alarmreg.core.services.approval import related_drafts
from alarmreg.proposals.selectors import why_stale
from assessments.review.batches import approval_effects

register = template.Library()
register.filter(why_stale)


@register.inclusion_tag("review/consequences.html")
def draft_consequences(record: Record, companions: Sequence[Record] = ()) -> dict[str, Any]:
    """What approving the drafts of the record and its companions would do to verdicts and scenarios."""
    proposed = [(each, each.latest) for each in (record, *companions)]
    heading = "If they are approved together" if companions else ""
    return {"site": record.site, "consequences": approval_effects(record.site, proposed), "heading": heading}


@register.simple_tag
def companions(record: Record) -> list[Record]:
    return related_drafts([record])
