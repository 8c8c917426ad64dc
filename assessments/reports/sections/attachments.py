"""The files and links that were attached to a report's records on its day."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet
from django.utils.text import capfirst

from alarmreg.attachments.models import Attachment
from alarmreg.attachments.selectors import attachments_of, bearing_on
from alarmreg.register.models import Alarm
from assessments.reports import blocks
from assessments.reports.blocks import Block, Column, Table
from assessments.reports.scope import ReportScope
from assessments.verdicts.as_of import not_withdrawn_at, revision_at

TITLE = "Attachments and links"
MAX_ROWS = 2000
NOTE = (
    "The files are kept on the site, and are not part of this report. A copy of one is true if it has the same SHA-256 "
    "digest. What a link leads to is not kept, and may have changed."
)


def chapter(scope: ReportScope) -> Iterator[Block]:
    """A report whose records have no attachments has no such chapter."""
    for table in tables(scope):
        yield blocks.chapter(TITLE)
        yield blocks.note(NOTE)
        yield table.block(MAX_ROWS, dense=True)


def tables(scope: ReportScope) -> Iterator[Table]:
    columns = [Column("Attached to"), Column("What"), Column("Added", 20), Column("SHA-256 digest, or link", 92)]
    rows = []
    for attachment in sorted(_attachments(scope), key=_place):
        what = ", ".join(filter(None, [attachment.description, attachment.file_name]))
        added = f"{scope.local(attachment.created_at):%Y-%m-%d} by {attachment.attached_by}"
        rows.append((capfirst(attachment.subject_label), what, added, attachment.sha256 or attachment.link))
    if rows:
        yield Table(TITLE, columns, rows)


def _place(attachment: Attachment) -> tuple[str, int]:
    return attachment.subject_label.casefold(), attachment.pk


def _attachments(scope: ReportScope) -> QuerySet[Attachment]:
    until = scope.entered_until
    attachments = attachments_of(scope.site).filter(not_withdrawn_at(until))
    attachments = attachments.filter(Q(evidence=None) | not_withdrawn_at(until, through="evidence__"))
    if scope.claim:
        return attachments.filter(bearing_on(scope.claim))
    if scope.console:
        alarms = scope.site.alarms.annotate(console_then=revision_at(Alarm, until, "console"))
        alarm_ids = alarms.filter(Q(console_then=scope.console.pk)).values("pk")
        of_alarms = Q(alarm__in=alarm_ids) | Q(evidence__alarm__in=alarm_ids) | Q(claim__alarm__in=alarm_ids)
        scenario_ids = {case.claim.scenario_id for case in scope.cases}
        return attachments.filter(of_alarms | Q(scenario__in=scenario_ids))
    return attachments
