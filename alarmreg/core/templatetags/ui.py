"""Filters and tags that every template has."""

import re
from typing import Any

from django import template
from django.apps import apps
from django.template.defaultfilters import stringfilter
from django.urls import reverse
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString

from alarmreg.common import formatting
from alarmreg.core.models import Record, Revision
from alarmreg.core.services.approval import needs_another_approver

register = template.Library()

ISO_DATE = re.compile(r"\b\d{4}-\d\d-\d\d\b")


def _number(value: object) -> float | None:
    return value if isinstance(value, int | float) else None


@register.filter
def figure(value: object) -> str:
    return formatting.format_number(_number(value))


@register.filter
def figure_up(value: object) -> str:
    return formatting.format_rounded_up(_number(value))


@register.filter
def figure_down(value: object) -> str:
    return formatting.format_rounded_down(_number(value))


register.filter("figure_or_text", formatting.format_value)
register.filter("without_flags", stringfilter(formatting.without_flags))


@register.filter
def shown(value: object) -> str:
    """A stored value in full, or a dash."""
    return formatting.as_text(value) or formatting.BLANK


@register.filter
def whole_dates(text: str) -> SafeString:
    """Text whose dates do not break at a hyphen at the end of a line."""
    return SafeString(ISO_DATE.sub(r'<span class="nowrap">\g<0></span>', conditional_escape(text)))


@register.filter
def spaced(name: object) -> str:
    return str(name).replace("_", " ")


@register.filter
def model_words(model_name: str) -> str:
    """A model's name in words, such as “drill plan” for `drillplan`."""
    words = model_name
    for model in apps.get_models():
        if model._meta.model_name == model_name:
            words = str(model._meta.verbose_name)
            break
    return words.replace("dcs", "DCS")


@register.simple_tag(takes_context=True)
def site_url(context: template.Context, name: str, *arguments: object) -> str:
    """`url`, for a route below the current site."""
    return reverse(name, args=[context["site"].slug, *arguments])


@register.inclusion_tag("parts/chart.html")
def chart(figure: dict[str, Any], label: str) -> dict[str, Any]:
    """A Plotly figure, as plain data. The label says in words what it shows."""
    return {"figure": figure, "label": label}


def _difference_rows(revision: Revision, before: Revision | None) -> list[tuple[str, object, object]]:
    rows: list[tuple[str, object, object]] = []
    for name, (old, new) in revision.differences(before).items():
        rows.append((revision.label(name), old, new))
    return rows


@register.inclusion_tag("parts/differences.html")
def differences(revision: Revision, before: Revision | None, old: str = "Was", new: str = "Now") -> dict[str, Any]:
    return {"rows": _difference_rows(revision, before), "old": old, "new": new}


@register.inclusion_tag("parts/draft.html", takes_context=True)
def draft_panel(context: template.Context, record: Record) -> dict[str, Any]:
    """What waits for a decision on this record, and the buttons that make it."""
    barred = record.latest.is_open and needs_another_approver(context["actor"], record)
    return {**context.flatten(), "record": record, "draft": record.latest, "barred": barred}  # type: ignore[dict-item]


@register.inclusion_tag("parts/revisions.html", takes_context=True)
def revision_history(context: template.Context, record: Record) -> dict[str, Any]:
    revisions = list(record.revisions.select_related("author", "decided_by"))
    rows = []
    for revision, before in zip(revisions, [*revisions[1:], None], strict=True):
        changes = _difference_rows(revision, before) if before else []
        rows.append((revision, changes))
    return {**context.flatten(), "record": record, "rows": rows}  # type: ignore[dict-item]
