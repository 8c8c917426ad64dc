"""Each scenario's risk, from the verdicts on record."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from alarmreg.core.models import Site
from alarmreg.register.finder import AlarmFinder
from alarmreg.register.models import policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Claim, Scenario
from assessments.lopa.risk import Claimed, LayerRisk, Risk, risk_of
from assessments.verdicts.judge.result import Summary
from assessments.verdicts.selectors import standings_of


def claimed(claim: Claim, judgement: Summary | None, policy: Policy, *, is_stale: bool = False) -> Claimed:
    pfd = judgement.claimed_pfd if judgement else claim.of_record.claimed_pfd
    return Claimed(
        claim.pk, policy.key(claim.alarm.tag, claim.alarm.condition), str(claim.alarm), pfd, judgement, is_stale
    )


def claims_by_scenario(site: Site, policy: Policy, scenario_ids: Iterable[int]) -> defaultdict[int, list[Claimed]]:
    found = defaultdict(list)
    for standing in standings_of(site).filter(claim__scenario__in=list(scenario_ids)):
        found[standing.claim.scenario_id].append(
            claimed(standing.claim, standing.summary, policy, is_stale=bool(standing.staleness))
        )
    return found


def risks_of(site: Site, scenarios: Sequence[Scenario]) -> list[tuple[Scenario, Risk]]:
    policy = policy_of(site)
    claims = claims_by_scenario(site, policy, (scenario.pk for scenario in scenarios))
    return [
        (scenario, risk_of(scenario.of_record, claims[scenario.pk], policy, is_approved=bool(scenario.approved_id)))
        for scenario in scenarios
    ]


def unlinked_layers(site: Site, risks: Iterable[tuple[Scenario, Risk]]) -> list[tuple[Scenario, LayerRisk, Any]]:
    """The alarm layers without a claim, each with the one alarm that its tag names, or None."""
    finder = AlarmFinder(site)
    return [
        (scenario, layer, found[0] if len(found := finder.candidates(layer.tag)) == 1 else None)
        for scenario, risk in risks
        for layer in risk.layers
        if layer.is_unlinked
    ]
