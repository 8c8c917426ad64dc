"""The arithmetic of a claim: its times, the operator's PFD, the budget and the band."""

from dataclasses import dataclass
from functools import lru_cache

import hrmodels
from alarmreg.common.formatting import format_number
from alarmreg.safety.questions import SAFETY_RELATED
from assessments.verdicts.judge.hardware import hardware_pfd
from assessments.verdicts.judge.methods import method_results
from assessments.verdicts.judge.methods.site_table import governing_misfit
from assessments.verdicts.judge.result import Band, Budget, MethodResult, Timeline
from assessments.verdicts.judge.snapshot import Snapshot

# Many claims have the same round times, and a formula's result cannot be changed.
_timeline = lru_cache(maxsize=1024, typed=True)(hrmodels.timeline)
_minimum_response_time = lru_cache(maxsize=1024, typed=True)(hrmodels.minimum_response_time)


@dataclass(frozen=True)
class Calculation:
    """The numbers that the checks and the outcome read."""

    timeline: Timeline
    methods: tuple[MethodResult, ...]
    budget: Budget
    band: Band
    required_min: float | None
    required_working: tuple[str, ...]


def calculate(snapshot: Snapshot) -> Calculation:
    timeline = timeline_of(snapshot)
    methods = method_results(snapshot, timeline)
    governing = [method.operator_pfd for method in methods if method.governs]
    is_known = governing and not governing_misfit(snapshot)
    budget = Budget(
        alarm_pfd=hardware_pfd(snapshot.claim, "alarm"),
        operator_pfd=max(*governing, snapshot.policy.limits.operator_floor_pfd) if is_known else None,
        response_pfd=hardware_pfd(snapshot.claim, "response"),
        hidden_share=snapshot.conduct.hidden_share,
    )
    required_min, required_working = required_time(snapshot, timeline, budget)
    return Calculation(timeline, methods, budget, band_of(snapshot), required_min, required_working)


def timeline_of(snapshot: Snapshot) -> Timeline:
    claim = snapshot.claim
    on_delay_s = snapshot.alarm.on_delay_s or 0
    sensor_delay_min = claim.sensor_delay_min or 0
    process_reaction_min = claim.process_reaction_min or 0
    least_dead_time = snapshot.policy.limits.min_dead_time_min
    times = None
    if claim.process_safety_time_min is not None and claim.action_time_min is not None:
        times = _timeline(
            process_safety_time_min=claim.process_safety_time_min,
            action_time_min=claim.action_time_min,
            process_reaction_min=process_reaction_min,
            sensor_delay_min=sensor_delay_min,
            on_delay_s=on_delay_s,
        )
    return Timeline(
        process_safety_time_min=claim.process_safety_time_min,
        on_delay_min=on_delay_s / 60,
        sensor_delay_min=sensor_delay_min,
        dead_time_min=None if claim.dead_time_min is None else max(claim.dead_time_min, least_dead_time),
        t99_min=t99_of(snapshot),
        action_time_min=claim.action_time_min,
        process_reaction_min=process_reaction_min,
        mart_min=times.mart_min if times else None,
        available_min=times.available_min if times else None,
    )


def t99_of(snapshot: Snapshot) -> float:
    default = snapshot.policy.limits.default_t99_min
    stated = snapshot.claim.t99_min or default
    return stated if snapshot.claim.answers.get("response_invariant") else max(stated, default)


def required_time(snapshot: Snapshot, timeline: Timeline, budget: Budget) -> tuple[float | None, tuple[str, ...]]:
    """The available time that the claim needs on the time curve, and its working. None if unknown, or no time would do."""
    rest = budget.without_operator
    if rest is None or timeline.dead_time_min is None or rest >= snapshot.claim.claimed_pfd:
        return None, ()
    result = _minimum_response_time(
        claimed_pfd=snapshot.claim.claimed_pfd,
        hardware_pfd=rest,
        dead_time_min=timeline.dead_time_min,
        t99_min=timeline.t99_min,
    )
    return result.minimum_min, result.working


def band_of(snapshot: Snapshot) -> Band:
    policy = snapshot.policy
    lacks = []
    for name, question in SAFETY_RELATED.items():
        if not snapshot.claim.answers.get(name):
            lacks.append(f"a yes to “{question.label}”")
    if snapshot.claim.in_bpcs:
        lacks.append("an alarm apart from the control system")
    ranks = {policy.rank(alarm.priority) for alarm in snapshot.exposed_settings.values()}
    if ranks != {len(policy.priorities) - 1}:
        lacks.insert(0, f"the priority {policy.priorities[-1].name}")
    floor_pfd = policy.limits.band_floor_pfd if lacks else policy.limits.safety_band_floor_pfd
    return Band(floor_pfd=floor_pfd, safety_related=not lacks, lacks=tuple(lacks))


def assumptions_of(snapshot: Snapshot, timeline: Timeline) -> tuple[str, ...]:
    """Each place where the judge used something other than what the team entered."""
    claim = snapshot.claim
    delays = {
        "on-delay": snapshot.alarm.on_delay_s,
        "sensor delay": claim.sensor_delay_min,
        "process reaction time": claim.process_reaction_min,
    }
    notes = []
    for name, value in delays.items():
        if value is None:
            notes.append(f"The {name} is blank and taken as 0.")
    t99 = format_number(timeline.t99_min)
    if claim.t99_min is None:
        notes.append(f"T99 is blank and taken as {t99} min.")
    elif claim.t99_min != timeline.t99_min:
        stated = format_number(claim.t99_min)
        notes.append(f"A T99 of {stated} min counts only for an invariant response, so {t99} min is used.")
    if claim.dead_time_min != timeline.dead_time_min:
        stated = format_number(claim.dead_time_min)
        least = format_number(timeline.dead_time_min)
        notes.append(f"A dead time of {stated} min is not believed; {least} min, the least, is used.")
    if claim.in_bpcs is None and (snapshot.scenario.layers or snapshot.rivals):
        place = "in it" if snapshot.contender.in_bpcs else "apart from it, since it is SIL rated"
        notes.append(f"Whether the alarm is in the control system is blank, and it is taken as {place}.")
    return tuple(notes)
