"""How the record's own pages show what is worked out from it."""

from typing import Any

from django import template

from alarmreg.core.models import Record
from assessments.verdicts.judge.result import OUTCOME_LABELS, Outcome
from assessments.verdicts.selectors import standings_of

register = template.Library()


@register.filter
def outcome_label(outcome: Outcome) -> str:
    return OUTCOME_LABELS[outcome]


@register.inclusion_tag("verdicts/claims_of.html")
def claims_of(record: Record) -> dict[str, Any]:
    """The claims of an alarm or a scenario."""
    own = {record.kind(): record}
    standings = standings_of(record.site).filter(claim__in=record.site.claims.filter(**own))
    return {"site": record.site, "standings": standings, "retired": record.site.claims.filter(retired=True, **own)}
