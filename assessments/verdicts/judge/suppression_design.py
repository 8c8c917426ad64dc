"""The gate on an alarm's designed suppression: it must never take the alarm away when the scenario can happen."""

import re

from alarmreg.common.formatting import join_with_and
from alarmreg.modes.names import mode_named
from alarmreg.register.tags import compare_tags
from alarmreg.safety.layers import shared_equipment
from alarmreg.safety.questions import MODE_QUESTIONS, STAUFFER
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import Snapshot

MODE_INDEPENDENT = MODE_QUESTIONS["mode_independent"]
SIGNAL_SUFFIX = re.compile(r"[_ ][A-Za-z]{2,}$")  # as in P101_RUN. One letter would tell a pump from its spare


@rule("gate", "Suppression design", STAUFFER)
def suppression_design(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when no suppression by design can take the alarm away while the scenario can happen.

    It fails if the design suppresses the alarm, or makes it log-only, in one of the scenario's modes. It fails if a
    trigger or logic that the journal does not show can suppress the alarm.

    It also fails if the initiating event can change the mode (`mode_independent` is no), or if the mode is derived from
    the alarm's own tag or the initiator's equipment. For example, `P101_RUN` is a signal of `P-101`.

    A claim that uses modes leaves the check unanswered until it has that answer, and an approved unit that lists the
    modes. A priority in one of the scenario's modes must be one that the philosophy knows.
    """
    if faults := design_faults(snapshot):
        return Finding("fail", " ".join(faults))
    if not uses_modes(snapshot):
        return Finding("not_applicable", "The alarm is not suppressed by design, and the claim relies on no mode.")
    if lacking := missing_mode_inputs(snapshot):
        return Finding("missing", " ".join(lacking))
    modes = join_with_and(snapshot.exposed_modes)
    return Finding("pass", f"By its design the alarm annunciates in {modes}, and the cause cannot change the mode.")


def uses_modes(snapshot: Snapshot) -> bool:
    return bool(snapshot.alarm.modes_named or snapshot.scenario.scenario_modes)


def design_faults(snapshot: Snapshot) -> list[str]:
    """A sentence for each way in which the design could take the alarm away on a demand."""
    alarm = snapshot.alarm
    faults = []
    if suppressed := _in_the_scenario(snapshot, list(alarm.suppressed_in_modes)):
        faults.append(f"The design suppresses the alarm in {_where(snapshot, suppressed)}")
    if log_only := _in_the_scenario(snapshot, log_only_modes(snapshot)):
        faults.append(f"The design makes the alarm log-only in {_where(snapshot, log_only)}")
    if alarm.trigger_tag:
        trigger = f"{alarm.trigger_tag} {alarm.trigger_condition}".strip()
        faults.append(
            f"The design suppresses the alarm while {trigger} is active, which may be on a demand. Remove that."
        )
    if alarm.suppressed_by_logic_h is not None:
        faults.append("The alarm is marked as suppressed by logic that the journal does not show. Remove that.")
    if snapshot.claim.answers.get("mode_independent") is False:
        faults.append(f"The team answered no to “{MODE_INDEPENDENT.label}”. {MODE_INDEPENDENT.action}")
    if tags := dependent_signal_tags(snapshot):
        source = f"The unit's mode is derived from {join_with_and(tags)}, which is the alarm's own tag or starts the scenario."
        faults.append(f"{source} Derive it from another signal.")
    return faults


def log_only_modes(snapshot: Snapshot) -> list[str]:
    priorities = snapshot.alarm.mode_priorities
    return [mode for mode in priorities if snapshot.policy.is_log_only(priorities[mode])]


def dependent_signal_tags(snapshot: Snapshot) -> list[str]:
    """The tags that the mode is derived from, where they are the alarm's own or the initiator's equipment."""
    if snapshot.unit is None:
        return []
    suspects = [snapshot.alarm.tag, *snapshot.scenario.initiator_equipment]
    found = []
    for tag in dict.fromkeys(mode_rule.tag for mode_rule in snapshot.unit.rules):
        is_near = any(compare_tags(tag, suspect) for suspect in suspects)
        if is_near or shared_equipment([tag, SIGNAL_SUFFIX.sub("", tag)], suspects):
            found.append(tag)
    return found


def missing_mode_inputs(snapshot: Snapshot) -> list[str]:
    """A sentence for each thing that a claim which relies on modes still lacks."""
    unit = snapshot.unit
    lacking = []
    if unit is None:
        lacking.append("The claim relies on operating modes, but the alarm has no process unit in use. Give it one.")
    elif not unit.approval.approved:
        lacking.append(f"The modes of {unit.name} count only once they are approved. Have the unit approved.")
    elif unlisted := _unlisted_modes(snapshot):
        lacking.append(
            f"{unit.name} has no approved mode {join_with_and(unlisted, 'or')}. Add it, or correct the name."
        )
    for mode, priority in snapshot.alarm.mode_priorities.items():
        if _in_the_scenario(snapshot, [mode]) and snapshot.policy.rank(priority) is None:
            lacking.append(f"Its priority in {mode} is “{priority}”. Give it one of the philosophy's.")
    if snapshot.claim.answers.get("mode_independent") is None:
        lacking.append(f"“{MODE_INDEPENDENT.label}” is not answered. {MODE_INDEPENDENT.prompt}")
    return lacking


def _unlisted_modes(snapshot: Snapshot) -> list[str]:
    unit_modes = snapshot.unit.modes if snapshot.unit else ()
    named = dict.fromkeys([*snapshot.alarm.modes_named, *snapshot.scenario.scenario_modes])
    return [mode for mode in named if mode_named(mode, unit_modes) is None]


def _in_the_scenario(snapshot: Snapshot, modes: list[str]) -> list[str]:
    """Those of these modes in which the scenario can happen."""
    scenario_modes = snapshot.scenario.scenario_modes
    if not scenario_modes:
        return modes
    return [mode for mode in modes if mode_named(mode, scenario_modes)]


def _where(snapshot: Snapshot, modes: list[str]) -> str:
    """The end of a sentence about these modes, with what to do about it."""
    named = join_with_and(modes)
    if snapshot.scenario.scenario_modes:
        return f"{named}, in which the scenario can happen. Let it annunciate there."
    if snapshot.scenario.has_unapproved_modes:
        return f"{named}, and the scenario's modes count only once they are approved. Have the scenario approved."
    return f"{named}, and the scenario can happen in any mode. Name the scenario's modes, or let it annunciate there."
