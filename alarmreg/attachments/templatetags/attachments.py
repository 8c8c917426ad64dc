"""How a record's page shows its attachments."""

from typing import Any

from django import template

from alarmreg.attachments.models import Subject, subject_field
from alarmreg.attachments.selectors import attachments_of, bearing_on

register = template.Library()


@register.inclusion_tag("attachments/section.html", takes_context=True)
def attachments_section(context: template.Context, subject: Subject) -> dict[str, Any]:
    attachments = attachments_of(context["site"]).filter(bearing_on(subject))
    return {
        "site": context["site"],
        "can": context["can"],
        "subject": subject,
        "route": f"{subject_field(subject)}-attachments",
        "attachments": attachments.filter(withdrawn_at=None, evidence__withdrawn_at=None),
    }
