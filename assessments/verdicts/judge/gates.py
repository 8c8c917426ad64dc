"""Gates: a claim that fails one has no credit, and one that cannot answer it is incomplete."""

from datetime import date
from functools import partial

from alarmreg.display import figure, figure_down, listed
from alarmreg.names import fold
from alarmreg.safety.questions import GATES, STAUFFER
from assessments.verdicts.judge.rules import RULES, Finding, Rule, months_after, rule
from assessments.verdicts.judge.snapshot import Contender, Snapshot
from assessments.verdicts.judge.sums import Sums

HIDDEN_STATES = {"shelved": "shelved", "suppressed": "suppressed", "out_of_service": "out of service"}


def blanks(**values: object) -> str:
    """The names of the values that are not given, in words."""
    names = (name.replace("_", " ").replace("pfd", "PFD") for name, value in values.items() if value in (None, ""))
    return listed(names)


@rule("gate", "Documented", STAUFFER)
def documented(snapshot: Snapshot, sums: Sums) -> Finding:
    alarm = snapshot.alarm
    if lacking := blanks(cause=alarm.cause, consequence=alarm.consequence, response=alarm.response):
        return Finding("missing", f"Write down the alarm's {lacking}.")
    return Finding("pass", "Cause, consequence and response are written down.")


@rule("gate", "Approved")
def approved(snapshot: Snapshot, sums: Sums) -> Finding:
    alarm, claim = snapshot.alarm, snapshot.claim
    if alarm.retires and alarm.approval.approved:
        return Finding("fail", "The alarm is retired. Retire the claim too, or bring the alarm back.")
    if waiting := [name for name, facts in (("alarm", alarm), ("claim", claim)) if not facts.approval.approved]:
        return Finding("missing", f"Have the {listed(waiting)} approved.")
    return Finding("pass", "The alarm and the claim each have an approved revision.")


def answered(name: str, snapshot: Snapshot, sums: Sums) -> Finding:
    question = GATES[name]
    match snapshot.claim.answers.get(name):
        case None:
            return Finding("missing", f"“{question.label}” is not answered. {question.prompt}", None, "yes")
        case False:
            return Finding("fail", f"The team answered no to “{question.label}”. {question.action}", "no", "yes")
    return Finding("pass", question.prompt, "yes", "yes")


RULES.extend(Rule(name, "gate", asked.label, asked.source, partial(answered, name)) for name, asked in GATES.items())


def proof_test_due(snapshot: Snapshot) -> date | None:
    tested_on, months = snapshot.claim.proof_tested_on, snapshot.claim.proof_test_interval_months
    return months_after(tested_on, months) if tested_on and months and tested_on <= snapshot.as_of else None


@rule("gate", "Proof test in date", STAUFFER)
def proof_test(snapshot: Snapshot, sums: Sums) -> Finding:
    tested_on, due = snapshot.claim.proof_tested_on, proof_test_due(snapshot)
    if tested_on and tested_on > snapshot.as_of:
        return Finding("missing", f"The only proof test on record is of {tested_on}, after the day of this verdict.")
    if due is None:
        lacking = blanks(last_proof_test=tested_on, test_interval=snapshot.claim.proof_test_interval_months)
        return Finding("missing", f"Enter the {lacking}.")
    if due < snapshot.as_of:
        return Finding(
            "fail",
            f"The proof test was due on {due}. Test the alarm from sensor to final element.",
            str(tested_on),
            str(due),
        )
    return Finding("pass", f"Tested on {tested_on}; the next test is due on {due}.", str(tested_on), str(due))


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
        if dead is not None:
            return Finding("pass", f"The {left} exceeds the dead time and meets the site's minimum.", available, limit)
    claim = snapshot.claim
    lacking = blanks(
        process_safety_time=claim.process_safety_time_min, action_time=claim.action_time_min, dead_time=dead
    )
    return Finding("missing", f"Enter the {lacking}.", available, limit)


@rule("gate", "Hardware figures", STAUFFER)
def hardware(snapshot: Snapshot, sums: Sums) -> Finding:
    claim = snapshot.claim
    if claim.alarm_pfd is None or claim.response_pfd is None:
        lacking = blanks(alarm_pfd=claim.alarm_pfd, response_pfd=claim.response_pfd)
        return Finding("missing", f"Enter the {lacking}. Blank hardware is unknown, not perfect.")
    return Finding("pass", "Both hardware figures are given.", claim.alarm_pfd + claim.response_pfd)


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


@rule("gate", "In service")
def in_service(snapshot: Snapshot, sums: Sums) -> Finding:
    conduct = snapshot.conduct
    if snapshot.policy.is_log_only(snapshot.alarm.priority):
        return Finding("fail", "Its priority is one that is only logged. Give it one that annunciates.", "log-only")
    if conduct.hidden_state:
        state = HIDDEN_STATES[conduct.hidden_state]
        since = f" since {snapshot.day_of(conduct.hidden_since)}" if conduct.hidden_since else ""
        fix = "Put it back in service, or have an approver record that it is."
        return Finding("fail", f"The journal ends with the alarm {state}{since}. {fix}", state)
    if conduct.last_activation_log_only:
        return Finding(
            "fail", "Its last activation was logged but not annunciated. Correct its DCS priority.", "log-only"
        )
    if snapshot.console.window is None:
        return Finding("not_applicable", "The console has no journal.")
    return Finding("pass", "The journal does not end with it shelved, suppressed or out of service.")


@rule("gate", "DCS matches the register")
def dcs_match(snapshot: Snapshot, sums: Sums) -> Finding:
    return Finding("not_applicable", "The console has no DCS snapshot.")


@rule("gate", "One alarm a scenario", STAUFFER)
def single_alarm(snapshot: Snapshot, sums: Sums) -> Finding:
    own = snapshot.contender
    holders: list[Contender] = []
    for rival in sorted(snapshot.rivals, key=precedence):
        if precedence(rival) < precedence(own) and all(are_apart(rival, holder) for holder in holders):
            holders.append(rival)
    if ahead := [holder.label for holder in holders if not are_apart(own, holder)]:
        fix = "A second alarm counts only if the claims list other equipment and another responder."
        return Finding("fail", f"{listed(ahead)} holds this scenario's alarm credit. {fix}", listed(ahead))
    return Finding("pass", "No other alarm with the same hardware or responder takes this scenario's credit.")


def precedence(claim: Contender) -> tuple[float, float, int]:
    return (
        claim.claimed_pfd,
        claim.first_approved_at.timestamp() if claim.first_approved_at else float("inf"),
        claim.order,
    )


def are_apart(one: Contender, other: Contender) -> bool:
    """Equipment or a responder that is not named may be the same."""
    if not (one.equipment and other.equipment and one.responder and other.responder):
        return False
    shared = set(map(fold, one.equipment)) & set(map(fold, other.equipment))
    return not shared and fold(one.responder) != fold(other.responder)


@rule("gate", "Control-system layers", "IEC 61511, second-hand")
def bpcs_layers(snapshot: Snapshot, sums: Sums) -> Finding:
    return Finding("not_applicable", "The scenario has no linked layers.")


@rule("gate", "Drills", "Bridges")
def drills(snapshot: Snapshot, sums: Sums) -> Finding:
    return Finding("not_applicable", "The alarm is in no drill plan.")
