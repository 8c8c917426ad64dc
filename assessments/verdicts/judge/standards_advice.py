"""Advice that comes from the standards: on floods, the demand rate, shared controllers and claims below 0.1."""

from alarmreg.common.formatting import format_number, format_rounded_up, join_with_and, pluralize_count
from alarmreg.safety.controllers import names_a_controller
from alarmreg.safety.layer_credit import why_each_earns_nothing
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.gates import proof_test_interval_months
from assessments.verdicts.judge.outcome import is_within
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import Snapshot

HIGH_INTEGRITY_PFD = 0.1
DEMANDS_PER_TEST = 2


@rule("advice", "Not demanded in floods", "ISA-18.2 and EEMUA 191, second-hand")
def flood_on_demand(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes unless the alarm often annunciates during a flood, when the operator is overloaded.

    By default it warns if over half of the alarm's annunciations in the journal's last year, and at least three, came
    in a flood.
    """
    year = snapshot.past_year
    limits = snapshot.policy.limits
    if not year.annunciations:
        return Finding("not_applicable", "The alarm has not annunciated in the last year of the journal.")
    share_pct = 100 * year.in_floods / year.annunciations
    seen = f"Of its {pluralize_count(year.annunciations, 'annunciation')} in the last year, {year.in_floods:,} came in a flood"
    seen += f" ({share_pct:.0f}%)"
    if year.in_floods >= limits.min_flood_demands and share_pct > limits.max_flood_demands_pct:
        fix = "The operator is overloaded just when this alarm matters. Cut down what comes with it."
        return Finding("advice", f"{seen}. {fix}", share_pct, limits.max_flood_demands_pct)
    return Finding("pass", f"{seen}.", share_pct, limits.max_flood_demands_pct)


@rule("advice", "Low demand", "IEC 61508, second-hand")
def high_demand(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm is demanded rarely enough for a PFD to be the right measure (at most once a year by
    default).

    The alarm must also be demanded at most twice as often as it is tested. The demand rate is the initiating frequency,
    times the enabling conditions and the PFD of each earlier layer that counts. As a cap or a gate, the check needs an
    approved scenario with its initiating frequency.
    """
    per_year = demands_per_year(snapshot)
    if per_year is None:
        return Finding("not_applicable", "The scenario has no initiating frequency.", lacks="Enter it.")
    limit = snapshot.policy.limits.max_demands_per_year
    over = f"{format_number(limit)} a year"
    months = proof_test_interval_months(snapshot)
    if months and DEMANDS_PER_TEST * 12 / months < limit:
        limit = DEMANDS_PER_TEST * 12 / months
        over = "twice as often as it is tested"
    demanded = f"The scenario demands the alarm {format_rounded_up(per_year)} times a year"
    if is_within(per_year, limit):
        return Finding("pass", f"{demanded}, which is low demand.", per_year, limit, unapproved_frequency(snapshot))
    fix = "A PFD is then the wrong measure. Lower the demand, or assess the layer by its failure rate."
    return Finding("advice", f"{demanded}, which is over {over}. {fix}", per_year, limit)


def demands_per_year(snapshot: Snapshot) -> float | None:
    """The initiating frequency, times the enabling conditions and the PFD of each layer that acts before the alarm."""
    scenario = snapshot.scenario
    if scenario.initiating_per_year is None:
        return None
    per_year = scenario.initiating_per_year
    for modifier in scenario.modifiers:
        if modifier.kind == "enabling":
            per_year *= modifier.probability
    before = scenario.layers[: scenario.position]
    notes = why_each_earns_nothing(before, scenario, snapshot.policy.limits)
    for layer, note in zip(before, notes, strict=True):
        if not note:
            per_year *= layer.pfd or 1
    return per_year


def unapproved_frequency(snapshot: Snapshot) -> str:
    """Anybody can edit a draft's frequency, so it cannot satisfy a cap or a gate."""
    return "" if snapshot.scenario.approval.approved else "That rests on a draft, so have the scenario approved."


@rule("advice", "Controllers are named", "IEC 61511, second-hand")
def shared_controller(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the alarm, and each other function of the scenario that is in the control system, has its controller
    named.

    It applies if the alarm is in the control system together with the initiator or another layer. As a cap or a gate,
    it needs to know whether that system is the initiator.
    """
    scenario = snapshot.scenario
    controllers = {}  # of the other functions in the control system
    if scenario.initiator_is_bpcs:
        controllers["the initiator"] = scenario.initiator_controller
    for layer in scenario.layers:
        if layer.kind == "bpcs":
            controllers[f"the layer {layer}"] = layer.controller
    lacks = ""
    if snapshot.contender.in_bpcs and scenario.initiator_is_bpcs is None:
        lacks = "Say in the scenario whether the control system is the initiator, and have that approved."
    if not snapshot.contender.in_bpcs or not controllers:
        message = "The alarm is not known to be in the control system together with another function."
        return Finding("not_applicable", message, lacks=lacks)

    others = join_with_and(controllers)
    controllers["the alarm"] = snapshot.claim.controller
    unnamed = [function for function, controller in controllers.items() if not names_a_controller(controller)]
    if unnamed:
        fix = f"Name the controller of {join_with_and(unnamed)}, to show that they do not share one."
        return Finding("advice", f"The alarm is in the control system, and so is {others}. {fix}")
    return Finding("pass", "Each function in the control system has its controller named.", lacks=lacks)


@rule("advice", "Basis for a high-integrity claim", "UK HSE, second-hand")
def high_integrity_basis(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when a claim below 0.1 says why the action is not automated, and has dated records of passed training and
    a passed audit.
    """
    if is_within(HIGH_INTEGRITY_PFD, snapshot.claim.claimed_pfd):
        return Finding("not_applicable", "The claim is not below 0.1.")
    lacking = []
    if not is_stated(snapshot.claim.why_not_automated):
        lacking.append("a reason why the action is not automated")
    for kind in ("training", "audit"):
        record = snapshot.evidence.get(kind)
        if record is None or not record.passed:
            lacking.append(f"a dated record of a passed {kind}")
    if lacking:
        return Finding("advice", f"A claim below 0.1 needs {join_with_and(lacking)}.")
    return Finding("pass", "It says why the action is not automated, and training and an audit are on record.")
