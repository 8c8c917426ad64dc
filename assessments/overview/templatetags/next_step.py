from typing import Any

from django import template

from assessments.overview import next_steps

register = template.Library()


@register.inclusion_tag("parts/next_step.html", takes_context=True)
def next_step(context: template.Context, *, bad_actors_first: bool = False) -> dict[str, Any]:
    """A button for the site's next step towards a verdict, unless that leads to this very page."""
    actor = context["actor"]
    steps = [next_steps.first_bad_actors(actor) if bad_actors_first else None, next_steps.next_step(actor)]
    return {"steps": [step for step in steps if step and step.url != context["request"].get_full_path()]}
