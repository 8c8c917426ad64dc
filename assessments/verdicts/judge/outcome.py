"""From the calculation and the checks to the outcome."""

import math
from collections.abc import Sequence

from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.result import Check, CheckKind, Outcome, Status
from assessments.verdicts.judge.snapshot import Snapshot

TOLERANCE = 1e-9


def is_within(pfd: float, claimed_pfd: float) -> bool:
    return pfd <= claimed_pfd or math.isclose(pfd, claimed_pfd, rel_tol=TOLERANCE)


def checks_with(checks: Sequence[Check], kind: CheckKind, status: Status) -> list[Check]:
    of_kind = (check for check in checks if check.kind == kind)
    return [check for check in of_kind if check.status == status]


def cap_of(snapshot: Snapshot, checks: Sequence[Check]) -> float | None:
    return snapshot.policy.limits.cap_pfd if checks_with(checks, "cap", "fail") else None


def decide(snapshot: Snapshot, sums: Calculation, checks: Sequence[Check]) -> tuple[Outcome, float]:
    """The outcome and the supported PFD."""
    calculated = sums.budget.calculated
    if checks_with(checks, "gate", "fail"):
        return "not_credited", 1.0
    if calculated is None or checks_with(checks, "gate", "missing"):
        return "incomplete", 1.0
    supported = max(calculated, sums.band.floor_pfd, cap_of(snapshot, checks) or 0)
    if is_within(1, supported):
        return "not_credited", 1.0
    return "credited" if is_within(supported, snapshot.claim.claimed_pfd) else "reduced", supported
