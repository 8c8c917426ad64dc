"""The judge: a pure function from a snapshot to a judgement. Stored verdicts, previews and reports all call it."""

from typing import get_args

import hrmodels
from assessments.kpis.results import KPI_VERSION
from assessments.verdicts.judge import (
    advice,
    caps,
    checklist_gates,
    dcs_gates,
    explanation,
    gates,
    independence,
    operating_limits,
    scenario_fit,
    standards_advice,
    suppression_design,
)
from assessments.verdicts.judge.calculation import Calculation, assumptions_of, calculate
from assessments.verdicts.judge.outcome import cap_of, decide
from assessments.verdicts.judge.result import Check, CheckKind, Judgement
from assessments.verdicts.judge.rules import RULES, Rule
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.judge.working import working

__all__ = ["Judgement", "Snapshot", "clears_other_gates", "is_credited", "judge", "taken_pfd", "versions"]

# Raise this with any change that could alter a verdict. Every stored verdict is then stale.
RULES_VERSION = "6"
FAULTY = ("fail", "missing")  # no other status bears on an outcome

# Checks are reported by kind, and within a kind in the order of these modules, which declare them.
_CHECK_MODULES = (
    dcs_gates,
    suppression_design,
    gates,
    scenario_fit,
    operating_limits,
    checklist_gates,
    independence,
    caps,
    advice,
    standards_advice,
)
MODULES = [module.__name__ for module in _CHECK_MODULES]


def _report_order(rule: Rule) -> tuple[int, int]:
    return get_args(CheckKind).index(rule.kind), MODULES.index(rule.module)


IN_ORDER = sorted(RULES, key=_report_order)


def versions() -> dict[str, str]:
    methods = {name: method.version for name, method in hrmodels.METHODS.items()}
    return {"rules": RULES_VERSION, "figures": KPI_VERSION, **methods}


def judge(snapshot: Snapshot) -> Judgement:
    sums = calculate(snapshot)
    checks = checks_of(snapshot, sums)
    faults = [check for check in checks if check.status in FAULTY]
    outcome, supported_pfd = decide(snapshot, sums, faults)
    return Judgement(
        tag=snapshot.alarm.tag,
        condition=snapshot.alarm.condition,
        scenario=snapshot.scenario.name,
        outcome=outcome,
        claimed_pfd=snapshot.claim.claimed_pfd,
        supported_pfd=supported_pfd,
        operator_pfd=sums.budget.operator_pfd,
        available_min=sums.timeline.available_min,
        required_min=sums.required_min,
        headline=explanation.headline(snapshot, sums, faults, outcome, supported_pfd),
        reasons=() if outcome == "credited" else tuple(explanation.reasons(snapshot, sums, faults)),
        rests_on=snapshot.rests_on,
        is_baseline=snapshot.claim.approval.baseline,
        is_never_seen=snapshot.is_never_seen,
        takes_nothing=snapshot.scenario.takes_nothing,
        caveats=tuple(explanation.caveats(snapshot)),
        integrity=explanation.integrity(supported_pfd),
        timeline=sums.timeline,
        methods=sums.methods,
        budget=sums.budget,
        band=sums.band,
        cap_pfd=cap_of(snapshot, faults),
        assumptions=assumptions_of(snapshot, sums.timeline),
        working=tuple(working(snapshot, sums, faults, supported_pfd)),
        checks=checks,
    )


def taken_pfd(snapshot: Snapshot) -> float:
    """What a scenario may take from the claim: the supported PFD, but never better than is claimed."""
    sums = calculate(snapshot)
    _, supported_pfd = decide(snapshot, sums, checks_of(snapshot, sums))
    return max(supported_pfd, snapshot.claim.claimed_pfd)


def is_credited(snapshot: Snapshot) -> bool:
    """Whether `judge` would credit the claim. It is quicker, since it puts nothing into words."""
    sums = calculate(snapshot)
    outcome, _ = decide(snapshot, sums, ())
    return outcome == "credited" and decide(snapshot, sums, checks_of(snapshot, sums))[0] == "credited"


def checks_of(snapshot: Snapshot, sums: Calculation) -> tuple[Check, ...]:
    if snapshot.rivals and not _clears_other_gates(snapshot, sums):
        snapshot = snapshot.but(ranks_last=True)
    return tuple([rule.apply(snapshot, sums) for rule in IN_ORDER])


def clears_other_gates(snapshot: Snapshot) -> bool:
    """Whether the claim is in the running for its scenario's one alarm credit."""
    return _clears_other_gates(snapshot, calculate(snapshot))


def _clears_other_gates(snapshot: Snapshot, sums: Calculation) -> bool:
    if snapshot.scenario.takes_nothing:
        return False
    alone = snapshot.but(rivals=())
    for rule in IN_ORDER:
        is_gate = rule.kind_under(alone.policy) == "gate"
        if is_gate and rule.apply(alone, sums).status in FAULTY:
            return False
    return True
