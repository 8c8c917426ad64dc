"""The template tag that shows a priority under the site's own name."""

from django import template

from alarmreg.register.models import policy_of

register = template.Library()


@register.simple_tag(takes_context=True)
def priority_name(context: template.Context, text: object) -> str:
    """The philosophy's name for a priority, however a journal, a DCS or an old revision spells it."""
    if not text:
        return ""
    request = context["request"]
    if not hasattr(request, "policy"):  # read once for all the rows of a page
        request.policy = policy_of(context["site"])
    return str(request.policy.priority_name(str(text)))
