"""The bypass permits of a report's period."""

from collections.abc import Iterator, Sequence

from alarmreg.permits.words import local_time
from assessments.bypasses.statuses import PermitStatus
from assessments.reports import blocks
from assessments.reports.blocks import Badge, Block, Column, Table, number, shortened
from assessments.reports.scope import ReportScope

TITLE = "Bypass permits"
MAX_ON_FIRST_PAGE = 3
MAX_MEASURES_LENGTH = 300


def chapter(scope: ReportScope) -> Iterator[Block]:
    """A site without permits has no such chapter."""
    for table in tables(scope):
        yield blocks.chapter(TITLE)
        period = "" if scope.claim else f" These are the current permits, and those in force since {scope.first_day}."
        yield blocks.note(f"A permit makes time out of service authorised. It restores no credit.{period}")
        yield table.block(dense=True)


def tables(scope: ReportScope) -> Iterator[Table]:
    columns = [
        number("Permit", 12),
        Column("Alarm", 21),
        Column("State", 20),
        Column("From", 18),
        Column("Until", 18),
        Column("Why"),
        Column("Compensating measures"),
        Column("Record", 40),
    ]
    rows = []
    for status in scope.permits:
        permit = status.permit
        row = (
            permit.number,
            str(permit.alarm),
            Badge(status.tone, status.state.label),
            scope.local(permit.effective_start),
            scope.local(permit.end),
            permit.reason,
            permit.compensating_measures,
            " ".join(_record(status)),
        )
        rows.append(row)
    if rows:
        yield Table(TITLE, columns, rows)


def _record(status: PermitStatus) -> Iterator[str]:
    """Who did what, as far as it had happened on the report's day."""
    permit = status.permit
    if permit.extends:
        yield f"It extends permit {permit.extends.number}."
    under = f" under {permit.reference}" if permit.reference else ""
    yield f"Asked for by {permit.requested_by}{under}."
    if permit.decided_at:
        yield _step(f"Approved by {permit.decided_by} on {local_time(permit, permit.decided_at)}", permit.comment)
    if status.is_closed and permit.closed_at:
        closed = f"Closed by {permit.closed_by} on {local_time(permit, permit.closed_at)}"
        yield _step(closed, permit.closing_comment)


def _step(words: str, comment: str) -> str:
    return f"{words}: {comment.rstrip('.')}." if comment else f"{words}."


def first_page(scope: ReportScope) -> Iterator[Block]:
    bypassing = [status for status in scope.permits if status.is_bypassing]
    if not bypassing:
        return
    yield blocks.caption("Alarms under a bypass permit", "their scenarios take no credit for them meanwhile")
    entries = []
    for status in bypassing[:MAX_ON_FIRST_PAGE]:
        entries.append((f"{status.state.label}.", status.sentence))
    yield blocks.items(entries)
    if more := bypassing[MAX_ON_FIRST_PAGE:]:
        yield blocks.note(f"And {len(more):,} more, under “{TITLE}”.")


def warnings(statuses: Sequence[PermitStatus], alarm_id: int) -> Iterator[Block]:
    """What stands above the verdict of a claim whose alarm is bypassed."""
    for status in statuses:
        if status.is_bypassing and status.permit.alarm_id == alarm_id:
            measures = shortened(status.permit.compensating_measures, MAX_MEASURES_LENGTH)
            yield blocks.warning(f"{status.sentence} The scenario takes no credit for it. Meanwhile: {measures}")
