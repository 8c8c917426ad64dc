from collections.abc import Sequence

from django import template

from alarmreg.imports.columns import EXTRA, LEFT_OUT, REGISTER, spelling

register = template.Library()

NO_COLUMN = {EXTRA: "Kept as an extra field", LEFT_OUT: "Left out"}


@register.filter
def read_otherwise(columns: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each header that is not its column's own name, with what it was read as."""
    labelled = ((header, column, NO_COLUMN.get(column) or REGISTER.label(column)) for header, column in columns)
    return [
        (header, label) for header, column, label in labelled if spelling(header) not in map(spelling, (column, label))
    ]
