from django import template
from django.utils.html import format_html

from assessments.help.rendering import anchor_of, page_url
from assessments.help.topics import topic_url
from assessments.verdicts.judge import IN_ORDER
from assessments.verdicts.judge.result import Check

register = template.Library()
RULES_BY_ID = {rule.id: rule for rule in IN_ORDER}


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """The address of the manual's part on the page that is being shown."""
    route = context["request"].resolver_match
    if route is None:  # a page that was not found
        return topic_url("")
    if route.url_name == "job" and "job" in context:
        return topic_url(context["job"].kind)
    return topic_url(route.url_name or "")


@register.simple_tag
def check_link(check: Check) -> str:
    """A check's title, which leads to its rule in the manual."""
    rule = RULES_BY_ID.get(check.id)
    if rule is None:  # the verdict is from a release that had other checks
        return check.title
    url = f"{page_url('reference/checks')}#{anchor_of(rule.title)}"
    return format_html('<a class="rule" href="{}" title="{}">{}</a>', url, rule.description, check.title)
