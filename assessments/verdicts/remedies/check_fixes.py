"""The fix for each gate and cap: what the team must do, and the snapshot once it is done."""

from collections.abc import Callable
from datetime import UTC, datetime, time, timedelta

from alarmreg.common.formatting import as_text, format_number, pluralize_count
from alarmreg.evidence.intervals import DEFAULT_INTERVAL_MONTHS, EvidenceRecord
from alarmreg.register.check_names import ADVICE_TITLES
from alarmreg.safety.questions import GATES
from assessments.kpis.results import Kpis, Window
from assessments.verdicts.judge.caps import KPI_PHRASES
from assessments.verdicts.judge.dcs_gates import is_silent_priority
from assessments.verdicts.judge.observations import AVAILABLE, SETTINGS
from assessments.verdicts.judge.operating_limits import approach_to
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.scenario_fit import (
    moved_setpoint,
    nearest_setpoint,
    outlasts_the_hazard,
    study_takes_more,
)
from assessments.verdicts.judge.snapshot import Approval, Snapshot, UnitFacts
from assessments.verdicts.remedies import rulings
from assessments.verdicts.remedies.steps import Step, rounded, with_claim

PERIODS_A_DAY = 144
MAX_SAFETY_TIME_MIN = 100_000
SETTINGS_CHECKED = "The alarm's settings were checked in the DCS, and are as approved."


def with_yes_answers(snapshot: Snapshot, *names: str) -> Snapshot:
    return with_claim(snapshot, answers=snapshot.claim.answers | dict.fromkeys(names, True))


def describe_question_fix(check: Check) -> str:
    question = GATES[check.id]
    if check.value == "no":
        return f"{question.action} Then answer yes to “{question.label}”."
    is_shared = check.id.startswith("independent") and check.status == "fail"
    return f"{check.message} {question.action}" if is_shared else check.message


def with_question_fixed(snapshot: Snapshot, question: str) -> Snapshot:
    """The snapshot with a yes to the question, and nothing on record against that."""
    scenario = snapshot.scenario
    snapshot = with_yes_answers(snapshot, question)
    match question:
        case "independent_of_cause":
            return snapshot.but(
                scenario=scenario.but(initiator_equipment=(), initiator_controller="", initiator_responder="")
            )
        case "independent_of_layers":
            separated = {"equipment": (), "controller": "", "tag": "", "name": "separated"}
            layers = tuple(layer.model_copy(update=separated) for layer in scenario.layers)
            return snapshot.but(scenario=scenario.but(layers=layers))
        case "trained":
            return with_evidence_dated_today(snapshot, "training")
        case "change_controlled":
            return with_evidence_dated_today(snapshot, "audit")
    return snapshot


def with_evidence_dated_today(snapshot: Snapshot, kind: str) -> Snapshot:
    return snapshot.but(evidence={**snapshot.evidence, kind: EvidenceRecord(on=snapshot.as_of)})


FixResult = tuple[str | Step, Snapshot]


def documented(snapshot: Snapshot, check: Check) -> FixResult:
    texts = {}
    for name in ("cause", "consequence", "response"):
        if not is_stated(getattr(snapshot.alarm, name)):
            texts[name] = "Written"
    return check.message, snapshot.but(alarm=snapshot.alarm.but(**texts))


def approved(snapshot: Snapshot, check: Check) -> FixResult:
    approval = Approval(approved=True)
    text = "Bring the retired alarm back into use." if check.status == "fail" else check.message
    alarm = snapshot.alarm.but(approval=approval, retires=False)
    scenario = snapshot.scenario.but(was_rewritten=False)
    return text, with_claim(snapshot, approval=approval).but(alarm=alarm, scenario=scenario)


def proof_test(snapshot: Snapshot, check: Check) -> FixResult:
    claim = snapshot.claim
    tested = with_evidence_dated_today(snapshot, "proof_test")
    if claim.proof_test_interval_months is None:
        # The interval of library components enters the calculation, so nobody may assume it.
        if not claim.components:
            tested = with_claim(tested, proof_test_interval_months=DEFAULT_INTERVAL_MONTHS)
        return "Enter the proof test interval, and record a passed test within it.", tested
    return "Proof test the alarm from sensor to final element, and record that it passed.", tested


def in_service(snapshot: Snapshot, check: Check) -> FixResult:
    alarm = snapshot.alarm
    policy = snapshot.policy
    observed = snapshot.observed
    fixed = snapshot.observing(without=AVAILABLE).but(hidden_conditions=())
    was_observed_log_only = "priority" in observed and observed["priority"].is_log_only
    if was_observed_log_only:
        fixed = fixed.observing(without=["priority"])
    is_log_only = policy.is_log_only(alarm.priority) and snapshot.usual_priority_applies
    if is_log_only or is_silent_priority(snapshot):
        fixed = fixed.but(alarm=alarm.but(priority=policy.priorities[0].name))

    states = [observed[fact] for fact in AVAILABLE if fact in observed]
    is_closable = snapshot.hidden_conditions or any(state.is_unavailable or state.is_unknown for state in states)
    ruling = None
    if is_closable:
        ruling = rulings.alarm_ruling_draft(snapshot, "closure", "The alarm was seen to be in service in the DCS.")
    elif was_observed_log_only:
        ruling = rulings.alarm_ruling_draft(snapshot, "settings", SETTINGS_CHECKED)

    text = "Put the alarm back in service, with a priority that annunciates, and import the journal that shows it."
    if check.status == "missing":
        text = check.message
    elif ruling:
        text += " If it is so already, have an approver record that."
    if check.status == "fail" and (on_the_mode := rulings.on_an_unknown_mode(snapshot)):
        ruling = on_the_mode
        text = (
            f"The mode of {alarm.mode_unit} is unknown for some of the time since the alarm was suppressed. Import a journal "
            "that shows it, or have an approver record it. If it is not one that suppresses the alarm, release the alarm."
        )
    if any(state.near_match and state.is_unavailable for state in states):
        text += " An approver must also confirm or reject its near match."
    return Step(text=text, ruling=ruling), fixed


def dcs_match(snapshot: Snapshot, check: Check) -> FixResult | None:
    """The fix for settings that differ in the DCS. A disabled alarm is left to `in_service`."""
    if check.value == "disabled":
        return None
    fixed = snapshot.observing(without=["present", *SETTINGS])
    if check.status == "missing" and check.value is not None:
        return check.message, fixed  # the register lacks the setpoint
    text = (
        "Make the DCS match the approved settings, and import a snapshot that shows it or have an approver record it."
    )
    return Step(text=text, ruling=rulings.alarm_ruling_draft(snapshot, "settings", SETTINGS_CHECKED)), fixed


def suppression_design(snapshot: Snapshot, check: Check) -> FixResult:
    """The check's own message says what to do. Afterwards the design takes the alarm away in no exposed mode."""
    alarm = snapshot.alarm.but(suppressed_in_modes=(), mode_priorities={}, trigger_tag="", suppressed_by_logic_h=None)
    modes = (*alarm.modes_named, *snapshot.exposed_modes)
    unit = UnitFacts(name=alarm.mode_unit, approval=Approval(approved=True), modes=modes)
    return check.message, with_yes_answers(snapshot, "mode_independent").but(alarm=alarm, unit=unit)


def time_available(snapshot: Snapshot, check: Check) -> FixResult | None:
    """The fix for times that were worked out for another setpoint. Too little time is left to `improvements`."""
    if not moved_setpoint(snapshot):
        return None
    setpoint, _ = nearest_setpoint(snapshot)
    fixed = with_claim(snapshot, for_setpoint=setpoint, setpoint_when_timed=None, units_when_timed="")
    if setpoint is None:
        return "Enter the setpoint that the process safety time was worked out for, and have it approved.", fixed
    text = f"Work the process safety time out again for the setpoint of {as_text(setpoint)}, and have it approved."
    return Step(text=text, claim={"for_setpoint": setpoint}), fixed


def fits_scenario(snapshot: Snapshot, check: Check) -> FixResult:
    scenario = snapshot.scenario
    sentences = []
    claim_values = {}
    if outlasts_the_hazard(snapshot):
        claim_values["process_safety_time_min"] = scenario.time_to_hazard_min
        sentences.append(
            f"Cut the process safety time to the scenario's {format_number(scenario.time_to_hazard_min)} min, or correct that."
        )
    if study_takes_more(snapshot):
        claimed_pfd = snapshot.claim.claimed_pfd
        sentences.append(
            f"Have the scenario take {format_number(claimed_pfd)} for this layer, instead of {format_number(scenario.layer_pfd)}."
        )
        scenario = scenario.but(layer_pfd=claimed_pfd)
    step = Step(text=" ".join(sentences), claim=claim_values)
    return step, with_claim(snapshot, **claim_values).but(scenario=scenario)


def fits_limits(snapshot: Snapshot, check: Check) -> FixResult | None:
    """The fix for a safety time that the limits do not allow, or a setpoint that leaves none."""
    approach = approach_to("consequence", snapshot)
    safety_time = snapshot.claim.process_safety_time_min
    if approach is None:
        return None
    if approach.is_reached:
        needed = f"the safety time of {format_number(safety_time)} min" if safety_time else "the safety time"
        text = f"Move {approach.setpoint_words} far enough from {approach.limit_words} to leave {needed}, or correct that limit."
        unlimited = snapshot.alarm.but(consequence_low=None, consequence_high=None)
        return text, snapshot.but(alarm=unlimited, other_alarms=())
    if approach.minutes is None or (safety_time is not None and not approach.is_outlasted_by(safety_time)):
        return None
    minutes = rounded(min(approach.minutes, snapshot.scenario.time_to_hazard_min or MAX_SAFETY_TIME_MIN), up=False)
    values = {"process_safety_time_min": minutes, "for_setpoint": approach.setpoint}
    way = f"from {approach.setpoint_words} to {approach.limit_words}"
    text = f"Take a process safety time of {as_text(minutes)} min, which the way {way} allows, or correct the limit or the rate."
    return Step(text=text, claim=values), with_claim(snapshot, **values)


def single_alarm(snapshot: Snapshot, check: Check) -> FixResult:
    text = (
        f"Retire the claim of {check.value} in this scenario, or give this alarm other equipment and another responder."
    )
    return text, snapshot.but(rivals=())


def bpcs_layers(snapshot: Snapshot, check: Check) -> FixResult:
    if check.status == "missing":
        text = (
            "Say in the scenario whether the control system starts it, and have that approved; the credit needs a no."
        )
        return text, snapshot.but(scenario=snapshot.scenario.but(initiator_is_bpcs=False))
    return "Move the alarm out of the control system.", with_claim(snapshot, in_bpcs=False)


def follow_advice(snapshot: Snapshot, check: Check) -> FixResult:
    """The fix for advice that the site has made a cap or a gate: its own message, which is then taken as done."""
    limits = snapshot.policy.limits
    gates = tuple(name for name in limits.gates if name != check.id)
    caps = tuple(name for name in limits.caps if name != check.id)
    limits = limits.model_copy(update={"gates": gates, "caps": caps})
    return check.message, snapshot.but(policy=snapshot.policy.model_copy(update={"limits": limits}))


def last_layer(snapshot: Snapshot, check: Check) -> FixResult:
    _, fixed = follow_advice(snapshot, check)
    return "Add a trip or a relief behind the alarm, independent of it and of the control system.", fixed


def drills(snapshot: Snapshot, check: Check) -> FixResult:
    assert snapshot.drills
    clean = snapshot.drills.model_copy(update={"done": snapshot.drills.planned, "failed": 0})
    text = f"Retrain the group, and pass a new plan of {pluralize_count(clean.done, 'drill')} cleanly."
    return text, snapshot.but(drills=clean)


def rationalized(snapshot: Snapshot, check: Check) -> FixResult:
    console = snapshot.console
    total = max(console.registered_alarms + console.unregistered_alarms, 1)
    done = console.but(approved_alarms=total, registered_alarms=total, unregistered_alarms=0)
    share = format_number(snapshot.policy.limits.rationalized_pct)
    text = f"Rationalize and approve {share}% of the alarms on {console.name}, or attest that this was done elsewhere."
    return Step(text=text, ruling=rulings.attestation(snapshot)), snapshot.but(console=done)


def performance_measured(snapshot: Snapshot, check: Check) -> FixResult:
    console = snapshot.console
    days = snapshot.policy.limits.window_days
    end = datetime.combine(snapshot.as_of + timedelta(days=1), time(), UTC)
    known = console.window.all_figures[-1] if console.window else _kpis_of_a_silent_console()
    window = Window(
        start=end - timedelta(days=days),
        end=end,
        figures=known.model_copy(update={"covered_periods": days * PERIODS_A_DAY}),
    )
    text = f"Import a recent {days} days of the journal of {console.name}; it must meet the targets and show no nuisance from this alarm."
    return rulings.with_calm_ruling(text, snapshot), snapshot.but(console=console.but(window=window))


def credible(snapshot: Snapshot, check: Check) -> FixResult:
    cured = {"annunciations": 0, "chattered": False, "times_fleeting": 0, "times_stale": 0}
    text = "Cure what makes this alarm a nuisance, and keep it quiet for a whole window."
    return text, snapshot.but(conduct=snapshot.conduct.model_copy(update=cured))


def _kpis_of_a_silent_console() -> Kpis:
    required = [name for name, field in Kpis.model_fields.items() if field.is_required()]
    return Kpis.model_validate(dict.fromkeys([*required, *KPI_PHRASES], 0))


# By the id of the check.
CHECK_FIXES: dict[str, Callable[[Snapshot, Check], FixResult | None]] = {
    **dict.fromkeys(ADVICE_TITLES, follow_advice),
    "documented": documented,
    "approved": approved,
    "proof_test": proof_test,
    "in_service": in_service,
    "dcs_match": dcs_match,
    "suppression_design": suppression_design,
    "single_alarm": single_alarm,
    "bpcs_layers": bpcs_layers,
    "last_layer": last_layer,
    "drills": drills,
    "time_available": time_available,
    "fits_scenario": fits_scenario,
    "fits_limits": fits_limits,
    "rationalized": rationalized,
    "performance_measured": performance_measured,
    "credible": credible,
}
