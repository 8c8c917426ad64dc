"""What the scenario's own record says of a claim's independence, whatever the team answered."""

from collections.abc import Sequence

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.safety.controllers import controllers_among, is_listed, shared_controllers
from alarmreg.safety.layers import Layer, shared_equipment
from alarmreg.safety.questions import STAUFFER
from assessments.verdicts.judge.calculation import Calculation
from assessments.verdicts.judge.placeholders import is_stated
from assessments.verdicts.judge.rules import Finding, rule
from assessments.verdicts.judge.snapshot import CompetingClaim, Snapshot


def shared_with_cause(snapshot: Snapshot) -> str:
    claim = snapshot.claim
    scenario = snapshot.scenario
    both = shared_equipment([*claim.equipment, snapshot.alarm.tag], scenario.initiator_equipment)
    both = both or _controllers_as_equipment(snapshot, scenario.initiator_controller, scenario.initiator_equipment)
    if both:
        return f"The alarm relies on {join_with_and(both)}, whose failure starts the scenario."
    both = shared_controllers(claim.controller, scenario.initiator_controller)
    if both and not _may_share_a_controller(snapshot, is_other_in_bpcs=bool(scenario.initiator_is_bpcs)):
        return f"The alarm runs in {join_with_and(both)}, as does the function whose failure starts the scenario."
    if claim.responder and shared_equipment([claim.responder], [scenario.initiator_responder]):
        return f"The responder, {claim.responder}, is the one whose error starts the scenario."
    return ""


def other_layers(snapshot: Snapshot) -> list[Layer]:
    """The scenario's layers that are not alarms. Other alarms are the business of `single_alarm`."""
    return [layer for layer in snapshot.scenario.layers if layer.kind != "alarm"]


def shared_with_layers(snapshot: Snapshot) -> str:
    for layer in other_layers(snapshot):
        their_equipment = [*layer.equipment, str(layer)]
        both = shared_equipment([*snapshot.claim.equipment, snapshot.alarm.tag], their_equipment)
        both = both or _controllers_as_equipment(snapshot, layer.controller, their_equipment)
        if both:
            return f"The alarm shares {join_with_and(both)} with the layer {layer}."
        both = shared_controllers(snapshot.claim.controller, layer.controller)
        if both and not _may_share_a_controller(snapshot, is_other_in_bpcs=layer.kind == "bpcs"):
            return f"The alarm runs in {join_with_and(both)}, as does the layer {layer}."
    return ""


def _controllers_as_equipment(snapshot: Snapshot, their_controller: str, their_equipment: Sequence[str]) -> list[str]:
    """The controllers that one side runs in and the other lists as its equipment. Approach B does not excuse these."""
    claim = snapshot.claim
    return controllers_among(claim.controller, their_equipment) or controllers_among(their_controller, claim.equipment)


def _may_share_a_controller(snapshot: Snapshot, *, is_other_in_bpcs: bool) -> bool:
    """Whether the site has adopted CCPS's approach B, which is only for two functions of the control system."""
    return snapshot.policy.limits.allows_shared_controller and snapshot.contender.in_bpcs and is_other_in_bpcs


def unlisted_beside_cause(snapshot: Snapshot) -> str:
    scenario = snapshot.scenario
    return _unlisted_equipment(snapshot, "the initiator", scenario.initiator_controller, scenario.initiator_equipment)


def unlisted_beside_layers(snapshot: Snapshot) -> str:
    for layer in other_layers(snapshot):
        if unlisted := _unlisted_equipment(snapshot, f"the layer {layer}", layer.controller, layer.equipment):
            return unlisted
    return ""


def _unlisted_equipment(snapshot: Snapshot, other: str, their_controller: str, their_equipment: Sequence[str]) -> str:
    """What approach B lacks, in words. Two functions may share a controller only if their other equipment differs."""
    both = shared_controllers(snapshot.claim.controller, their_controller)
    equipment = {"the alarm": snapshot.claim.equipment, other: their_equipment}
    unlisted = [function for function, names in equipment.items() if not is_listed(names)]
    if not both or not unlisted:
        return ""
    return (
        f"The alarm shares {join_with_and(both)} with {other}. Approach B allows that only if all else differs, "
        f"so list the sensor, cards and final element of {join_with_and(unlisted)} as equipment."
    )


def precedence(claim: CompetingClaim) -> tuple[float, float, int]:
    return (
        claim.claimed_pfd,
        claim.first_approved_at.timestamp() if claim.first_approved_at else float("inf"),
        claim.order,
    )


def are_independent(one: CompetingClaim, other: CompetingClaim, *, may_share_a_controller: bool = False) -> bool:
    """Whether two claims name different equipment and responders. What is not named may be the same."""
    names = (*one.equipment, *other.equipment, one.responder, other.responder)
    if not (one.equipment and other.equipment and all(map(is_stated, names))):
        return False
    is_excused = may_share_a_controller and one.in_bpcs and other.in_bpcs
    if shared_controllers(one.controller, other.controller) and not is_excused:
        return False
    if controllers_among(one.controller, other.equipment) or controllers_among(other.controller, one.equipment):
        return False
    hardware = shared_equipment([one.tag, *one.equipment], [other.tag, *other.equipment])
    return not hardware and not shared_equipment([one.responder], [other.responder])


def _are_independent_on_this_site(snapshot: Snapshot, one: CompetingClaim, other: CompetingClaim) -> bool:
    return are_independent(one, other, may_share_a_controller=snapshot.policy.limits.allows_shared_controller)


def alarms_credited_before(snapshot: Snapshot) -> list[CompetingClaim]:
    """The alarms that are credited in the scenario before this one is considered."""
    holders: list[CompetingClaim] = []
    for rival in sorted(snapshot.rivals, key=precedence):
        is_ahead = snapshot.ranks_last or precedence(rival) < precedence(snapshot.contender)
        if is_ahead and all(_are_independent_on_this_site(snapshot, rival, holder) for holder in holders):
            holders.append(rival)
    return holders


@rule("gate", "One alarm a scenario", STAUFFER)
def single_alarm(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when no other alarm holds the scenario's credit, or when this alarm is independent of each one that does.

    Two alarms are independent only if both claims name their equipment and responder, and share no equipment, responder
    or controller. `TBD` names nothing. Among claims that pass their other gates, the lowest claimed PFD holds the
    credit. In a tie, the first approved holds it. A claim for which the study takes no credit does not compete.

    Under approach B, two alarms in the control system may share a controller.
    """
    ahead = []
    for holder in alarms_credited_before(snapshot):
        if not _are_independent_on_this_site(snapshot, snapshot.contender, holder):
            ahead.append(holder.label)
    if ahead:
        fix = "A second alarm counts only if the claims list other equipment and another responder, and no shared controller."
        message = f"{join_with_and(ahead)} holds this scenario's alarm credit. {fix}"
        return Finding("fail", message, join_with_and(ahead))
    return Finding("pass", "No other alarm with the same hardware or responder takes this scenario's credit.")


@rule("gate", "Control-system layers", "IEC 61511, second-hand")
def bpcs_layers(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when the control system provides no more layers than the site allows (two by default, or one if it is the
    initiator).

    An alarm that is apart from the control system always passes. If the result depends on whether that system is the
    initiator, the check is unanswered until the scenario says so. A statement that it is not the initiator counts only
    once it is approved.
    """
    scenario = snapshot.scenario
    own = snapshot.contender
    others = [str(layer) for layer in scenario.layers if layer.kind == "bpcs"]
    for holder in alarms_credited_before(snapshot):
        if holder.in_bpcs and _are_independent_on_this_site(snapshot, own, holder):
            others.append(holder.label)
    allows_one = snapshot.policy.limits.bpcs_layers_allowed(is_initiator=True) > 0
    if not scenario.layers and not others and allows_one:
        return Finding("not_applicable", "The scenario has no linked layers.")
    count = len(others) + own.in_bpcs
    allowed = snapshot.policy.limits.bpcs_layers_allowed
    limit = allowed(is_initiator=bool(scenario.initiator_is_bpcs))
    if not own.in_bpcs:
        return Finding("pass", "The alarm is apart from the control system.", count, limit)
    if count > limit:
        layers = f"With {join_with_and(others or ['this alarm'])}, the control system would provide {pluralize_count(count, 'layer')}"
        when = " when it starts the scenario" if scenario.initiator_is_bpcs else ""
        message = f"{layers}; it may provide at most {limit}{when}. Move the alarm out of it, or drop a layer."
        return Finding("fail", message, count, limit)
    if scenario.initiator_is_bpcs is None and count > allowed(is_initiator=True):
        fix = "Say in the scenario whether it is the initiator, and have that approved."
        return Finding("missing", f"The control system provides {pluralize_count(count, 'layer')}. {fix}", count)
    return Finding("pass", "The control system provides no more layers than it may.", count, limit)


@rule("advice", "Not the last layer", STAUFFER)
def last_layer(snapshot: Snapshot, sums: Calculation) -> Finding:
    """Passes when a later layer that is not an alarm, such as a trip or a relief valve, also reduces the risk."""
    scenario = snapshot.scenario
    if not scenario.layers:
        return Finding("not_applicable", "The scenario has no linked layers.")
    behind = []
    for layer in scenario.layers[scenario.position :]:
        reduces_risk = (layer.pfd or 1) < 1
        if layer.kind != "alarm" and reduces_risk:
            behind.append(str(layer))
    if behind:
        return Finding("pass", f"Behind it stands {join_with_and(behind)}.")
    message = "Nothing stands behind the alarm. Add a trip or a relief, so that no life rests on one response."
    return Finding("advice", message)
