"""Which of a scenario's layers earn nothing, by what the study itself says of them."""

from collections.abc import Sequence
from typing import Protocol

from alarmreg.register.policy import Limits
from alarmreg.safety.controllers import controllers_among, is_listed, shared_controllers
from alarmreg.safety.layers import Layer, shared_equipment


class Initiator(Protocol):
    """What a scenario says of its initiating event."""

    @property
    def initiator_is_bpcs(self) -> bool | None: ...

    @property
    def initiator_equipment(self) -> Sequence[str]: ...


def why_each_earns_nothing(layers: Sequence[Layer], study: Initiator, limits: Limits) -> list[str]:
    """A sentence for each layer, blank if it earns its PFD. Of those that share equipment, only the best earns."""
    max_bpcs_layers = limits.bpcs_layers_allowed(is_initiator=study.initiator_is_bpcs is not False)
    bpcs_layers = 0
    notes = []
    for layer in layers:
        is_surplus = False
        if layer.kind == "bpcs":
            bpcs_layers += 1
            is_surplus = bpcs_layers > max_bpcs_layers
        note = why_not_an_ipl(layer, study, is_surplus=is_surplus)
        notes.append(note or _controller_of_the_initiator(layer, study, limits))
    earning: list[Layer] = []
    best_first = sorted(enumerate(layers), key=lambda pair: pair[1].pfd or 1)
    for at, layer in best_first:
        if notes[at]:
            continue
        if better := _first_sharing_equipment(layer, earning, limits):
            notes[at] = f"It shares equipment with {better}, so it earns nothing."
        else:
            earning.append(layer)
    return notes


def why_not_an_ipl(layer: Layer, study: Initiator, *, is_surplus: bool) -> str:
    if layer.kind == "alarm":
        return "No claim stands behind this alarm, so it earns nothing."
    if is_surplus:
        return "One control-system layer too many, unless the scenario says that it is not the initiator."
    if shared_equipment([*layer.hardware, layer.name], study.initiator_equipment):
        return "It shares equipment with the initiator, so it earns nothing."
    return "It has no PFD, so it earns nothing." if layer.pfd is None else ""


def _controller_of_the_initiator(layer: Layer, study: Initiator, limits: Limits) -> str:
    """A note, if the layer earns nothing because it runs in the controller whose loop fails."""
    controller = getattr(study, "initiator_controller", "")
    note = "It runs in the initiator's controller, so it earns nothing."
    if controllers_among(layer.controller, study.initiator_equipment) or controllers_among(controller, layer.hardware):
        return note
    if not shared_controllers(layer.controller, controller):
        return ""
    if not (limits.allows_shared_controller and layer.kind == "bpcs" and study.initiator_is_bpcs):
        return note
    if not (is_listed(layer.equipment) and is_listed(study.initiator_equipment)):
        return "It runs in the initiator's controller, so it earns nothing until the equipment of both is listed."
    return ""


def _first_sharing_equipment(layer: Layer, others: Sequence[Layer], limits: Limits) -> Layer | None:
    for other in others:
        if shared_controllers(layer.controller, other.controller) and not _may_share_a_controller(layer, other, limits):
            return other
        if controllers_among(layer.controller, other.hardware) or controllers_among(other.controller, layer.hardware):
            return other
        if shared_equipment(layer.hardware, other.hardware):
            return other
    return None


def _may_share_a_controller(layer: Layer, other: Layer, limits: Limits) -> bool:
    """CCPS's approach B is for two functions of the control system whose other equipment is known to differ."""
    are_in_bpcs = layer.kind == other.kind == "bpcs"
    are_listed = is_listed(layer.equipment) and is_listed(other.equipment)
    return limits.allows_shared_controller and are_in_bpcs and are_listed
