"""The gates that read the alarm's observations: whether it can reach the operator, and whether it is set as approved."""

import re

from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.modes.names import mode_named
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.observations import (
    AVAILABLE,
    DESIGNABLE,
    FACT_LABELS,
    NOT_SET,
    SETTINGS,
    UNAVAILABLE_STATES,
    Observation,
)
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import Snapshot

SILENT_PRIORITY = re.compile(r"disabled?|inhibit(ed)?|suppress(ed)?|off|no[ _-]?(action|alarm)|removed?", re.IGNORECASE)
UNAVAILABLE_WORDS = {
    "shelved": "shelved",
    "suppressed": "suppressed",
    "out_of_service": "out of service",
    "faulted": "faulted",
}


def is_silent_priority(snapshot: Snapshot) -> bool:
    """A priority that the philosophy does not know, and that stands for none or for one yet to be chosen."""
    priority = snapshot.alarm.priority
    is_doubtful = not is_stated(priority) or bool(SILENT_PRIORITY.fullmatch(priority))
    return bool(priority) and is_doubtful and snapshot.policy.rank(priority) is None


def source_of(observation: Observation, snapshot: Snapshot) -> str:
    """Where the observation came from, worded as the subject of a sentence."""
    day = f" of {snapshot.day_of(observation.at)}" if observation.at else ""
    elsewhere = f" on {observation.by}" if observation.by not in ("", snapshot.console.name) else ""
    if observation.source == "ruling":
        return f"The ruling{day}"
    subject = {"snapshot": "The DCS snapshot", "activation": "The activation", "journal": "A journal row"}
    name = f", as {observation.near_match}," if observation.near_match else ""
    return f"{subject[observation.source]}{day}{elsewhere}{name}"


def state_of(observation: Observation) -> str:
    return UNAVAILABLE_WORDS[UNAVAILABLE_STATES[observation.fact]]


def _or_answer_the_near_match(observation: Observation) -> str:
    if not observation.near_match:
        return ""
    return f" {observation.near_match} is a near match: its good news counts once an approver has confirmed it."


def unavailability(observation: Observation, snapshot: Snapshot) -> str:
    fix = "Put it back in service, or have an approver record that it is."
    seen = f"{source_of(observation, snapshot)} has the alarm {state_of(observation)}, and nothing later ends that."
    return f"{seen}{_why_not_by_design(observation, snapshot)} {fix}{_or_answer_the_near_match(observation)}"


def _why_not_by_design(observation: Observation, snapshot: Snapshot) -> str:
    alarm = snapshot.alarm
    if not alarm.suppressed_in_modes or observation.fact not in DESIGNABLE or snapshot.exposure is None:
        return ""
    allowed = f" The design allows that only in {join_with_and(alarm.suppressed_in_modes, 'or')}"
    mode = snapshot.exposure.mode_now
    if mode is None:
        return f"{allowed}, and the mode of {alarm.mode_unit} is unknown, because {snapshot.exposure.why_unknown}."
    if mode_named(mode, alarm.suppressed_in_modes):
        return f"{allowed}, and {alarm.mode_unit} has not been known to stay there since it began."
    return f"{allowed}, and {alarm.mode_unit} is in {mode}."


@rule("gate", "In service")
def in_service(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes unless the alarm was last observed out of service, suppressed, shelved or faulted, or is only logged.

    An alarm is only logged if its approved priority or its last activation is log-only.

    The check is unanswered if a state is unknown, or if the priority is `TBD`, `None`, `Disabled` or the like. It is
    also unanswered if the journal never has the alarm's condition, and shows the tag unavailable under one that may be
    the same, such as `High Level` or `TRIP` for `HI`.

    With operating modes, suppression or time out of service is excused if it began in a mode in which the design
    suppresses the alarm, or in the minute before. The unit must have stayed in such modes since. A shelve or a fault is
    never excused.
    """
    observed = snapshot.observed
    states = [observed[fact] for fact in AVAILABLE if fact in observed]
    if failure := _cannot_annunciate(snapshot, states):
        return failure

    if is_silent_priority(snapshot):
        return Finding("missing", f"Its priority is “{snapshot.alarm.priority}”. Give it one that annunciates.")
    for state in states:
        if state.is_unknown:
            return Finding("missing", _unknown_state(state, snapshot))
    if others := join_with_and(snapshot.hidden_conditions):
        unsure = f"The journal never has this condition, and leaves the tag unavailable as {others}"
        return Finding("missing", f"{unsure}. Add an alias if that is this alarm, or else register it.")

    if snapshot.console.window is None and not states:
        return Finding("not_applicable", "The console has no journal.")
    if snapshot.exposure and any(state.is_designed for state in states):
        return Finding(
            "pass", f"It is suppressed by design, while {snapshot.alarm.mode_unit} is in {snapshot.exposure.mode_now}."
        )
    return Finding("pass", "Nothing leaves it shelved, suppressed, faulted or out of service.")


def _cannot_annunciate(snapshot: Snapshot, states: list[Observation]) -> Finding | None:
    if snapshot.policy.is_log_only(snapshot.alarm.priority) and snapshot.usual_priority_applies:
        return Finding("fail", "Its priority is one that is only logged. Give it one that annunciates.", "log-only")
    for state in states:
        if state.is_unavailable:
            return Finding("fail", unavailability(state, snapshot), state_of(state))
    priority = snapshot.observed.get("priority")
    if priority and priority.is_log_only:
        message = "Its last activation was logged but not annunciated. Correct its DCS priority."
        return Finding("fail", message + _or_answer_the_near_match(priority), "log-only")
    return None


def _unknown_state(state: Observation, snapshot: Snapshot) -> str:
    source = source_of(state, snapshot)
    record = "have an approver record that it is in service"
    if state.unknown_word:
        return f"{source} has the unknown word “{state.unknown_word}”, so the alarm's state is unknown. Map the word, or {record}."
    unsure = f"{source} suggests that the alarm is {state_of(state)}, but cannot be read so."
    return f"{unsure} Import a DCS snapshot that shows it, or {record}."


@rule("gate", "DCS matches the register")
def dcs_match(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm's setpoint, priority and delays were last observed in the DCS as approved.

    It also fails if the alarm was last observed absent, unavailable in a snapshot, or in plainly different units. It is
    unanswered if a setting is unknown, or if the DCS has a setpoint and the register has none. Any other setting that
    the register leaves blank is not compared, except the on-delay, which is taken as 0. Nor is the deadband compared.

    With operating modes, a value that is observed in one of the scenario's modes is compared with that mode's setting.
    In an unknown mode, it may be the setting of any of the scenario's modes.

    A value from any other mode counts only if it is a logged change that still holds, or if the design does not explain
    it. It then counts from when the unit enters one of the scenario's modes. So a setpoint that is raised for cleaning
    and never restored fails the check.
    """
    observed = snapshot.observed
    settings = _observed_settings(snapshot)

    present = observed.get("present")
    if present and present.value is False:
        fix = "Configure it, export the whole console, or confirm its near match if the DCS spells it otherwise."
        return Finding("fail", f"{source_of(present, snapshot)} does not have this alarm. {fix}", "absent")
    for fact in AVAILABLE:
        state = observed.get(fact)
        if state and state.source == "snapshot" and state.is_unavailable:
            return Finding("fail", unavailability(state, snapshot), "disabled")
    approved = snapshot.alarm
    differing = [one for one in settings if one.differs_from(approved, snapshot.policy)]
    if differing:
        return _differences(differing, snapshot)

    for setting in settings:
        if setting.is_unknown:
            unread = f"{source_of(setting, snapshot)} speaks of the {FACT_LABELS[setting.fact]}, but its value cannot be read."
            return Finding("missing", f"{unread} Import a DCS snapshot that shows it, or have an approver record it.")
    setpoint = observed.get("setpoint")
    if setpoint and setpoint.value != NOT_SET and snapshot.alarm.in_mode(setpoint.mode).setpoint is None:
        message = f"{source_of(setpoint, snapshot)} has a setpoint, but none is approved. Enter it."
        return Finding("missing", message, setpoint.value)

    if not settings and not (present and present.source != "activation"):
        return Finding("not_applicable", "No setting of the alarm has been seen in the DCS.")
    return Finding("pass", "Every setting that has been seen in the DCS agrees with the approved one.")


def _observed_settings(snapshot: Snapshot) -> list[Observation]:
    """The latest observation of each setting. A log-only activation is the business of `in_service`."""
    observed = snapshot.observed
    settings = [observed[fact] for fact in SETTINGS if fact in observed]
    return [setting for setting in settings if not setting.is_log_only]


def _differences(differing: list[Observation], snapshot: Snapshot) -> Finding:
    by_source: dict[str, list[str]] = {}
    for setting in differing:
        approved = as_text(_approved_value(setting, snapshot))
        found = as_text(setting.value)
        if setting.fact == "priority":
            approved = snapshot.policy.priority_name(approved)
            found = snapshot.policy.priority_name(found)
        fault = f"the {FACT_LABELS[setting.fact]} at {found}, not {approved}"
        if setting.mode:
            fault += f" for {setting.mode}"
        by_source.setdefault(source_of(setting, snapshot), []).append(fault)
    sentences = []
    for source, faults in by_source.items():
        sentences.append(f"{source} has {join_with_and(faults)} as approved.")
    first = differing[0]
    message = f"{' '.join(sentences)} Restore it, or approve the change.{_or_answer_the_near_match(first)}"
    return Finding("fail", message, first.value, _approved_value(first, snapshot))


def _approved_value(setting: Observation, snapshot: Snapshot) -> float | str:
    value: float | str | None = getattr(snapshot.alarm.in_mode(setting.mode), setting.fact)
    return 0.0 if value is None else value
