"""What a verdict was worked out from: the approved revisions, and the evidence from the plant."""

from collections.abc import Iterator, Sequence

from alarmreg.common.formatting import as_text, format_number, format_rounded_up, join_with_and, pluralize_count
from alarmreg.core.models import Revision
from alarmreg.evidence.intervals import EvidenceRecord
from alarmreg.register.models import AlarmRevision
from alarmreg.safety.models import ClaimRevision, ScenarioRevision
from alarmreg.safety.questions import SAFETY_RELATED
from alarmreg.safety.worksheets import worksheet_differences
from assessments.reports import blocks
from assessments.reports.blocks import Badge, Block, Column, Table
from assessments.reports.scope import ReportScope
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.judge.caps import silence_note
from assessments.verdicts.judge.checklist_gates import record_due
from assessments.verdicts.judge.dcs_gates import UNAVAILABLE_WORDS
from assessments.verdicts.judge.gates import last_proof_test, proof_test_due
from assessments.verdicts.judge.hardware import hardware_pfd
from assessments.verdicts.judge.mode_words import is_over_exposed_time
from assessments.verdicts.judge.scenario_fit import timed_setpoint
from assessments.verdicts.judge.snapshot import Approval, Facts
from assessments.verdicts.mode_inputs import mode_input_rows
from assessments.verdicts.observation_table import observation_rows

Pair = tuple[str, str]

ALARM = ["priority", "classes", "on_delay_s", "severity", "time_to_respond_min"]
ALARM_PROSE = ["cause", "consequence", "response"]
CLAIM = [
    "claimed_pfd",
    "process_safety_time_min",
    "action_time_min",
    "process_reaction_min",
    "sensor_delay_min",
    "dead_time_min",
    "t99_min",
    "rate_of_change_per_minute",
    "proof_test_interval_months",
    "in_bpcs",
]
SCENARIO = ["initiating_per_year", "time_to_hazard_min", "initiator_is_bpcs"]


def approved_inputs(scope: ReportScope, snapshot: Snapshot) -> Iterator[Block]:
    for name, (approval, short, long) in _inputs_by_record(snapshot).items():
        yield blocks.caption(name, approval_words(scope, approval))
        yield blocks.figures(short)
        yield blocks.facts(long)
    if worksheets := _worksheets(snapshot):
        yield blocks.caption("Worksheets", "part of the claim's revision")
        yield Table("Worksheets", [Column("Judgement", 70), Column("Entered")], worksheets).block(dense=True)


def input_table(scope: ReportScope, snapshot: Snapshot) -> Table:
    rows = []
    for name, (approval, short, long) in _inputs_by_record(snapshot).items():
        pairs = [*short, *long]
        if name == "Claim":
            pairs += _worksheets(snapshot)
        approved = approval_words(scope, approval)
        for label, value in pairs:
            rows.append((name, label, value, approved))
    unit_approval = approval_words(scope, snapshot.unit.approval) if snapshot.unit else ""
    for label, value in mode_input_rows(snapshot):
        rows.append(("Operating modes", label, value, unit_approval if label == "Process unit" else ""))
    return Table("Inputs", [Column("Record"), Column("Input"), Column("Value"), Column("Approval")], rows)


def approval_words(scope: ReportScope, approval: Approval) -> str:
    if approval.revision is None:
        return "not described yet"
    if not approval.approved or approval.at is None:
        return f"revision {approval.revision}, NOT APPROVED"
    if scope.from_files:
        return "taken as approved, on the word of the file"
    when = f"on {scope.local(approval.at):%Y-%m-%d}"
    if approval.baseline:
        return f"revision {approval.revision}, loaded as an approved baseline by {approval.by} {when}"
    approver = f"{approval.by}, its author," if approval.by_author else approval.by
    return f"revision {approval.revision}, approved by {approver} {when}"


def _inputs_by_record(snapshot: Snapshot) -> dict[str, tuple[Approval, list[Pair], list[Pair]]]:
    """For the alarm, the claim and the scenario: its approval, its short inputs and its long ones."""
    alarm = snapshot.alarm
    claim = snapshot.claim
    scenario = snapshot.scenario
    setpoint = ("Setpoint", f"{as_text(alarm.setpoint)} {alarm.units}" if alarm.setpoint is not None else "blank")
    hardware = [
        ("Alarm PFD", _hardware_pfd_text(snapshot, "alarm")),
        ("Response PFD", _hardware_pfd_text(snapshot, "response")),
    ]
    layers = []
    for layer in scenario.layers:
        layers.append(f"{layer} (PFD {as_text(layer.pfd)})" if layer.pfd else str(layer))
    response = [
        ("Responder", ", ".join(filter(None, [claim.responder, claim.place.replace("_", " ")]))),
        ("Equipment", as_text(claim.equipment)),
        ("Controller", claim.controller),
        ("Why it is not automated", claim.why_not_automated),
        ("Reason for T99", claim.t99_reason),
        ("Timed for setpoint", as_text(timed_setpoint(snapshot))),
        ("Safety-related", _safety_related_answers(snapshot)),
    ]
    start = [
        ("Started by", as_text([*scenario.initiator_equipment, *filter(None, [scenario.initiator_responder])])),
        ("Initiating controller", scenario.initiator_controller),
        ("Layers", "; ".join(layers)),
    ]
    return {
        "Alarm": (
            alarm.approval,
            [setpoint, *_labelled_values(AlarmRevision, alarm, ALARM)],
            _labelled_values(AlarmRevision, alarm, ALARM_PROSE),
        ),
        "Claim": (
            claim.approval,
            [*_labelled_values(ClaimRevision, claim, CLAIM), *hardware],
            [pair for pair in response if pair[1]],
        ),
        "Scenario": (
            scenario.approval,
            _labelled_values(ScenarioRevision, scenario, SCENARIO),
            [pair for pair in start if pair[1]],
        ),
    }


def _labelled_values(model: type[Revision], facts: Facts, names: Sequence[str]) -> list[Pair]:
    pairs = []
    for name in names:
        label = model.label(name)
        pairs.append((label[0].upper() + label[1:], as_text(getattr(facts, name)) or "blank"))
    return pairs


def _hardware_pfd_text(snapshot: Snapshot, part: str) -> str:
    pfd = hardware_pfd(snapshot.claim, part)
    return "blank" if pfd is None else f"{pfd:.5g}"


def _safety_related_answers(snapshot: Snapshot) -> str:
    answers = []
    for name, question in SAFETY_RELATED.items():
        answer = snapshot.claim.answers.get(name)
        if answer is not None:
            answers.append(f"{question.label}: {as_text(answer)}")
    return "; ".join(answers)


def _worksheets(snapshot: Snapshot) -> list[Pair]:
    sheets = {}
    for name, sheet in snapshot.claim.worksheets.items():
        sheets[name] = sheet.model_dump()
    pairs = []
    for label, (_, entered) in worksheet_differences({}, sheets).items():
        if entered != "filled in":
            pairs.append((label, entered))
    return pairs


def evidence(scope: ReportScope, snapshot: Snapshot) -> Iterator[Block]:
    found = [("Proof test", _proof_test(snapshot))]
    for kind in ("training", "audit"):
        found.append((kind.capitalize(), _evidence_sentence(snapshot.evidence.get(kind), record_due(kind, snapshot))))
    found.append(("Drills", _drills(snapshot)))
    yield blocks.together(blocks.caption("Evidence"), blocks.facts([*found, *_journal_facts(scope, snapshot)]))
    yield blocks.facts(("Ruling or note", ruling) for ruling in snapshot.rulings)
    yield blocks.together(*_observations(scope, snapshot))


def _observations(scope: ReportScope, snapshot: Snapshot) -> Iterator[Block]:
    yield blocks.caption("Observed in the DCS", "the latest word on each fact")
    table = observation_table(scope, snapshot)
    if table.rows:
        yield table.block(dense=True)
    never_observed = [row.fact.lower() for row in observation_rows(snapshot) if not row.value]
    if never_observed:
        yield blocks.note(f"Never observed: {join_with_and(never_observed)}.")


def observation_table(scope: ReportScope, snapshot: Snapshot) -> Table:
    columns = [
        Column("Fact", 20),
        Column("Result", 18),
        Column("Observed", 24),
        Column("Approved", 18),
        Column("When", 26),
        Column("Age", 15),
        Column("Source"),
    ]
    rows = []
    for row in observation_rows(snapshot):
        if row.value:
            at = scope.local(row.at) if row.at else ""
            rows.append(
                (row.fact, Badge(row.status, row.status_label), row.value, row.approved, at, row.age, row.source)
            )
    return Table("Observations", columns, rows)


def _evidence_sentence(done: EvidenceRecord | None, due: object) -> str:
    if done is None:
        return "No dated record."
    if not done.passed:
        return f"FAILED on {done.on}."
    return f"Passed on {done.on}; next due on {due}." if due else f"Passed on {done.on}."


def _proof_test(snapshot: Snapshot) -> str:
    test = last_proof_test(snapshot)
    sentence = _evidence_sentence(test, proof_test_due(snapshot))
    if test and test != snapshot.evidence.get("proof_test"):
        sentence += " The date is the claim's own, with no test record."
    return sentence


def _drills(snapshot: Snapshot) -> str:
    """The drill plan's progress, in counts alone: a drill tests the layer, and no operator is named."""
    plan = snapshot.drills
    if plan is None:
        return "In no running plan."
    counts = (
        f"{plan.done} of {plan.planned} held, {plan.failed} failed; {plan.reject_at_with_stress} would reject the group"
    )
    return f"{plan.plan}, to {plan.ends_on}: {counts}."


def _journal_facts(scope: ReportScope, snapshot: Snapshot) -> Iterator[Pair]:
    window = snapshot.console.window
    if window is None:
        yield "Console", "No journal."
        return
    span = f"{scope.local(window.start):%Y-%m-%d} to {scope.local(window.end):%Y-%m-%d %H:%M}"
    load = f"{format_number(window.figures.per_hour)} alarms an hour, {format_number(window.figures.flood_time_pct)}% of the time in flood"
    yield "Console", f"{format_number(window.covered_days)} days of journal, {span}: {load}.{silence_note(snapshot)}"
    yield "This alarm", f"In that window it {join_with_and(_alarm_behaviour(snapshot))}."


def _alarm_behaviour(snapshot: Snapshot) -> Iterator[str]:
    """What the alarm did in the window, each as a phrase that follows "it"."""
    stats = snapshot.conduct
    yield f"annunciated {pluralize_count(stats.annunciations, 'time')}"
    if stats.chattered:
        yield "chattered"
    if stats.times_fleeting:
        yield f"was fleeting {pluralize_count(stats.times_fleeting, 'time')}"
    if stats.times_stale:
        yield f"went stale {pluralize_count(stats.times_stale, 'time')}"
    if stats.hidden_share:
        measured = "its exposed time" if is_over_exposed_time(snapshot) else "the time"
        yield f"was unavailable for {format_rounded_up(100 * stats.hidden_share)}% of {measured}"
    if snapshot.excluded_outage_h:
        yield f"was unavailable for {format_rounded_up(snapshot.excluded_outage_h)} hours that a ruling leaves out"
    if stats.hidden_state:
        left = "may have been left" if stats.hidden_is_doubtful else "was left"
        yield f"{left} {UNAVAILABLE_WORDS.get(stats.hidden_state)}"
