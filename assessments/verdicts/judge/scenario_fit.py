"""Whether the claim still fits what it was written for: its scenario, and the setpoint that its times start from."""

from alarmreg.common.formatting import as_text, format_number
from alarmreg.register.units import differ
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.outcome import is_within
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import Snapshot

RISING = {"HI": True, "HIHI": True, "LO": False, "LOLO": False, "DEVHI": True}


def timed_setpoint(snapshot: Snapshot) -> float | None:
    """The setpoint that the process safety time starts from.

    If the claim names none, it is the alarm's when the time was approved. If each of the scenario's modes then had one
    that was further from the hazard, the time may have been worked out for the nearest of those.
    """
    claim = snapshot.claim
    if claim.for_setpoint is not None:
        return claim.for_setpoint
    usual = claim.setpoint_when_timed
    if usual is None or not claim.mode_setpoints_when_timed:
        return usual
    rises = hazard_is_above(snapshot)
    if rises is None:
        return usual
    alarm_then = snapshot.alarm.but(setpoint=usual, mode_setpoints=claim.mode_setpoints_when_timed)
    setpoints = []
    for mode in claim.scenario_modes_when_timed or snapshot.exposed_settings:
        setpoint = alarm_then.in_mode(mode).setpoint
        setpoints.append(usual if setpoint is None else setpoint)
    return min(usual, max(setpoints)) if rises else max(usual, min(setpoints))


def hazard_is_above(snapshot: Snapshot) -> bool | None:
    """Whether the hazard lies above the setpoint, or None if that is not known.

    A rate of change is often typed without its sign, so only a negative one tells.
    """
    condition = snapshot.policy.key(snapshot.alarm.tag, snapshot.alarm.condition).condition
    rises = RISING.get(condition)
    if rises is None and (snapshot.claim.rate_of_change_per_minute or 0) < 0:
        return False
    return rises


def nearest_setpoint(snapshot: Snapshot) -> tuple[float | None, str]:
    """The approved setpoint that is nearest the hazard among the scenario's modes, and its mode if it is a mode's own.

    A blank setpoint may be anywhere. Where the hazard's side is not known, it is any that the claim is not timed for.
    """
    modes = {alarm.setpoint: mode for mode, alarm in snapshot.exposed_settings.items()}
    setpoints = [setpoint for setpoint in modes if setpoint is not None]
    rises = hazard_is_above(snapshot)
    nearest: float | None
    if None in modes:
        nearest = None
    elif rises is None:
        untimed = [setpoint for setpoint in setpoints if setpoint != timed_setpoint(snapshot)]
        nearest = (untimed or setpoints)[0]
    else:
        nearest = max(setpoints) if rises else min(setpoints)
    return nearest, "" if nearest == snapshot.alarm.setpoint else modes[nearest]


def has_moved_towards_the_hazard(snapshot: Snapshot) -> bool:
    """Whether an approved setpoint is nearer the hazard than the one that the safety time starts from.

    Where the hazard's side is not known, any move counts.
    """
    if differ(snapshot.claim.units_when_timed, snapshot.alarm.units):
        return True
    before = timed_setpoint(snapshot)
    now, mode = nearest_setpoint(snapshot)
    if before is None and mode:
        before = snapshot.alarm.setpoint  # a time that names no setpoint is not taken to be for a mode's own
        if before is None:
            return True
    if before is None or before == now:
        return False
    rises = hazard_is_above(snapshot)
    if now is None or rises is None:
        return True
    return now > before if rises else now < before


def moved_setpoint(snapshot: Snapshot) -> str:
    """A sentence on how the setpoint has moved, or nothing if the safety time still holds."""
    if not has_moved_towards_the_hazard(snapshot):
        return ""
    setpoint, mode = nearest_setpoint(snapshot)
    now = f"{as_text(setpoint) or 'blank'} {snapshot.alarm.units}".strip()
    if mode:
        nearer = f"In {mode} the setpoint is {now}, which may be nearer the hazard than the safety time allows for."
        return (
            f"{nearer} Work the time out for it, enter it as the setpoint that the time is for, and have that approved."
        )
    before = f"{as_text(timed_setpoint(snapshot))} {snapshot.claim.units_when_timed}".strip()
    worked_out = f"The process safety time was worked out for a setpoint of {before}, and the approved one is {now}."
    return f"{worked_out} Work the time out again, and have it approved."


def outlasts_the_hazard(snapshot: Snapshot) -> bool:
    """Whether the safety time is longer than the time from cause to hazard. No alarm can come before its cause."""
    safety_time = snapshot.claim.process_safety_time_min
    time_to_hazard = snapshot.scenario.time_to_hazard_min
    return safety_time is not None and time_to_hazard is not None and safety_time > time_to_hazard


def study_takes_more(snapshot: Snapshot) -> bool:
    layer_pfd = snapshot.scenario.layer_pfd
    return layer_pfd is not None and not is_within(snapshot.claim.claimed_pfd, layer_pfd)


@rule("gate", "Fits its scenario")
def fits_scenario(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the claim's process safety time and PFD agree with its scenario.

    It is unanswered if the safety time is longer than the scenario's time to hazard, or if the study takes a lower PFD
    for the layer than the claim does.
    """
    claim = snapshot.claim
    scenario = snapshot.scenario
    if outlasts_the_hazard(snapshot):
        message = (
            f"The safety time of {format_number(claim.process_safety_time_min)} min is longer than the "
            f"{format_number(scenario.time_to_hazard_min)} min in which the scenario's hazard comes. Correct one of them."
        )
        return Finding("missing", message, claim.process_safety_time_min, scenario.time_to_hazard_min)
    if study_takes_more(snapshot):
        message = (
            f"The study takes a PFD of {format_number(scenario.layer_pfd)} for this layer, but the claim is for "
            f"{format_number(claim.claimed_pfd)}. Correct one of them."
        )
        return Finding("missing", message, claim.claimed_pfd, scenario.layer_pfd)
    if scenario.time_to_hazard_min is None and scenario.layer_pfd is None:
        return Finding("not_applicable", "The scenario gives no time to hazard, and no PFD for this layer.")
    return Finding("pass", "The claim's safety time and PFD agree with its scenario.")


@rule("advice", "Taken by the study")
def taken_by_study(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes unless the approved scenario takes no credit for this claim, as when it has dropped the alarm's layer."""
    if reason := snapshot.scenario.takes_nothing:
        fix = "Retire the claim, or correct the scenario's layers."
        return Finding("advice", f"{reason} The scenario takes nothing from this claim. {fix}")
    return Finding("pass", "Nothing keeps the scenario from taking this claim's credit.")
