"""Clearing the gates, the caps and the band, so that only the calculated PFD is left to put right."""

from alarmreg.common.formatting import format_number, join_with_and, pluralize_count
from alarmreg.safety.questions import GATES, SAFETY_RELATED
from assessments.verdicts.judge import checks_of
from assessments.verdicts.judge.calculation import band_of, calculate
from assessments.verdicts.judge.caps import KPI_PHRASES
from assessments.verdicts.judge.checklist_gates import is_unanswered
from assessments.verdicts.judge.outcome import is_within
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.remedies import rulings
from assessments.verdicts.remedies.check_fixes import (
    CHECK_FIXES,
    describe_question_fix,
    with_question_fixed,
    with_yes_answers,
)
from assessments.verdicts.remedies.steps import BadActorFix, RemedyPlan, Step, with_claim

LOAD_CHECKS = ("alarm_load", "performance_adequate")
MAX_NAMED = 10


def blocking_checks(snapshot: Snapshot, *, caps: bool = True) -> list[Check]:
    """The checks that fail or lack an input: every gate, and the caps if they would hold the credit below the claim."""
    cap_allows_claim = is_within(snapshot.policy.limits.cap_pfd, min(snapshot.claim.claimed_pfd, 0.999))
    caps_block = caps and not cap_allows_claim
    blocking = []
    for check in checks_of(snapshot, calculate(snapshot)):
        if check.status in ("fail", "missing") and (check.kind == "gate" or caps_block):
            blocking.append(check)
    return blocking


def clear_prerequisites(plan: RemedyPlan, relief: BadActorFix | None, *, caps: bool = True) -> RemedyPlan:
    """The plan with a fix for each blocking check. One fix can bring another check to light, so it looks again."""
    tried: set[str] = set()
    while True:
        blocking = blocking_checks(plan.snapshot, caps=caps)
        untried = [check for check in blocking if check.id not in tried]
        if not untried:
            return plan
        tried.update(check.id for check in untried)
        if any(check.id in LOAD_CHECKS for check in untried):
            plan = reduce_console_load(plan, relief)
        plan = _answer_open_questions(plan, untried)
        for check in untried:
            plan = _fix_check(plan, check)


def _answer_open_questions(plan: RemedyPlan, checks: list[Check]) -> RemedyPlan:
    """The plan with one step for all the checklist's questions that have no answer."""
    unanswered = [check for check in checks if is_unanswered(check)]
    if not unanswered:
        return plan
    titles = join_with_and(f"“{check.title}”" for check in unanswered)
    ids = [check.id for check in unanswered]
    text = f"Answer the remaining questions; the credit needs a yes to {titles}."
    return plan.then(text, with_yes_answers(plan.snapshot, *ids), check=ids[0])


def _fix_check(plan: RemedyPlan, check: Check) -> RemedyPlan:
    """The plan with the fix for this check, or unchanged if there is none."""
    if check.id in GATES and not is_unanswered(check):
        return plan.then(describe_question_fix(check), with_question_fixed(plan.snapshot, check.id), check=check.id)
    if check.id == "credible" and (ruled := credible_by_rulings(plan)):
        return ruled
    if check.id in CHECK_FIXES and (fix := CHECK_FIXES[check.id](plan.snapshot, check)):
        step, fixed = fix
        return plan.then(step, fixed, check=check.id)
    return plan


def credible_by_rulings(plan: RemedyPlan) -> RemedyPlan | None:
    """The plan with rulings on a proof test's trips or a lost return, if only those make the alarm a nuisance."""
    for possible in plan.snapshot.possible_rulings:
        if possible.about in ("lost return", "proof test"):
            plan = plan.then(
                rulings.step_for(possible, plan.snapshot), rulings.snapshot_after_ruling(possible, plan.snapshot)
            )
    is_credible = all(check.id != "credible" for check in blocking_checks(plan.snapshot))
    return plan if is_credible else None


def reachable_band(plan: RemedyPlan) -> RemedyPlan:
    """What it takes for the alarm's band to allow the claim."""
    snapshot = plan.snapshot
    limits = plan.snapshot.policy.limits
    claim = snapshot.claim
    floor_pfd = band_of(snapshot).floor_pfd
    if is_within(floor_pfd, claim.claimed_pfd):
        return plan
    if not is_within(limits.safety_band_floor_pfd, claim.claimed_pfd):
        text = f"Claim {format_number(floor_pfd)} instead of {format_number(claim.claimed_pfd)}, which no alarm is granted."
        return plan.saving(Step(text=text, claim={"claimed_pfd": floor_pfd}))
    top = snapshot.policy.priorities[-1].name
    if snapshot.policy.priority_name(snapshot.alarm.priority) != top:
        plan = plan.saving(Step(text=f"Give the alarm the priority {top}.", alarm={"priority": top}))
    if lacks := band_of(plan.snapshot).lacks:
        rated = with_yes_answers(with_claim(plan.snapshot, in_bpcs=False), *SAFETY_RELATED)
        plan = plan.then(
            f"Make it a safety-related alarm, which needs {join_with_and(lacks)}.", rated, check="sil_rated"
        )
    return plan


def reduce_console_load(plan: RemedyPlan, relief: BadActorFix | None) -> RemedyPlan:
    """The plan with a step that brings the console within its targets, naming the bad actors if they are known."""
    snapshot = plan.snapshot
    window = plan.snapshot.console.window
    assert window
    name = snapshot.console.name
    if relief:
        count = len(relief.alarms)
        kpis = relief.figures
        names = list(relief.alarms[:MAX_NAMED])
        if count > MAX_NAMED:
            names.append(f"{count - MAX_NAMED} more")
        named = join_with_and(names)
        left = f"{format_number(kpis.per_hour)} alarms an hour and {format_number(kpis.flood_time_pct)}% of the time in flood"
        text = f"Cure {pluralize_count(count, 'bad actor')} on {name}: {named}. The window would then have had {left}."
    else:
        kpis = window.figures.model_copy(update=dict.fromkeys(KPI_PHRASES, 0))
        text = (
            f"Bring {name} within its targets for a whole window; its performance page shows where the load comes from."
        )
    calm = window.model_copy(update={"figures": kpis, "filled_figures": None})
    fixed = snapshot.but(console=snapshot.console.but(window=calm))
    return plan.then(rulings.with_calm_ruling(text, snapshot), fixed, check="performance_adequate")
