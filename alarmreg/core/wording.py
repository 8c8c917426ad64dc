"""Plainer words for some model fields, by the field's name, as forms, tables and reports show them.

A field's own `verbose_name` is also its header in the workbooks that sites export and import, so it cannot change.
"""

from typing import Any

from django.db import models

LABELS = {
    "has_time": "comes in time",
    "initiator_responder": "job whose error starts it",
    "post": "job title",
}
HELP_TEXTS = {
    "in_bpcs": "Does the control system raise the alarm? Left unanswered, it counts as yes unless it is rated SIL 1.",
    "initiator_responder": "If it is a human error. Give the job title, such as Field operator.",
    "responder": "The job title of whoever responds, such as Board operator.",
}


def field_label(field: "models.Field[Any, Any]") -> str:
    return LABELS.get(field.name, str(field.verbose_name))


def field_help(field: "models.Field[Any, Any]") -> str:
    return HELP_TEXTS.get(field.name, str(field.help_text))
