"""The register's filters, and the words that a file may have under Status."""

import django_filters

from alarmreg.core.filters import YesNoFilter
from alarmreg.core.models import Status
from alarmreg.imports.statuses import WORDS
from alarmreg.register.filters import AlarmFilter
from assessments.help.tables.markdown import code, table


def filters() -> str:
    searched = ", ".join(field.removeprefix("latest__") for field in AlarmFilter.SEARCHED)
    rows = [(code("q"), f"Each word is in one of these: {searched}.")]
    for name, alarm_filter in AlarmFilter.base_filters.items():
        if name != "q":
            rows.append((code(name), _matches(alarm_filter)))
    return table(("Parameter", "Meaning"), rows)


def _matches(alarm_filter: django_filters.Filter) -> str:
    help_text = alarm_filter.extra.get("help_text")
    if isinstance(alarm_filter, YesNoFilter):
        return f"{help_text} Give `yes` or `no`."
    if help_text:
        return str(help_text)
    if choices := alarm_filter.extra.get("choices"):
        return f"One of {code(*dict(choices))}."
    return f"The {alarm_filter.label.lower()}, in upper or lower case."


def statuses() -> str:
    rows = [(status.label, code(*WORDS[status].split("|"))) for status in (Status.APPROVED, Status.RETIRED)]
    return table(("Status", "Words in a file"), rows)
