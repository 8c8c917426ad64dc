"""The changes that improve a claim's calculated PFD: to its times, its hardware and its availability."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

import hrmodels
from alarmreg.common.formatting import as_text, format_number, format_rounded_down, format_rounded_up, pluralize_count
from alarmreg.register.operating_limits import OperatingLimits, Side, distance_to
from alarmreg.safety.questions import QUESTIONS
from assessments.verdicts.judge.explanation import time_unavailable
from assessments.verdicts.judge.hardware import hardware_pfd
from assessments.verdicts.judge.mode_words import late_releases
from assessments.verdicts.judge.scenario_fit import RISING
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.remedies import rulings, spar_h_factors
from assessments.verdicts.remedies.search import Improvement
from assessments.verdicts.remedies.steps import RemedyPlan, Step, rounded, with_claim

MAX_EXTRA_MIN = 240
PARTS = ("alarm", "response")
# Every value of two digits from 0.99 down to 0.001, which is as good as a whole chain of hardware gets.
_SCALES_AND_DIGITS = product((100, 1000, 10_000), range(99, 9, -1))
HARDWARE_PFDS = [digits / scale for scale, digits in _SCALES_AND_DIGITS]


def improvements_for(snapshot: Snapshot) -> list[Improvement]:
    """The improvements that have anything to give, the cheapest first. The claim must have all its inputs."""
    return [each for each in _all_improvements(snapshot) if each.settings]


def _all_improvements(snapshot: Snapshot) -> Iterator[Improvement]:
    claim = snapshot.claim
    limits = snapshot.policy.limits
    whole_min = snapshot.scenario.time_to_hazard_min
    # No alarm can annunciate before its cause.
    room_min = MAX_EXTRA_MIN if whole_min is None else whole_min - (claim.process_safety_time_min or 0)
    extra_tenths = range(1, math.floor(10 * min(room_min, MAX_EXTRA_MIN)) + 1)
    yield _improvement("time", extra_tenths)
    dead_time_tenths = math.ceil(10 * (claim.dead_time_min or 0))
    shorter_tenths = range(dead_time_tenths - 1, math.ceil(10 * limits.min_dead_time_min) - 1, -1)
    yield _improvement("dead-time", shorter_tenths)
    has_short_t99 = claim.t99_min is not None and claim.t99_min < limits.default_t99_min
    if has_short_t99 and not claim.answers.get("response_invariant"):
        yield _improvement("invariant", [True])
    if any(possible.about == "lost start" for possible in snapshot.possible_rulings):
        yield _improvement("closure", [True])
    if any(possible.about == "unknown mode" for possible in snapshot.possible_rulings):
        yield _improvement("mode-ruling", [True])
    if snapshot.conduct.hidden_share:
        yield _improvement("in-service", [True])
    if claim.components:
        sooner = range(math.ceil(claim.proof_test_interval_months or 0) - 1, 0, -1)
        yield _improvement("tests", sooner)
    yield spar_h_factors.spar_h_improvement(snapshot)
    total = sum(hardware_pfd(claim, part) or 0 for part in PARTS)
    yield _improvement("hardware", [pfd for pfd in HARDWARE_PFDS if pfd < total])


def _improvement(name: str, settings: Sequence[Any]) -> Improvement:
    title, add_step = IMPROVEMENTS[name]
    return Improvement(name, title, settings, add_step)


def more_time(plan: RemedyPlan, tenths: int) -> RemedyPlan:
    """Adds up to 240 minutes, but never starts before the scenario's cause. With a rate of change, it gives the
    setpoint that gains them.
    """
    alarm = plan.snapshot.alarm
    extra_min = tenths / 10
    was_min = plan.snapshot.claim.process_safety_time_min or 0
    values = {"process_safety_time_min": round(was_min + extra_min, 9)}
    gain = f"{as_text(extra_min)} min more, for a process safety time of {format_rounded_down(was_min + extra_min)} min"
    setpoint = earlier_setpoint(plan.snapshot, extra_min)
    if setpoint is None:
        return plan.saving(Step(text=f"Alarm earlier, or slow the process, to gain {gain}.", claim=values))
    move = f"from {as_text(alarm.setpoint)} to {as_text(setpoint)} {alarm.units}".strip()
    proviso = "if normal operation stays clear of it"
    if is_in_normal_operation(setpoint, alarm.setpoint or 0, plan.snapshot.tag_view.limits):
        proviso = "and narrow the normal range, which reaches past that"
    text = f"Move the setpoint {move}, {proviso}. That buys {gain}."
    return plan.saving(Step(text=text, claim={**values, "for_setpoint": setpoint}, alarm={"setpoint": setpoint}))


def is_in_normal_operation(moved: float, setpoint: float, limits: OperatingLimits) -> bool:
    """Whether a setpoint that is moved away from the hazard has passed the edge of the normal range."""
    side: Side = "high" if moved < setpoint else "low"
    edge = limits.limit("normal", side)
    return edge is not None and distance_to(edge, moved, side) > 0


def earlier_setpoint(snapshot: Snapshot, extra_min: float) -> float | None:
    """The setpoint that buys this much time, rounded away from the hazard. None without a rate, or past zero."""
    alarm = snapshot.alarm
    rate = snapshot.claim.rate_of_change_per_minute
    if alarm.setpoint is None or not rate:
        return None
    # The condition outweighs the rate's sign, which is easily left out.
    rises = RISING.get(snapshot.policy.key(alarm.tag, alarm.condition).condition, rate > 0)
    shift = abs(rate) * extra_min
    exact = alarm.setpoint - shift if rises else alarm.setpoint + shift
    moved = rounded(exact, up=not rises, digits=2, like=shift)
    passes_zero = moved <= 0 < alarm.setpoint or alarm.setpoint < 0 <= moved
    return None if moved == alarm.setpoint or passes_zero else moved


def shorter_dead_time(plan: RemedyPlan, tenths: int) -> RemedyPlan:
    """Cuts the dead time, at most to the philosophy's least."""
    dead_min = tenths / 10
    quick_enough = []
    for level in hrmodels.ATTENDANCE.values():
        if level.value and level.value <= dead_min:
            quick_enough.append(level)
    attendance = quick_enough[-1]
    text = (
        f"Cut the dead time from {format_number(plan.snapshot.claim.dead_time_min)} to {as_text(dead_min)} min. "
        f"An attendance of “{attendance.label}” gives {as_text(attendance.value)} min."
    )
    return plan.saving(Step(text=text, claim={"dead_time_min": dead_min}))


def invariant_response(plan: RemedyPlan, answer: bool) -> RemedyPlan:
    """Makes the response invariant, so that a short T99 counts."""
    claim = plan.snapshot.claim
    text = f"{QUESTIONS['response_invariant'].action} With a yes to that, the T99 of {format_number(claim.t99_min)} min counts."
    return plan.then(
        text,
        with_claim(plan.snapshot, answers={**claim.answers, "response_invariant": answer}),
        check="response_invariant",
    )


def close_lost_starts(plan: RemedyPlan, setting: bool) -> RemedyPlan:
    """Offers a closure for each of the last ten ends of suppression that have no logged start."""
    for possible in plan.snapshot.possible_rulings:
        if possible.about == "lost start":
            plan = plan.then(
                rulings.step_for(possible, plan.snapshot), rulings.snapshot_after_ruling(possible, plan.snapshot)
            )
    return plan


def rule_on_unknown_modes(plan: RemedyPlan, setting: bool) -> RemedyPlan:
    """Offers rulings on the mode, where a gap or a long stay made it unknown during suppression by design."""
    offered = [step.ruling for step in plan.steps]  # the fix for `in_service` may have offered the first
    for possible in plan.snapshot.possible_rulings:
        if possible.about == "unknown mode":
            step = rulings.step_for(possible, plan.snapshot)
            ruled = rulings.snapshot_after_ruling(possible, plan.snapshot)
            plan = plan._replace(snapshot=ruled) if step.ruling in offered else plan.then(step, ruled)
    return plan


def always_available(plan: RemedyPlan, setting: bool) -> RemedyPlan:
    """Keeps the alarm available for a whole window."""
    conduct = plan.snapshot.conduct
    text = f"Keep the alarm in service for a whole window; in this one it was {time_unavailable(plan.snapshot)}."
    if late := late_releases(plan.snapshot):
        text += f" {late} Have the logic release it as the mode changes."
    fixed = plan.snapshot.but(conduct=conduct.model_copy(update={"hidden_share": 0}))
    return plan.then(text, fixed, check="availability")


def more_tests(plan: RemedyPlan, months: int) -> RemedyPlan:
    """Shortens the proof test interval of components, at most to one month."""
    was = format_number(plan.snapshot.claim.proof_test_interval_months)
    text = f"Proof test every {pluralize_count(months, 'month')} instead of every {was}."
    return plan.saving(Step(text=text, claim={"proof_test_interval_months": float(months)}))


def better_hardware(plan: RemedyPlan, target_pfd: float) -> RemedyPlan:
    """Lowers the hardware PFDs, at most to 0.001 in all."""
    claim = plan.snapshot.claim
    pfds = {part: hardware_pfd(claim, part) or 0 for part in PARTS}
    total = sum(pfds.values())
    factor = min(target_pfd / total, 1)
    values = {}
    for part, pfd in pfds.items():
        values[f"{part}_pfd"] = rounded(pfd * factor, up=False)
    goal = f"with a PFD of at most {format_number(target_pfd)} in all, against {format_rounded_up(total)} now"
    if claim.components:  # which ones is the team's choice
        return plan.then(
            f"Choose components {goal}.", with_claim(plan.snapshot, components=(), **values), check="hardware"
        )
    split = f"such as {format_number(values['alarm_pfd'])} for the alarm and {format_number(values['response_pfd'])} for the response"
    return plan.saving(Step(text=f"Fit hardware {goal}, {split}.", claim=values))


# By a remedy's id: its title, and the function that adds its step. The manual prints that function's docstring.
IMPROVEMENTS: dict[str, tuple[str, Callable[[RemedyPlan, Any], RemedyPlan]]] = {
    "time": ("More time", more_time),
    "dead-time": ("A shorter dead time", shorter_dead_time),
    "invariant": ("An invariant response", invariant_response),
    "closure": ("A closure where a start was lost", close_lost_starts),
    "mode-ruling": ("A ruling where the mode was unknown", rule_on_unknown_modes),
    "in-service": ("Keeping it in service", always_available),
    "tests": ("More frequent tests", more_tests),
    spar_h_factors.METHOD: (spar_h_factors.TITLE, spar_h_factors.with_nominal_factors),
    "hardware": ("Better hardware", better_hardware),
}
