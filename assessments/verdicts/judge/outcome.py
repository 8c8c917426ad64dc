"""From the sums and the checks to the outcome."""

import math
from collections.abc import Sequence

from assessments.verdicts.judge.result import Check, Kind, Outcome, Status
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.judge.sums import Sums

TOLERANCE = 1e-9


def within(pfd: float, claimed_pfd: float) -> bool:
    return pfd <= claimed_pfd or math.isclose(pfd, claimed_pfd, rel_tol=TOLERANCE)


def having(checks: Sequence[Check], kind: Kind, status: Status) -> list[Check]:
    return [check for check in checks if check.kind == kind and check.status == status]


def cap_of(snapshot: Snapshot, checks: Sequence[Check]) -> float | None:
    return snapshot.policy.limits.cap_pfd if having(checks, "cap", "fail") else None


def decide(snapshot: Snapshot, sums: Sums, checks: Sequence[Check]) -> tuple[Outcome, float]:
    """The outcome and the supported PFD."""
    calculated = sums.budget.calculated
    if having(checks, "gate", "fail"):
        return "not_credited", 1.0
    if calculated is None or having(checks, "gate", "missing"):
        return "incomplete", 1.0
    supported = max(calculated, sums.band.floor_pfd, cap_of(snapshot, checks) or 0)
    if within(1, supported):
        return "not_credited", 1.0
    return "credited" if within(supported, snapshot.claim.claimed_pfd) else "reduced", supported
