"""Released names of the scenario pages and the claim's page that have been replaced."""

from collections.abc import Iterable
from typing import Any

from django import template

from alarmreg.core.models import Site
from alarmreg.register.search import AlarmFinder
from alarmreg.safety.models import Claim, Scenario
from assessments.lopa.risk import LayerRisk, Risk
from assessments.verdicts.judge import Judgement
from assessments.verdicts.templatetags.claim_page import links_for_check


def unlinked_layers(site: Site, risks: Iterable[tuple[Scenario, Risk]]) -> list[tuple[Scenario, LayerRisk, Any]]:
    """The alarm layers without a claim, each with the one alarm that its tag names, or None."""
    finder = AlarmFinder(site)
    unlinked = []
    for scenario, risk in risks:
        for layer in risk.layers:
            if layer.is_unlinked:
                candidates = finder.candidates(layer.tag)
                alarm = candidates[0] if len(candidates) == 1 else None
                unlinked.append((scenario, layer, alarm))
    return unlinked


def places_to_mend(context: template.Context, claim: Claim, verdict: Judgement) -> dict[str, str]:
    """The pages on which the failed gates and caps are put right, as far as the reader's role reaches."""
    found: dict[str, str] = {}
    for check in verdict.checks:
        if check.kind != "advice" and check.status in ("fail", "missing"):
            for place in links_for_check(claim, check.id, check):
                if context["actor"].can(place.needs):
                    found.setdefault(place.label, place.url)
    return found
