"""For each gate and cap: what the team must do, and the snapshot once it is done. A mend has its check's name."""

from collections.abc import Callable
from datetime import UTC, datetime, time, timedelta

from alarmreg.display import counted, figure
from alarmreg.evidence.dates import USUAL_MONTHS, Done
from alarmreg.safety.questions import GATES
from assessments.performance.evidence import Figures, Window
from assessments.verdicts.judge.caps import FIGURES
from assessments.verdicts.judge.gates import is_silent_priority
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.snapshot import Approval, Snapshot
from assessments.verdicts.remedies.steps import with_claim

PERIODS_A_DAY = 144


def answering_yes(snapshot: Snapshot, *names: str) -> Snapshot:
    return with_claim(snapshot, answers=snapshot.claim.answers | dict.fromkeys(names, True))


def question_work(check: Check) -> str:
    question = GATES[check.id]
    if check.value == "no":
        return f"{question.action} Then answer yes to “{question.label}”."
    return f"{check.message} {question.action}" if check.id.startswith("independent") else check.message


def put_right(snapshot: Snapshot, question: str) -> Snapshot:
    """A yes, and nothing on record against it."""
    snapshot, scenario = answering_yes(snapshot, question), snapshot.scenario
    match question:
        case "independent_of_cause":
            return snapshot.but(scenario=scenario.but(initiator_equipment=(), initiator_responder=""))
        case "independent_of_layers":
            layers = tuple(
                layer.model_copy(update={"equipment": (), "tag": "", "name": "separated"}) for layer in scenario.layers
            )
            return snapshot.but(scenario=scenario.but(layers=layers))
        case "trained":
            return done_today(snapshot, "training")
        case "change_controlled":
            return done_today(snapshot, "audit")
    return snapshot


def done_today(snapshot: Snapshot, kind: str) -> Snapshot:
    return snapshot.but(evidence={**snapshot.evidence, kind: Done(on=snapshot.as_of)})


Mended = tuple[str, Snapshot]


def documented(snapshot: Snapshot, check: Check) -> Mended:
    texts = {
        name: "Written" for name in ("cause", "consequence", "response") if not is_stated(getattr(snapshot.alarm, name))
    }
    return check.message, snapshot.but(alarm=snapshot.alarm.but(**texts))


def approved(snapshot: Snapshot, check: Check) -> Mended:
    approval = Approval(approved=True)
    text = "Bring the retired alarm back into use." if check.status == "fail" else check.message
    alarm, scenario = snapshot.alarm.but(approval=approval, retires=False), snapshot.scenario.but(was_rewritten=False)
    return text, with_claim(snapshot, approval=approval).but(alarm=alarm, scenario=scenario)


def proof_test(snapshot: Snapshot, check: Check) -> Mended:
    claim, tested = snapshot.claim, done_today(snapshot, "proof_test")
    if claim.proof_test_interval_months is None:
        # The interval of library components is a figure of the sum, which nobody may assume.
        text = "Enter the proof test interval, and record a passed test within it."
        return text, tested if claim.components else with_claim(tested, proof_test_interval_months=USUAL_MONTHS)
    return "Proof test the alarm from sensor to final element, and record that it passed.", tested


def in_service(snapshot: Snapshot, check: Check) -> Mended:
    alarm, policy = snapshot.alarm, snapshot.policy
    is_silent = policy.is_log_only(alarm.priority) or is_silent_priority(snapshot)
    priority = policy.priorities[0].name if is_silent else alarm.priority
    conduct = snapshot.conduct.model_copy(update={"hidden_state": None, "last_activation_log_only": False})
    text = "Put the alarm back in service, with a priority that annunciates, and import the journal that shows it."
    mended = snapshot.but(alarm=alarm.but(priority=priority), conduct=conduct, hidden_conditions=())
    return check.message if check.status == "missing" else text, mended


def dcs_match(snapshot: Snapshot, check: Check) -> Mended:
    text = "Make the DCS match the approved settings, with the alarm enabled, and import a snapshot that shows it."
    return text, snapshot.but(dcs=None)


def time_available(snapshot: Snapshot, check: Check) -> Mended | None:
    """Too little time is for the levers. This is only for times that belong to another setpoint."""
    if snapshot.claim.for_setpoint in (None, snapshot.alarm.setpoint):
        return None
    text = "Approve the setpoint that the process safety time was worked out for, or confirm that time for the approved one."
    return text, with_claim(snapshot, for_setpoint=None)


def single_alarm(snapshot: Snapshot, check: Check) -> Mended:
    text = (
        f"Retire the claim of {check.value} in this scenario, or give this alarm other equipment and another responder."
    )
    return text, snapshot.but(rivals=())


def bpcs_layers(snapshot: Snapshot, check: Check) -> Mended:
    if check.status == "missing":
        text = "Say in the scenario whether the control system starts it; the credit needs a no."
        return text, snapshot.but(scenario=snapshot.scenario.but(initiator_is_bpcs=False))
    return "Move the alarm out of the control system.", with_claim(snapshot, in_bpcs=False)


def last_layer(snapshot: Snapshot, check: Check) -> Mended:
    # Which layer is added is the team's choice, and no sum depends on it.
    unlinked = snapshot.but(scenario=snapshot.scenario.but(layers=()))
    return "Add a trip or a relief behind the alarm, independent of it and of the control system.", unlinked


def drills(snapshot: Snapshot, check: Check) -> Mended:
    assert snapshot.drills
    clean = snapshot.drills.model_copy(update={"done": snapshot.drills.planned, "failed": 0})
    return f"Retrain the group, and pass a new plan of {counted(clean.done, 'drill')} cleanly.", snapshot.but(
        drills=clean
    )


def rationalized(snapshot: Snapshot, check: Check) -> Mended:
    console = snapshot.console
    total = max(console.registered_alarms + console.unregistered_alarms, 1)
    done = console.but(approved_alarms=total, registered_alarms=total, unregistered_alarms=0)
    share = figure(snapshot.policy.limits.rationalized_pct)
    text = f"Rationalize and approve {share}% of the alarms on {console.name}, or attest that this was done elsewhere."
    return text, snapshot.but(console=done)


def performance_measured(snapshot: Snapshot, check: Check) -> Mended:
    console, days = snapshot.console, snapshot.policy.limits.window_days
    end = datetime.combine(snapshot.as_of + timedelta(days=1), time(), UTC)
    known = console.window.figures if console.window else Figures.model_validate(_SILENT)
    window = Window(
        start=end - timedelta(days=days),
        end=end,
        figures=known.model_copy(update={"covered_periods": days * PERIODS_A_DAY}),
    )
    text = f"Import a recent {days} days of the journal of {console.name}; it must meet the targets and show no nuisance from this alarm."
    return text, snapshot.but(console=console.but(window=window))


def credible(snapshot: Snapshot, check: Check) -> Mended:
    cured = {"annunciations": 0, "chattered": False, "times_fleeting": 0, "times_stale": 0}
    text = "Cure what makes this alarm a nuisance, and keep it quiet for a whole window."
    return text, snapshot.but(conduct=snapshot.conduct.model_copy(update=cured))


_SILENT = {name: 0 for name, field in Figures.model_fields.items() if field.is_required()} | dict.fromkeys(FIGURES, 0)
MENDS: dict[str, Callable[[Snapshot, Check], Mended | None]] = {
    mend.__name__: mend
    for mend in (
        *(documented, approved, proof_test, in_service, dcs_match, single_alarm, bpcs_layers, last_layer, drills),
        *(time_available, rationalized, performance_measured, credible),
    )
}
