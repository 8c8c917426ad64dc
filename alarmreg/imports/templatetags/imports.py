from collections.abc import Mapping, Sequence
from typing import Any

from django import template

from alarmreg.common.formatting import join_with_and
from alarmreg.imports.forms import AnswersForm
from alarmreg.imports.register_columns import REGISTER
from alarmreg.imports.schema import EXTRA, normalize_header
from alarmreg.register.models import AlarmRevision

register = template.Library()


@register.filter
def read_otherwise(columns: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """For a result that has no read-back: each header that is not its column's own name, with what it was read as."""
    found = []
    for header, column in columns:
        label = REGISTER.label(column)
        if normalize_header(header) not in (normalize_header(column), normalize_header(label)):
            found.append((header, label))
    return found


@register.filter
def perhaps_unmapped(result: Mapping[str, Any]) -> str:
    """What new alarms need for approval and no column gives, if a header that was not recognised might hold it."""
    read = {column for _, column in result.get("columns", ())}
    if EXTRA not in read or not result.get("alarms", {}).get("new"):
        return ""
    return join_with_and((name for name in AlarmRevision.NEEDED_FOR_APPROVAL if name not in read), "or")


@register.filter
def answers_form(questions: Sequence[Mapping[str, Any]]) -> AnswersForm:
    return AnswersForm(None, questions)


@register.filter
def not_asked(errors: Sequence[Mapping[str, Any]] | None) -> list[Mapping[str, Any]]:
    """The errors that no question stands for."""
    return [error for error in errors or () if not error.get("question")]
