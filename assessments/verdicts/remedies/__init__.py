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
    offers = [*_restoring(cleared, relief), *_claiming_less(snapshot, judgement, relief)]
    verified = tuple(remedy for offer in offers if (remedy := _judged(*offer)).outcome == "credited")
    return verified or (_judged("first", "Before it can be credited", _as_far_as_known(cleared)),)


def _restoring(cleared: RemedyPlan, relief: BadActorFix | None) -> Iterator[RemedyCandidate]:
    if blanks := list(missing_inputs(cleared.snapshot)):
        # With two figures unknown, neither has a bound.
        if len(blanks) == 1 and blanks[0].settings and (plan := smallest_plan(cleared, blanks)):
            yield "complete", "Complete the claim", plan
        return
    if meets_claim(cleared.snapshot):
        yield "checks", "Put right what fails", cleared
        return
    levers = improvements_for(cleared.snapshot)
    found = [(lever.id, lever.title, plan) for lever in levers if (plan := smallest_plan(cleared, [lever]))]
    if not found and (plan := smallest_plan(cleared, levers)):
        found = [("together", "Several changes together", plan)]
    # A new setpoint must reach the DCS, and a shorter interval can leave the last test overdue.
    yield from ((name, title, clear_prerequisites(plan, relief)) for name, title, plan in found)


def _claiming_less(snapshot: Snapshot, judgement: Judgement, relief: BadActorFix | None) -> Iterator[RemedyCandidate]:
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
        yield "claim", "A smaller claim" if plan.steps[1:] else "The claim that stands today", plan


def _as_far_as_known(cleared: RemedyPlan) -> RemedyPlan:
    snapshot = cleared.snapshot
    left = blocking_checks(snapshot)
    # The operator's figure is missing for as long as the times are.
    if missing := [check for check in left if check.status == "missing"]:
        for check in [check for check in missing if check.id != "governing_method"] or missing:
            cleared = cleared.then(check.message, snapshot, check=check.id)
        return cleared
    if unmended := [check for check in left if check.id not in CHECK_FIXES]:
        return cleared._replace(
            steps=(*cleared.steps, *(Step(text=check.message, check=check.id) for check in unmended))
        )
    judgement = judge(snapshot)
    worst = [m.title for m in judgement.methods if m.governs and m.operator_pfd == judgement.operator_pfd]
    source = f"the conditions behind the operator's figure ({join_with_and(worst)})" if worst else "the layer"
    return cleared.then(f"Redesign {source}, or replace the alarm with a trip.", snapshot)


def _judged(name: str, title: str, plan: RemedyPlan) -> Remedy:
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
