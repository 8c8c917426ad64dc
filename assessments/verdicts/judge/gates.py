"""Gates: a claim that fails one has no credit, and one that cannot answer it is incomplete."""

from datetime import date

import hrmodels
from alarmreg.common.formatting import format_number, format_rounded_down, join_with_and, pluralize_count
from alarmreg.evidence.intervals import EvidenceRecord, due_on, interval_months, last_test, shorter_test_interval
from alarmreg.safety.questions import STAUFFER
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.caps import silence_note
from assessments.verdicts.judge.methods.site_table import governing_misfit
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.scenario_fit import moved_setpoint
from assessments.verdicts.judge.snapshot import Snapshot


def missing_values(**values: object) -> str:
    """The names of the values that are not given, in words."""
    names = []
    for name, value in values.items():
        if value in (None, ""):
            names.append(name.replace("_", " ").replace("pfd", "PFD"))
    return join_with_and(names)


@rule("gate", "Documented", STAUFFER)
def documented(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm has its cause, consequence and response written down.

    Otherwise it is unanswered. `TBD`, `n/a` and the like count as blanks.
    """
    alarm = snapshot.alarm
    texts = {"cause": alarm.cause, "consequence": alarm.consequence, "response": alarm.response}
    unwritten = [name for name, text in texts.items() if not is_stated(text)]
    if unwritten:
        return Finding("missing", f"Write down the alarm's {join_with_and(unwritten)}.")
    return Finding("pass", "Cause, consequence and response are written down.")


@rule("gate", "Approved")
def approved(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm and the claim are approved, and the alarm is not retired.

    It is unanswered until both are approved. A scenario that was never approved is judged on its draft. But once a
    later draft changes its initiator, its time to hazard or its layers, the check is unanswered until the scenario is
    approved.
    """
    alarm = snapshot.alarm
    claim = snapshot.claim
    if alarm.retires and alarm.approval.approved:
        return Finding("fail", "The alarm is retired. Retire the claim too, or bring the alarm back.")
    waiting = []
    if not alarm.approval.approved:
        waiting.append("alarm")
    if not claim.approval.approved:
        waiting.append("claim")
    if waiting:
        return Finding("missing", f"Have the {join_with_and(waiting)} approved.")
    if snapshot.scenario.was_rewritten:
        message = "The scenario was never approved, and its draft has been changed. Have the scenario approved."
        return Finding("missing", message)
    return Finding("pass", "The alarm and the claim each have an approved revision.")


def last_proof_test(snapshot: Snapshot) -> EvidenceRecord | None:
    return last_test(snapshot.evidence.get("proof_test"), snapshot.claim.proof_tested_on, snapshot.as_of)


def proof_test_interval_months(snapshot: Snapshot) -> float | None:
    """The claim's interval, or that of the alarm's class if it is shorter."""
    class_months = interval_months(snapshot.policy, snapshot.alarm.classes, "proof_test")
    return shorter_test_interval(snapshot.claim.proof_test_interval_months, class_months)


def proof_test_due(snapshot: Snapshot) -> date | None:
    months = proof_test_interval_months(snapshot)
    return due_on(last_proof_test(snapshot), months) if months else None


@rule("gate", "Proof test in date", STAUFFER)
def proof_test(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the last proof test was passed, and the next one is not overdue.

    The date in the claim counts as a passed test. The interval is the claim's, or that of the alarm's class if it is
    shorter. The check is unanswered without a test or without the claim's interval.
    """
    test = last_proof_test(snapshot)
    due = proof_test_due(snapshot)
    if test and not test.passed:
        return Finding("fail", f"The proof test of {test.on} failed. Repair the alarm and test it again.", str(test.on))
    if test is None and snapshot.claim.proof_tested_on:
        message = f"The proof test of {snapshot.claim.proof_tested_on} is after the day of this verdict."
        return Finding("missing", message)
    if test is None or due is None:
        lacking = missing_values(last_proof_test=test, test_interval=snapshot.claim.proof_test_interval_months)
        return Finding("missing", f"Enter the {lacking}.")
    if due < snapshot.as_of:
        message = f"The proof test was due on {due}. Test from sensor to final element."
        return Finding("fail", message, str(test.on), str(due))
    return Finding("pass", f"Tested on {test.on}; the next test is due on {due}.", str(test.on), str(due))


@rule("gate", "Time to respond", "Kosmowski; Stauffer and Clarke")
def time_available(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the available time is longer than the dead time, and meets the site's minimum (2 minutes by default).

    A site can set another minimum for actions in the field. A claim that does not say where the action is taken must
    meet both. The check is unanswered if the process safety time, the action time or the dead time is blank. It is also
    unanswered if the setpoint has moved towards the hazard since the process safety time was approved.

    With operating modes, it reads the setpoint that is nearest the hazard among the scenario's modes.
    """
    available = sums.timeline.available_min
    dead = sums.timeline.dead_time_min
    least = snapshot.policy.limits.min_available(snapshot.claim.place)
    limit = max(dead or 0, least)
    fix = "Alarm earlier, shorten the action, or automate it."
    if available is not None:
        left = f"{format_rounded_down(max(available, 0))} min available"
        available = round(available, 9)
        if dead is not None and available <= dead:
            message = f"The dead time of {format_number(dead)} min uses up the {left}. {fix}"
            return Finding("fail", message, available, limit)
        if available < least:
            message = f"The {left} is under the site's minimum of {format_number(least)}. {fix}"
            return Finding("fail", message, available, limit)
        if moved := moved_setpoint(snapshot):
            return Finding("missing", moved, available, limit)
        if dead is not None:
            return Finding("pass", f"The {left} exceeds the dead time and meets the site's minimum.", available, limit)
    claim = snapshot.claim
    lacking = missing_values(
        process_safety_time=claim.process_safety_time_min, action_time=claim.action_time_min, dead_time=dead
    )
    return Finding("missing", f"Enter the {lacking}.", available, limit)


@rule("gate", "Hardware figures", STAUFFER)
def hardware(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the PFD of the alarm's hardware and that of the response's hardware are both known.

    Otherwise it is unanswered. Components give a PFD only if the claim has a test interval.
    """
    budget = sums.budget
    if budget.alarm_pfd is not None and budget.response_pfd is not None:
        return Finding("pass", "Both hardware figures are given.", budget.alarm_pfd + budget.response_pfd)
    if snapshot.claim.components and snapshot.claim.proof_test_interval_months is None:
        return Finding("missing", "Enter the test interval, at which the components are worked out.")
    lacking = missing_values(alarm_pfd=budget.alarm_pfd, response_pfd=budget.response_pfd)
    return Finding("missing", f"Enter the {lacking}. Blank hardware is unknown, not perfect.")


@rule("gate", "Operator figure")
def governing_method(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when at least one of the methods that govern has the inputs to give the operator's PFD.

    Otherwise it is unanswered. It is also unanswered if the site's multipliers govern, and the claim's worksheet no
    longer fits their table.
    """
    if misfit := governing_misfit(snapshot):
        return Finding("missing", misfit)
    governing = [method.title for method in sums.methods if method.governs]
    if governing:
        return Finding("pass", f"From {join_with_and(governing)}.", sums.budget.operator_pfd)
    titles = [hrmodels.METHODS[name].title for name in snapshot.policy.limits.governing_methods]
    wanted = join_with_and(titles, "or")
    return Finding(
        "missing", f"The operator's PFD cannot be worked out yet. Enter what one of these methods needs: {wanted}."
    )


@rule("gate", "Console not overloaded", STAUFFER)
def alarm_load(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the console's average alarm rate is below the site's limit (60 an hour by default).

    It needs at least one day of journal.
    """
    window = snapshot.console.window
    limit = snapshot.policy.limits.overload_per_hour
    all_kpis = window.all_figures if window else []
    measured = [kpis for kpis in all_kpis if kpis.covered_days >= 1]
    if not measured:
        return Finding("not_applicable", "The console has less than a day of journal.", None, limit)
    rate = max(kpis.per_hour or 0 for kpis in measured)
    load = f"{snapshot.console.name} averages {format_number(rate)} alarms an hour"
    if rate >= limit:
        message = f"{load}; from {format_number(limit)} no response can be counted on. Fix its bad actors.{silence_note(snapshot)}"
        return Finding("fail", message, rate, limit)
    return Finding("pass", f"{load}.", rate, limit)


@rule("gate", "Drills", "Bridges")
def drills(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes unless so many drills have failed that a drill plan has rejected the alarm's group."""
    plan = snapshot.drills
    if plan is None:
        return Finding("not_applicable", "The alarm is in no running drill plan.")
    progress = f"In the plan {plan.plan}, {plan.failed} of {pluralize_count(plan.done, 'drill')} failed"
    if plan.is_rejected:
        message = f"{progress}, which rejects the group. Retrain it, and pass a new plan."
        return Finding("fail", message, plan.failed, plan.reject_at_with_stress)
    return Finding("pass", f"{progress}; {plan.planned} are planned.", plan.failed, plan.reject_at_with_stress)
