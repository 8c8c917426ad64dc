from typing import Any

from django import template

from assessments.overview import next_steps

register = template.Library()


@register.inclusion_tag("parts/next_step.html", takes_context=True)
def next_step(context: template.Context) -> dict[str, Any]:
    """A button for the site's next step, unless that leads to this very page."""
    step = next_steps.next_step(context["actor"])
    return {"step": None if step and step.url == context["request"].get_full_path() else step}
