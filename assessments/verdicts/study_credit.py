"""Whether a risk study takes any credit for an alarm."""

from collections.abc import Callable, Sequence

from alarmreg.names import AlarmKey
from alarmreg.register.policy import Policy
from alarmreg.safety.layers import Layer, alarm_reference, position_among


def why_nothing_is_taken(
    layers: Sequence[Layer],
    earlier: Sequence[Sequence[Layer]],
    alarm: AlarmKey,
    policy: Policy,
    is_confirmed: Callable[[str], bool],
) -> str:
    """Why the study takes no credit for the alarm, or blank if it does.

    `earlier` has the layers of the scenario's earlier revisions.
    """
    _, layer = position_among(layers, alarm, policy)
    earlier_layers = []
    for revision_layers in earlier:
        _, earlier_layer = position_among(revision_layers, alarm, policy)
        if earlier_layer:
            earlier_layers.append(earlier_layer)

    if layer is None:
        if earlier_layers:
            return "The study has dropped this alarm's layer."
        if any(other.kind == "alarm" for other in layers):
            return "The study's alarm layers do not name this alarm."
        return ""

    had_a_pfd = any(before.pfd for before in earlier_layers)
    if layer.pfd == 1 or (layer.pfd is None and had_a_pfd):
        return "The study lists this alarm, but takes no credit for it."

    naming = alarm_reference(layer, alarm, policy)
    if naming and naming.how == "near match" and not is_confirmed(naming.tag):
        return f"The study names {naming.tag}, which nobody has confirmed to be this alarm."
    return ""
