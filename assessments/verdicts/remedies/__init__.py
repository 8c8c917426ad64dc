"""What would restore a claim's credit: pure functions of the snapshot. The judge is run on every remedy."""

from collections.abc import Iterator

from alarmreg.common.formatting import format_number, format_rounded_up, join_with_and
from assessments.verdicts.judge import Judgement, Snapshot, judge
from assessments.verdicts.judge.result import OUTCOME_LABELS
from assessments.verdicts.remedies.check_fixes import CHECK_FIXES
from assessments.verdicts.remedies.improvements import improvements_for
from assessments.verdicts.remedies.margins import Margin, margin
from assessments.verdicts.remedies.missing_inputs import missing_inputs
from assessments.verdicts.remedies.prerequisites import (
    LOAD_CHECKS,
    blocking_checks,
    clear_prerequisites,
    reachable_band,
)
from assessments.verdicts.remedies.search import meets_claim, smallest_plan
from assessments.verdicts.remedies.steps import BadActorFix, Remedy, RemedyPlan, Step, rounded

__all__ = ["LOAD_CHECKS", "BadActorFix", "Margin", "Remedy", "Step", "margin", "remedies"]

RemedyCandidate = tuple[str, str, RemedyPlan]  # a remedy's id and title, and its plan


def remedies(snapshot: Snapshot, relief: BadActorFix | None = None) -> tuple[Remedy, ...]:
    """Alternatives, each enough alone to have the claim credited. If there is none, the work that comes first.

    `relief` is what the journal says of the console's bad actors. Without it a remedy cannot name them.
    """
    judgement = judge(snapshot)
    if judgement.outcome == "credited":
        return ()
    cleared = clear_prerequisites(reachable_band(RemedyPlan(snapshot)), relief)
    verified = []
    for candidate in (
        *_restoring_candidates(cleared, relief),
        *_smaller_claim_candidates(snapshot, judgement, relief),
    ):
        remedy = _judge_plan(*candidate)
        if remedy.outcome == "credited":
            verified.append(remedy)
    if verified:
        return tuple(verified)
    return (_judge_plan("first", "Before it can be credited", _first_steps(cleared)),)


def _restoring_candidates(cleared: RemedyPlan, relief: BadActorFix | None) -> Iterator[RemedyCandidate]:
    """The remedies that keep the claimed PFD, from a plan that has already cleared the gates and caps."""
    if unknowns := list(missing_inputs(cleared.snapshot)):
        # With two values unknown, neither has a bound.
        if len(unknowns) == 1 and unknowns[0].settings and (plan := smallest_plan(cleared, unknowns)):
            yield "complete", "Complete the claim", plan
        return
    if meets_claim(cleared.snapshot):
        yield "checks", "Put right what fails", cleared
        return
    improvements = improvements_for(cleared.snapshot)
    candidates = []
    for improvement in improvements:
        if plan := smallest_plan(cleared, [improvement]):
            candidates.append((improvement.id, improvement.title, plan))
    if not candidates and (plan := smallest_plan(cleared, improvements)):
        candidates.append(("together", "Several changes together", plan))
    for name, title, plan in candidates:
        # A new setpoint must reach the DCS, and a shorter interval can leave the last test overdue.
        yield name, title, clear_prerequisites(plan, relief)


def _smaller_claim_candidates(
    snapshot: Snapshot, judgement: Judgement, relief: BadActorFix | None
) -> Iterator[RemedyCandidate]:
    """The remedy that lowers the claim to the PFD that is supported, if any is."""
    plan = RemedyPlan(snapshot)
    if judgement.outcome != "reduced":
        plan = clear_prerequisites(plan, relief, caps=False)
        judgement = judge(plan.snapshot)
    pfd = rounded(judgement.supported_pfd, up=True)
    if judgement.outcome == "reduced" and pfd < 1:
        claimed = format_number(judgement.claimed_pfd)
        text = f"Claim a PFD of {format_number(pfd)} instead of {claimed}, and make up the rest in the risk study."
        # A weaker claim can lose the scenario's one alarm credit to a rival.
        plan = clear_prerequisites(plan.saving(Step(text=text, claim={"claimed_pfd": pfd})), relief, caps=False)
        title = "A smaller claim" if len(plan.steps) > 1 else "The claim that stands today"
        yield "claim", title, plan


def _first_steps(cleared: RemedyPlan) -> RemedyPlan:
    """The work that comes first, where no remedy is enough to have the claim credited."""
    snapshot = cleared.snapshot
    blocking = blocking_checks(snapshot)
    if missing := [check for check in blocking if check.status == "missing"]:
        # The operator's PFD is missing for as long as the times are, so it is named only if nothing else is.
        root_causes = [check for check in missing if check.id != "governing_method"]
        for check in root_causes or missing:
            cleared = cleared.then(check.message, snapshot, check=check.id)
        return cleared
    if without_a_fix := [check for check in blocking if check.id not in CHECK_FIXES]:
        for check in without_a_fix:
            cleared = cleared.then(check.message, snapshot, check=check.id)
        return cleared
    judgement = judge(snapshot)
    worst = []
    for method in judgement.methods:
        if method.governs and method.operator_pfd == judgement.operator_pfd:
            worst.append(method.title)
    source = f"the conditions behind the operator's PFD ({join_with_and(worst)})" if worst else "the layer"
    return cleared.then(f"Redesign {source}, or replace the alarm with a trip.", snapshot)


def _judge_plan(name: str, title: str, plan: RemedyPlan) -> Remedy:
    """The plan as a remedy, with the outcome that the judge gives once it is carried out."""
    judgement = judge(plan.snapshot)
    if judgement.outcome == "credited":
        promise = f"The claim is then credited, and supports {format_rounded_up(judgement.supported_pfd)}."
    elif judgement.outcome == "incomplete":
        promise = "Only then can the claim be judged."
    else:
        label = OUTCOME_LABELS[judgement.outcome].lower()
        promise = f"Until then it is {label}: no change of time or hardware within reach is enough."
    return Remedy(
        id=name,
        title=title,
        steps=plan.steps,
        outcome=judgement.outcome,
        claimed_pfd=judgement.claimed_pfd,
        supported_pfd=judgement.supported_pfd,
        promise=promise,
    )
