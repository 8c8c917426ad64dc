"""Clearing the gates, the caps and the band, so that only the sum is left to put right."""

from alarmreg.common.formatting import format_number, join_with_and, pluralize_count
from alarmreg.safety.questions import GATES, SAFETY_RELATED
from assessments.verdicts.judge import checks_of
from assessments.verdicts.judge.calculation import band_of, calculate
from assessments.verdicts.judge.caps import KPI_PHRASES
from assessments.verdicts.judge.outcome import is_within
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.remedies import rulings
from assessments.verdicts.remedies.check_fixes import CHECK_FIXES, answering_yes, question_work, with_question_fixed
from assessments.verdicts.remedies.steps import BadActorFix, RemedyPlan, Step, with_claim

LOAD_CHECKS = ("alarm_load", "performance_adequate")
MAX_NAMED = 10


def blocking_checks(snapshot: Snapshot, *, caps: bool = True) -> list[Check]:
    caps = caps and not is_within(snapshot.policy.limits.cap_pfd, min(snapshot.claim.claimed_pfd, 0.999))
    return [
        check
        for check in checks_of(snapshot, calculate(snapshot))
        if check.status in ("fail", "missing") and (check.kind == "gate" or caps)
    ]


def clear_prerequisites(plan: RemedyPlan, relief: BadActorFix | None, *, caps: bool = True) -> RemedyPlan:
    """Mending one check can bring another to light, so it looks again until nothing new shows."""
    tried: set[str] = set()
    while fresh := [check for check in blocking_checks(plan.snapshot, caps=caps) if check.id not in tried]:
        tried |= {check.id for check in fresh}
        if any(check.id in LOAD_CHECKS for check in fresh):
            plan = reduce_console_load(plan, relief)
        if unanswered := [check for check in fresh if check.id in GATES and check.status == "missing"]:
            text = (
                f"Answer what is open; the credit needs a yes to {join_with_and(f'“{c.title}”' for c in unanswered)}."
            )
            plan = plan.then(
                text, answering_yes(plan.snapshot, *(check.id for check in unanswered)), check=unanswered[0].id
            )
        for check in fresh:
            if check.id in GATES and check.status == "fail":
                plan = plan.then(question_work(check), with_question_fixed(plan.snapshot, check.id), check=check.id)
            elif check.id == "credible" and (ruled := credible_by_rulings(plan)):
                plan = ruled
            elif check.id in CHECK_FIXES and (mended := CHECK_FIXES[check.id](plan.snapshot, check)):
                plan = plan.then(*mended, check=check.id)
    return plan


def credible_by_rulings(plan: RemedyPlan) -> RemedyPlan | None:
    """If the alarm only seems a nuisance, for a proof test's trips or a return that was lost."""
    for possible in plan.snapshot.possible_rulings:
        if possible.about != "lost start":
            plan = plan.then(rulings.step_for(possible, plan.snapshot), rulings.once_ruled(possible, plan.snapshot))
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
        rated = answering_yes(with_claim(plan.snapshot, in_bpcs=False), *SAFETY_RELATED)
        plan = plan.then(
            f"Make it a safety-related alarm, which needs {join_with_and(lacks)}.", rated, check="sil_rated"
        )
    return plan


def reduce_console_load(plan: RemedyPlan, relief: BadActorFix | None) -> RemedyPlan:
    snapshot = plan.snapshot
    window = plan.snapshot.console.window
    assert window
    name = snapshot.console.name
    if relief:
        count = len(relief.alarms)
        figures = relief.figures
        named = join_with_and(
            [*relief.alarms[:MAX_NAMED], *([f"{count - MAX_NAMED} more"] if count > MAX_NAMED else [])]
        )
        left = f"{format_number(figures.per_hour)} alarms an hour and {format_number(figures.flood_time_pct)}% of the time in flood"
        text = f"Cure {pluralize_count(count, 'bad actor')} on {name}: {named}. The window would then have had {left}."
    else:
        figures = window.figures.model_copy(update=dict.fromkeys(KPI_PHRASES, 0))
        text = (
            f"Bring {name} within its targets for a whole window; its performance page shows where the load comes from."
        )
    calm = window.model_copy(update={"figures": figures, "filled_figures": None})
    mended = snapshot.but(console=snapshot.console.but(window=calm))
    return plan.then(rulings.with_calm_ruling(text, snapshot), mended, check="performance_adequate")
