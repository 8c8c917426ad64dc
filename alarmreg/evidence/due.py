"""When each test, training and audit is next due."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import QuerySet

from alarmreg.core.models import Site
from alarmreg.evidence.intervals import EvidenceRecord, due_on, interval_months, last_test, shorter_test_interval
from alarmreg.evidence.models import WEAKEST_FIRST, Evidence
from alarmreg.register.models import Alarm, policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Claim

STATES = ["failed", "overdue", "due_soon", "no_record", "in_date"]


class DueDate(NamedTuple):
    """When one alarm's test, training or audit was last done and is next due."""

    alarm: Alarm
    kind: str
    last_on: date | None
    due_on: date | None
    state: str  # one of STATES
    is_claimed: bool


def latest_evidence(
    site: Site, as_of: date, alarm_ids: Collection[int] | None = None
) -> defaultdict[int, dict[str, EvidenceRecord]]:
    """For each alarm, its last record of each kind."""
    records = site.evidence.filter(withdrawn_at=None, done_on__lte=as_of)
    return latest_among(records if alarm_ids is None else records.filter(alarm__in=alarm_ids))


def latest_among(records: QuerySet[Evidence]) -> defaultdict[int, dict[str, EvidenceRecord]]:
    latest: defaultdict[int, dict[str, EvidenceRecord]] = defaultdict(dict)
    rows = records.order_by(*WEAKEST_FIRST).values_list("alarm", "kind", "done_on", "passed")
    for alarm_id, kind, on, passed in rows:
        latest[alarm_id][kind] = EvidenceRecord(on=on, passed=passed)
    return latest


def falling_due(site: Site) -> list[DueDate]:
    """The due dates of the site's alarms.

    For every alarm that is claimed, has records, or is in a class that asks for them. The most pressing first.
    """
    today = site.today()
    policy = policy_of(site)
    latest = latest_evidence(site, today)
    claims = defaultdict(list)
    for claim in site.claims.filter(retired=False).select_related("approved", "latest"):
        claims[claim.alarm_id].append(claim)
    live = site.alarms.filter(retired=False)
    classed = live.exclude(approved=None).order_by().values_list("pk", "approved__classes")
    managed = []
    for pk, classes in classed:
        if _asks_for_evidence(policy, classes):
            managed.append(pk)
    alarms = live.select_related("approved", "latest").in_bulk({*latest, *claims, *managed}).values()
    rows: list[DueDate] = []
    for alarm in alarms:
        rows.extend(_due_of(alarm, latest[alarm.pk], claims[alarm.pk], policy, today))
    return sorted(rows, key=lambda row: (STATES.index(row.state), row.due_on or today, str(row.alarm)))


def _asks_for_evidence(policy: Policy, classes: list[str]) -> bool:
    return any(interval_months(policy, classes, kind) for kind in Evidence.Kind)


def _first_test_due(
    recorded: EvidenceRecord | None, claims: list[Claim], class_months: int | None, today: date
) -> tuple[EvidenceRecord | None, date | None]:
    """The last test and the next due date of the claim that falls due first. One without a due date comes first."""
    dated = []
    for claim in claims:
        revision = claim.of_record
        test = last_test(recorded, revision.proof_tested_on, today)
        interval = shorter_test_interval(revision.proof_test_interval_months, class_months)
        dated.append((test, due_on(test, interval) if interval else None))
    return min(dated, key=lambda pair: pair[1] or date.min)


def _due_of(
    alarm: Alarm, latest: dict[str, EvidenceRecord], claims: list[Claim], policy: Policy, today: date
) -> Iterator[DueDate]:
    for kind in Evidence.Kind.values:
        done = latest.get(kind)
        months = interval_months(policy, alarm.of_record.classes, kind)
        if kind == Evidence.Kind.PROOF_TEST and claims:
            done, due = _first_test_due(done, claims, months, today)
        elif done or months:
            due = due_on(done, months)
        else:
            continue
        yield DueDate(alarm, kind, done.on if done else None, due, _state(done, due, today, policy), bool(claims))


def _state(done: EvidenceRecord | None, due: date | None, today: date, policy: Policy) -> str:
    if done and not done.passed:
        return "failed"
    if due is None:
        return "no_record"
    if due < today:
        return "overdue"
    return "due_soon" if due <= today + timedelta(days=policy.limits.due_soon_days) else "in_date"
