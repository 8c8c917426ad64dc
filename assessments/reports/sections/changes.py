"""What changed in a period: the verdicts, with their causes, and the approved record.

The audit trail itself is not printed, since its entries about drills can name operators.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import chain, pairwise
from typing import Any

from django.db.models import Q, QuerySet

from alarmreg.common.formatting import format_rounded_up, pluralize_count
from alarmreg.core.models import Status
from alarmreg.modes.models import UnitRevision
from alarmreg.names import fold
from alarmreg.register.models import AlarmRevision
from alarmreg.safety.models import ClaimRevision, ScenarioRevision
from assessments.reports import blocks
from assessments.reports.blocks import Badge, Block, Column, Table, number
from assessments.reports.scope import ReportScope
from assessments.verdicts.change_causes import VerdictChange
from assessments.verdicts.components import author_and_second_approver, describe_failure_data_change
from assessments.verdicts.models import Verdict

MAX_ROWS = 300


def changes(scope: ReportScope, of_verdicts: Table, of_records: Table) -> Iterator[Block]:
    yield blocks.chapter("Changes in the period")
    yield blocks.note(f"From {scope.first_day} to {scope.day}, the newest first.")
    yield blocks.caption("Verdicts", "each change of outcome or of supported PFD")
    yield of_verdicts.block(MAX_ROWS)
    yield blocks.caption("The approved record")
    yield of_records.block(MAX_ROWS)


def verdict_changes(scope: ReportScope) -> Table:
    start = scope.site.start_of(scope.first_day)
    verdicts = Verdict.objects.filter(claim__site=scope.site, judged_at__lt=scope.until).order_by("claim", "pk")
    if scope.console:
        verdicts = verdicts.filter(claim__in=[case.claim for case in scope.cases])
    history = verdicts.values("pk", "claim", "judged_at", "outcome", "result__supported_pfd")
    pairs = []
    for before, after in pairwise(history):
        if after["judged_at"] >= start and _is_change_of_verdict(before, after):
            pairs.append((before["pk"], after["pk"]))
    pairs.sort(key=lambda pair: pair[1], reverse=True)
    return change_table(scope, _load_changes(pairs), "No verdict changed.")


def _is_change_of_verdict(before: Mapping[str, Any], after: Mapping[str, Any]) -> bool:
    if before["claim"] != after["claim"]:
        return False
    return bool(
        before["outcome"] != after["outcome"] or before["result__supported_pfd"] != after["result__supported_pfd"]
    )


def _load_changes(pairs: Sequence[tuple[int, int]], batch_size: int = 100) -> Iterator[VerdictChange]:
    """The changes between these pairs of verdicts. A few are loaded at a time, since each brings two whole snapshots."""
    verdicts = Verdict.objects.select_related("claim__alarm", "claim__scenario").prefetch_related("philosophy")
    for start in range(0, len(pairs), batch_size):
        batch = pairs[start : start + batch_size]
        found = verdicts.in_bulk(list(chain.from_iterable(batch)))
        for before, after in batch:
            yield VerdictChange(found[before], found[after])


def change_table(scope: ReportScope, found: Iterable[VerdictChange], empty: str) -> Table:
    columns = [
        Column("When", 26),
        Column("Claim", 0 if scope.claim else 25),
        Column("From", 20),
        Column("To", 22),
        number("Supported", 19, format_rounded_up),
        Column("Cause"),
    ]
    rows = []
    for change in found:
        after = change.after
        was = change.before.get_outcome_display() if change.before else ""
        now = Badge(after.outcome, after.get_outcome_display())
        cause = " ".join(change.causes)
        rows.append((scope.local(after.judged_at), str(after.claim), was, now, after.result["supported_pfd"], cause))
    return Table("Changes of verdict", columns, rows, empty)


def record_changes(scope: ReportScope, start: datetime | None) -> Table:
    """Each approval, philosophy and change of a component. For a whole site or console, a load of baselines takes one row."""
    columns = [
        Column("When", 26),
        Column("What", 57),
        Column("Author", 18),
        Column("Approver", 18),
        Column("Reference", 18),
        Column("Reason"),
    ]
    philosophies = scope.site.philosophies.filter(created_at__lt=scope.until).select_related("author")
    rows: list[tuple[Any, ...]] = []
    for each in philosophies.filter(created_at__gte=start) if start else philosophies:
        people = (str(each.author), str(each.second_approver or ""))
        rows.append((scope.local(each.created_at), f"Philosophy, version {each.version}", *people, "", each.reason))
    rows += _component_changes(scope, start)
    for kind, revisions in _decided_revisions(scope).items():
        revisions = revisions.filter(decided_at__gte=start) if start else revisions
        if not scope.claim:
            rows += _baseline_rows(scope, kind, revisions.filter(baseline=True))
            revisions = revisions.filter(baseline=False)
        for revision in revisions.select_related("record", "author", "decided_by"):
            rows.append(_approval_row(scope, kind, revision))
    rows.sort(key=lambda row: row[0], reverse=True)
    return Table("Changes to the record", columns, rows, "Nothing was approved.")


def _component_changes(scope: ReportScope, start: datetime | None) -> Iterator[tuple[Any, ...]]:
    entries = scope.site.audit_entries.filter(subject_type="component", action="changed", at__lt=scope.until)
    for entry in entries.filter(at__gte=start) if start else entries:
        if change := describe_failure_data_change(entry.changes):
            author, second_approver = author_and_second_approver(entry)
            yield (
                scope.local(entry.at),
                f"Component {entry.subject}: {change}",
                author,
                second_approver,
                "",
                entry.reason,
            )


def _decided_revisions(scope: ReportScope) -> dict[str, QuerySet[Any]]:
    """The approved and retiring revisions that the report covers, by kind of record."""
    claims = [case.claim for case in scope.cases]
    of_alarms = Q(record=scope.claim.alarm) if scope.claim else Q(console=scope.console)
    unit_names = AlarmRevision.objects.filter(of_alarms).order_by().values_list("mode_unit", flat=True).distinct()
    own = {
        "unit": (UnitRevision, Q(record__key__in=[fold(name) for name in unit_names])),
        "alarm": (AlarmRevision, of_alarms),
        "claim": (ClaimRevision, Q(record__in=claims)),
        "scenario": (ScenarioRevision, Q(record__in=[claim.scenario_id for claim in claims])),
    }
    decided = Q(record__site=scope.site, status__in=[Status.APPROVED, Status.RETIRED], decided_at__lt=scope.until)
    revisions: dict[str, QuerySet[Any]] = {}
    for kind, (model, in_scope) in own.items():
        revisions[kind] = model.objects.filter(decided)
        if scope.claim or scope.console:
            revisions[kind] = revisions[kind].filter(in_scope)
    return revisions


def _baseline_rows(scope: ReportScope, kind: str, revisions: QuerySet[Any]) -> Iterator[tuple[Any, ...]]:
    loads = Counter(revisions.values_list("decided_at", "decided_by__username", "reason"))
    for (at, approver, reason), count in loads.items():
        yield (
            scope.local(at),
            f"{pluralize_count(count, kind)}, loaded as an approved baseline",
            "",
            approver,
            "",
            reason,
        )


def _approval_row(scope: ReportScope, kind: str, revision: Any) -> tuple[Any, ...]:
    how = ""
    if revision.retires:
        how = ", which retires it"
    elif revision.baseline:
        how = ", a baseline"
    return (
        scope.local(revision.decided_at),
        f"{kind.capitalize()} {revision.record}, revision {revision.number}{how}",
        "" if revision.baseline else str(revision.author),
        str(revision.decided_by),
        revision.reference,
        " ".join(filter(None, [revision.reason, revision.comment and f"Approver: {revision.comment}"])),
    )
