"""Gates: a claim that fails one has no credit, and one that cannot answer it is incomplete."""

import re
from datetime import date

from alarmreg.dcs.settings import differences
from alarmreg.display import as_text, counted, figure, figure_down, listed
from alarmreg.evidence.dates import Done, due_on, last_test
from alarmreg.safety.questions import STAUFFER
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import Snapshot
from assessments.verdicts.judge.sums import Sums

SILENT_PRIORITY = re.compile(r"disabled?|inhibit(ed)?|suppress(ed)?|off|no[ _-]?(action|alarm)|removed?", re.IGNORECASE)
HIDDEN_STATES = {"shelved": "shelved", "suppressed": "suppressed", "out_of_service": "out of service"}


def blanks(**values: object) -> str:
    """The names of the values that are not given, in words."""
    names = (name.replace("_", " ").replace("pfd", "PFD") for name, value in values.items() if value in (None, ""))
    return listed(names)


@rule("gate", "Documented", STAUFFER)
def documented(snapshot: Snapshot, sums: Sums) -> Finding:
    alarm = snapshot.alarm
    texts = {"cause": alarm.cause, "consequence": alarm.consequence, "response": alarm.response}
    if lacking := blanks(**{name: text if is_stated(text) else "" for name, text in texts.items()}):
        return Finding("missing", f"Write down the alarm's {lacking}.")
    return Finding("pass", "Cause, consequence and response are written down.")


@rule("gate", "Approved")
def approved(snapshot: Snapshot, sums: Sums) -> Finding:
    alarm, claim = snapshot.alarm, snapshot.claim
    if alarm.retires and alarm.approval.approved:
        return Finding("fail", "The alarm is retired. Retire the claim too, or bring the alarm back.")
    if waiting := [name for name, facts in (("alarm", alarm), ("claim", claim)) if not facts.approval.approved]:
        return Finding("missing", f"Have the {listed(waiting)} approved.")
    if snapshot.scenario.was_rewritten:
        return Finding("missing", "The scenario's initiator or layers have been changed. Have the scenario approved.")
    return Finding("pass", "The alarm and the claim each have an approved revision.")


def last_proof_test(snapshot: Snapshot) -> Done | None:
    return last_test(snapshot.evidence.get("proof_test"), snapshot.claim.proof_tested_on, snapshot.as_of)


def proof_test_due(snapshot: Snapshot) -> date | None:
    months = snapshot.claim.proof_test_interval_months
    return due_on(last_proof_test(snapshot), months) if months else None


@rule("gate", "Proof test in date", STAUFFER)
def proof_test(snapshot: Snapshot, sums: Sums) -> Finding:
    test, due = last_proof_test(snapshot), proof_test_due(snapshot)
    if test and not test.passed:
        return Finding("fail", f"The proof test of {test.on} failed. Repair the alarm and test it again.", str(test.on))
    if test is None and snapshot.claim.proof_tested_on:
        return Finding(
            "missing", f"The proof test of {snapshot.claim.proof_tested_on} is after the day of this verdict."
        )
    if test is None or due is None:
        lacking = blanks(last_proof_test=test, test_interval=snapshot.claim.proof_test_interval_months)
        return Finding("missing", f"Enter the {lacking}.")
    if due < snapshot.as_of:
        return Finding(
            "fail", f"The proof test was due on {due}. Test from sensor to final element.", str(test.on), str(due)
        )
    return Finding("pass", f"Tested on {test.on}; the next test is due on {due}.", str(test.on), str(due))


@rule("gate", "Time to respond", "Kosmowski; Stauffer and Clarke")
def time_available(snapshot: Snapshot, sums: Sums) -> Finding:
    available, dead, least = (
        sums.timeline.available_min,
        sums.timeline.dead_time_min,
        snapshot.policy.limits.min_available_min,
    )
    limit, fix = max(dead or 0, least), "Alarm earlier, shorten the action, or automate it."
    if available is not None:
        available, left = round(available, 9), f"{figure_down(max(available, 0))} min available"
        if dead is not None and available <= dead:
            return Finding("fail", f"The dead time of {figure(dead)} min uses up the {left}. {fix}", available, limit)
        if available < least:
            return Finding(
                "fail", f"The {left} is under the site's minimum of {figure(least)}. {fix}", available, limit
            )
        if (basis := snapshot.claim.for_setpoint) not in (None, snapshot.alarm.setpoint):
            message = f"The process safety time was worked out for a setpoint of {as_text(basis)}, which is not the approved one."
            return Finding("missing", f"{message} Work it out again, or approve that setpoint.", available, limit)
        if dead is not None:
            return Finding("pass", f"The {left} exceeds the dead time and meets the site's minimum.", available, limit)
    claim = snapshot.claim
    lacking = blanks(
        process_safety_time=claim.process_safety_time_min, action_time=claim.action_time_min, dead_time=dead
    )
    return Finding("missing", f"Enter the {lacking}.", available, limit)


@rule("gate", "Hardware figures", STAUFFER)
def hardware(snapshot: Snapshot, sums: Sums) -> Finding:
    budget = sums.budget
    if budget.alarm_pfd is not None and budget.response_pfd is not None:
        return Finding("pass", "Both hardware figures are given.", budget.alarm_pfd + budget.response_pfd)
    if snapshot.claim.components and snapshot.claim.proof_test_interval_months is None:
        return Finding("missing", "Enter the test interval, at which the components are worked out.")
    lacking = blanks(alarm_pfd=budget.alarm_pfd, response_pfd=budget.response_pfd)
    return Finding("missing", f"Enter the {lacking}. Blank hardware is unknown, not perfect.")


@rule("gate", "Operator figure")
def governing_method(snapshot: Snapshot, sums: Sums) -> Finding:
    if governing := [method.title for method in sums.methods if method.governs]:
        return Finding("pass", f"From {listed(governing)}.", sums.budget.operator_pfd)
    wanted = listed(snapshot.policy.limits.governing_methods, "or")
    return Finding("missing", f"No governing method has its inputs. Give those of {wanted}.")


@rule("gate", "Console not overloaded", STAUFFER)
def alarm_load(snapshot: Snapshot, sums: Sums) -> Finding:
    window, limit = snapshot.console.window, snapshot.policy.limits.overload_per_hour
    if window is None or window.covered_days < 1 or window.figures.per_hour is None:
        return Finding("not_applicable", "The console has less than a day of journal.", None, limit)
    rate = window.figures.per_hour
    load = f"{snapshot.console.name} averages {figure(rate)} alarms an hour"
    if rate >= limit:
        return Finding(
            "fail", f"{load}; from {figure(limit)} no response can be counted on. Fix its bad actors.", rate, limit
        )
    return Finding("pass", f"{load}.", rate, limit)


def is_silent_priority(snapshot: Snapshot) -> bool:
    """A priority that the philosophy does not know, and that stands for none or for one yet to be chosen."""
    priority = snapshot.alarm.priority
    is_doubtful = not is_stated(priority) or bool(SILENT_PRIORITY.fullmatch(priority))
    return bool(priority) and is_doubtful and snapshot.policy.rank(priority) is None


@rule("gate", "In service")
def in_service(snapshot: Snapshot, sums: Sums) -> Finding:
    conduct = snapshot.conduct
    if snapshot.policy.is_log_only(snapshot.alarm.priority):
        return Finding("fail", "Its priority is one that is only logged. Give it one that annunciates.", "log-only")
    if conduct.hidden_state and not conduct.hidden_is_doubtful:
        state = HIDDEN_STATES[conduct.hidden_state]
        since = f" since {snapshot.day_of(conduct.hidden_since)}" if conduct.hidden_since else ""
        fix = "Put it back in service, or have an approver record that it is."
        return Finding("fail", f"The journal ends with the alarm {state}{since}. {fix}", state)
    if conduct.last_activation_log_only:
        return Finding(
            "fail", "Its last activation was logged but not annunciated. Correct its DCS priority.", "log-only"
        )
    if is_silent_priority(snapshot):
        return Finding("missing", f"Its priority is “{snapshot.alarm.priority}”. Give it one that annunciates.")
    if conduct.hidden_state:
        day = f" of {snapshot.day_of(conduct.hidden_since)}" if conduct.hidden_since else ""
        unsure = f"A journal row{day} suggests that the alarm is {HIDDEN_STATES[conduct.hidden_state]}, but cannot be read so"
        fix = "Map the word or column that the import warned of, or have an approver record that it is in service."
        return Finding("missing", f"{unsure}. {fix}")
    if others := listed(snapshot.hidden_conditions):
        unsure = f"The journal never has this condition, and leaves the tag hidden as {others}"
        return Finding("missing", f"{unsure}. Add an alias if that is this alarm, or else register it.")
    if snapshot.console.window is None:
        return Finding("not_applicable", "The console has no journal.")
    return Finding("pass", "The journal does not end with it shelved, suppressed or out of service.")


@rule("gate", "DCS matches the register")
def dcs_match(snapshot: Snapshot, sums: Sums) -> Finding:
    if snapshot.dcs is None:
        return Finding("not_applicable", "The console has no DCS snapshot.")
    setting, seen = snapshot.dcs.setting, f"The DCS snapshot of {snapshot.dcs.taken_on}"
    if setting is None:
        return Finding("fail", f"{seen} does not have this alarm. Configure it, or export the whole console.", "absent")
    if setting.is_unavailable:
        return Finding("fail", f"{seen} has the alarm disabled. Enable it.", "disabled")
    if found := list(differences(snapshot.alarm, setting, snapshot.policy)):
        faults = listed(
            f"the {one.label} at {as_text(one.found) or 'blank'}, not {as_text(one.approved)}" for one in found
        )
        return Finding(
            "fail",
            f"{seen} has {faults} as approved. Restore it, or approve the change.",
            found[0].found,
            found[0].approved,
        )
    if "enabled" in setting.shown and setting.enabled is None:
        return Finding("missing", f"{seen} leaves blank whether the alarm is enabled.")
    if snapshot.alarm.setpoint is not None and "setpoint" not in setting.shown:
        return Finding("missing", f"{seen} has no setpoint column. Import one that has.", None, snapshot.alarm.setpoint)
    if setting.setpoint is not None and snapshot.alarm.setpoint is None:
        return Finding("missing", f"{seen} has a setpoint, but none is approved. Enter it.", setting.setpoint)
    return Finding("pass", f"{seen} agrees with the approved settings.")


@rule("gate", "Drills", "Bridges")
def drills(snapshot: Snapshot, sums: Sums) -> Finding:
    plan = snapshot.drills
    if plan is None:
        return Finding("not_applicable", "The alarm is in no running drill plan.")
    standing = f"In the plan {plan.plan}, {plan.failed} of {counted(plan.done, 'drill')} failed"
    if plan.is_rejected:
        message = f"{standing}, which rejects the group. Retrain it, and pass a new plan."
        return Finding("fail", message, plan.failed, plan.reject_at_with_stress)
    return Finding("pass", f"{standing}; {plan.planned} are planned.", plan.failed, plan.reject_at_with_stress)
