"""Links from a scenario's alarm layer to the form for its IPL claim, filled in from the layer."""

from typing import NamedTuple

from django.urls import reverse

from alarmreg.common.formatting import as_text
from alarmreg.register.models import Alarm
from alarmreg.register.search import AlarmFinder
from alarmreg.safety.layers import TAG_IN_WORDS, Layer, position_among
from alarmreg.safety.models import Scenario


class UnclaimedLayer(NamedTuple):
    """An alarm layer that has no IPL claim yet."""

    scenario: Scenario
    layer: Layer
    tag: str  # as the layer writes it
    alarms: list[Alarm]  # that the tag may mean

    @property
    def claim_url(self) -> str:
        carried = {
            "alarm": str(self.alarms[0]) if len(self.alarms) == 1 else self.tag,
            "scenario": self.scenario.name,
            "claimed_pfd": as_text(self.layer.pfd),
            "equipment": as_text(self.layer.equipment),
            "controller": self.layer.controller,
            "responder": self.layer.responder,
        }
        query = {name: value for name, value in carried.items() if value}
        return reverse("claim-new", args=[self.scenario.site.slug], query=query)


def unclaimed_layer(scenario: Scenario, layer: Layer, finder: AlarmFinder) -> UnclaimedLayer:
    """The layer, with the registered alarms that it may mean.

    A layer without a tag may have one in its wording, beside those of tanks and valves.
    """
    tags = [layer.tag] if layer.tag else [word.rstrip(".:") for word in TAG_IN_WORDS.findall(layer.name)]
    for tag in tags:
        if alarms := finder.candidates(tag):
            return UnclaimedLayer(scenario, layer, tag, alarms)
    return UnclaimedLayer(scenario, layer, tags[0] if tags else "", [])


def new_claim_url(scenario: Scenario) -> str:
    """The claim form for the first unclaimed alarm layer of the scenario's latest revision, or else for any alarm."""
    finder = AlarmFinder(scenario.site)
    layers = [Layer.model_validate(layer) for layer in scenario.latest.layers]
    claimed = []
    for claim in scenario.claims.filter(retired=False).select_related("alarm"):
        key = finder.policy.key(claim.alarm.tag, claim.alarm.condition)
        _, layer = position_among(layers, key, finder.policy)
        claimed.append(layer)
    for layer in layers:
        if layer.kind == "alarm" and layer not in claimed:
            return unclaimed_layer(scenario, layer, finder).claim_url
    return reverse("claim-new", args=[scenario.site.slug], query={"scenario": scenario.name})
