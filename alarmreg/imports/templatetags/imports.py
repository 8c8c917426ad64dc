from collections.abc import Mapping, Sequence
from typing import Any

from django import template

from alarmreg.display import listed
from alarmreg.imports.columns import EXTRA, LEFT_OUT, REGISTER, spelling
from alarmreg.register.models import AlarmRevision

register = template.Library()

NO_COLUMN = {EXTRA: "Kept as an extra field", LEFT_OUT: "Left out"}


@register.filter
def read_otherwise(columns: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each header that is not its column's own name, with what it was read as."""
    labelled = ((header, column, NO_COLUMN.get(column) or REGISTER.label(column)) for header, column in columns)
    return [
        (header, label) for header, column, label in labelled if spelling(header) not in map(spelling, (column, label))
    ]


@register.filter
def perhaps_unmapped(result: Mapping[str, Any]) -> str:
    """What new alarms need for approval and no column gives, if a header that was not recognised might hold it."""
    read = {column for _, column in result.get("columns", ())}
    if EXTRA not in read or not result.get("alarms", {}).get("new"):
        return ""
    return listed((name for name in AlarmRevision.NEEDED_FOR_APPROVAL if name not in read), "or")
