from typing import Any

from django import template

from assessments.overview import next_steps

register = template.Library()


@register.inclusion_tag("parts/next_step.html", takes_context=True)
def next_step(context: template.Context, *, bad_actors_first: bool = False) -> dict[str, Any]:
    """A button for the site's next step towards a verdict, unless that leads to this very page."""
    actor = context["actor"]
    steps = [next_steps.next_step(actor)]
    if bad_actors_first:
        steps.insert(0, next_steps.first_bad_actors(actor))
    this_page = context["request"].get_full_path()
    return {"steps": [step for step in filter(None, steps) if step.url != this_page]}
