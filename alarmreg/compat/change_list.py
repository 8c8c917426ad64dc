"""Released names of the change list, which then rested on one snapshot alone."""

from collections.abc import Iterator
from typing import NamedTuple

from django.http import HttpResponse

from alarmreg.core.web.downloads import workbook_download
from alarmreg.dcs.comparison import LABELS
from alarmreg.dcs.selectors import AuditResult
from alarmreg.register.models import Alarm


class Line(NamedTuple):
    tag: str
    condition: str
    action: str
    parameter: str = ""
    in_dcs: float | str | None = None
    approved: float | str | None = None
    revision: int | None = None
    approved_by: str = ""
    reference: str = ""


def change_list(audit: AuditResult) -> Iterator[Line]:
    for alarm, differences in audit.changed:
        for difference in differences:
            yield _line(alarm, "change", difference.label, difference.found, difference.approved)
    for alarm in audit.disabled:
        yield _line(alarm, "enable", "enabled", "no", "yes")
    for alarm in audit.missing:
        for name, label in LABELS.items():
            value = getattr(alarm.approved, name)
            if value not in (None, ""):
                yield _line(alarm, "add", label, None, value)
    for setting in audit.unregistered:
        yield Line(setting.tag, setting.condition, "rationalize or remove")


def _line(alarm: Alarm, action: str, parameter: str, in_dcs: float | str | None, approved: float | str) -> Line:
    revision = alarm.of_record
    return Line(
        alarm.tag,
        alarm.condition,
        action,
        parameter,
        in_dcs,
        approved,
        revision.number,
        str(revision.decided_by),
        revision.reference,
    )


def change_list_download(audit: AuditResult) -> HttpResponse:
    name = f"change-list-{audit.snapshot.console}-{audit.snapshot.taken_at:%Y-%m-%d}"
    return workbook_download(name, {"Change list": (Line._fields, change_list(audit))})
