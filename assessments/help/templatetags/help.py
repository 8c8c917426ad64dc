from django import template

from assessments.help.topics import topic_url

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """The address of the manual's part on the page that is being shown."""
    route = context["request"].resolver_match
    if route is None:  # a page that was not found
        return topic_url("")
    if route.url_name == "job" and "job" in context:
        return topic_url(context["job"].kind)
    return topic_url(route.url_name or "")
