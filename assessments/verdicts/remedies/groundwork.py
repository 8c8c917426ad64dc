"""Clearing the gates, the caps and the band, so that only the sum is left to put right."""

from alarmreg.display import counted, figure, listed
from alarmreg.safety.questions import GATES, SAFETY_RELATED
from assessments.verdicts.judge import checks_of
from assessments.verdicts.judge.caps import FIGURES
from assessments.verdicts.judge.outcome import within
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.judge.sums import band_of, work_out
from assessments.verdicts.remedies import rulings
from assessments.verdicts.remedies.mends import MENDS, answering_yes, put_right, question_work
from assessments.verdicts.remedies.steps import Plan, Relief, Step, with_claim

LOAD_CHECKS = ("alarm_load", "performance_adequate")
MOST_NAMED = 10


def obstacles(snapshot: Snapshot, *, caps: bool = True) -> list[Check]:
    caps = caps and not within(snapshot.policy.limits.cap_pfd, min(snapshot.claim.claimed_pfd, 0.999))
    return [
        check
        for check in checks_of(snapshot, work_out(snapshot))
        if check.status in ("fail", "missing") and (check.kind == "gate" or caps)
    ]


def groundwork(plan: Plan, relief: Relief | None, *, caps: bool = True) -> Plan:
    """Mending one check can bring another to light, so it looks again until nothing new shows."""
    tried: set[str] = set()
    while fresh := [check for check in obstacles(plan.snapshot, caps=caps) if check.id not in tried]:
        tried |= {check.id for check in fresh}
        if any(check.id in LOAD_CHECKS for check in fresh):
            plan = calmer_console(plan, relief)
        if unanswered := [check for check in fresh if check.id in GATES and check.status == "missing"]:
            text = f"Answer what is open; the credit needs a yes to {listed(f'“{c.title}”' for c in unanswered)}."
            plan = plan.then(
                text, answering_yes(plan.snapshot, *(check.id for check in unanswered)), check=unanswered[0].id
            )
        for check in fresh:
            if check.id in GATES and check.status == "fail":
                plan = plan.then(question_work(check), put_right(plan.snapshot, check.id), check=check.id)
            elif check.id == "credible" and (ruled := credible_by_rulings(plan)):
                plan = ruled
            elif check.id in MENDS and (mended := MENDS[check.id](plan.snapshot, check)):
                plan = plan.then(*mended, check=check.id)
    return plan


def credible_by_rulings(plan: Plan) -> Plan | None:
    """If the alarm only seems a nuisance, for a proof test's trips or a return that was lost."""
    for possible in plan.snapshot.possible_rulings:
        if possible.about != "lost start":
            plan = plan.then(rulings.step_for(possible, plan.snapshot), rulings.once_ruled(possible, plan.snapshot))
    is_credible = all(check.id != "credible" for check in obstacles(plan.snapshot))
    return plan if is_credible else None


def reachable_band(plan: Plan) -> Plan:
    """What it takes for the alarm's band to allow the claim."""
    snapshot, limits = plan.snapshot, plan.snapshot.policy.limits
    claim, floor_pfd = snapshot.claim, band_of(snapshot).floor_pfd
    if within(floor_pfd, claim.claimed_pfd):
        return plan
    if not within(limits.safety_band_floor_pfd, claim.claimed_pfd):
        text = f"Claim {figure(floor_pfd)} instead of {figure(claim.claimed_pfd)}, which no alarm is granted."
        return plan.saving(Step(text=text, claim={"claimed_pfd": floor_pfd}))
    top = snapshot.policy.priorities[-1].name
    if snapshot.policy.priority_name(snapshot.alarm.priority) != top:
        plan = plan.saving(Step(text=f"Give the alarm the priority {top}.", alarm={"priority": top}))
    if lacks := band_of(plan.snapshot).lacks:
        rated = answering_yes(with_claim(plan.snapshot, in_bpcs=False), *SAFETY_RELATED)
        plan = plan.then(f"Make it a safety-related alarm, which needs {listed(lacks)}.", rated, check="sil_rated")
    return plan


def calmer_console(plan: Plan, relief: Relief | None) -> Plan:
    snapshot, window = plan.snapshot, plan.snapshot.console.window
    assert window
    name = snapshot.console.name
    if relief:
        count, figures = len(relief.alarms), relief.figures
        named = listed([*relief.alarms[:MOST_NAMED], *([f"{count - MOST_NAMED} more"] if count > MOST_NAMED else [])])
        left = f"{figure(figures.per_hour)} alarms an hour and {figure(figures.flood_time_pct)}% of the time in flood"
        text = f"Cure {counted(count, 'bad actor')} on {name}: {named}. The window would then have had {left}."
    else:
        figures = window.figures.model_copy(update=dict.fromkeys(FIGURES, 0))
        text = (
            f"Bring {name} within its targets for a whole window; its performance page shows where the load comes from."
        )
    calm = window.model_copy(update={"figures": figures, "filled_figures": None})
    mended = snapshot.but(console=snapshot.console.but(window=calm))
    return plan.then(rulings.with_calm_ruling(text, snapshot), mended, check="performance_adequate")
