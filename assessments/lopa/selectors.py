"""Each scenario's risk, from the verdicts on record."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Exists, OuterRef

from alarmreg.core.models import Site
from alarmreg.permits.selectors import bypass_notes
from alarmreg.register.models import policy_of
from alarmreg.register.policy import Policy
from alarmreg.register.search import AlarmFinder
from alarmreg.safety.layer_claims import UnclaimedLayer, unclaimed_layer
from alarmreg.safety.layers import Layer
from alarmreg.safety.models import Claim, Scenario
from assessments.lopa.risk import ClaimedIpl, Risk, risk_of
from assessments.verdicts.judge.result import Summary
from assessments.verdicts.models import Verdict
from assessments.verdicts.selectors import standings_of


def claimed_ipl(claim: Claim, judgement: Summary | None, policy: Policy, *, is_stale: bool = False) -> ClaimedIpl:
    pfd = judgement.claimed_pfd if judgement else claim.of_record.claimed_pfd
    key = policy.key(claim.alarm.tag, claim.alarm.condition)
    return ClaimedIpl(claim.pk, key, str(claim.alarm), pfd, judgement, is_stale, alarm_id=claim.alarm_id)


def claims_by_scenario(site: Site, policy: Policy, scenario_ids: Iterable[int]) -> defaultdict[int, list[ClaimedIpl]]:
    found = defaultdict(list)
    bypasses = bypass_notes(site)
    credited = Verdict.objects.filter(claim=OuterRef("claim"), outcome="credited")
    standings: Any = standings_of(site).filter(claim__scenario__in=list(scenario_ids))
    for standing in standings.annotate(was_credited=Exists(credited)):
        ipl = claimed_ipl(standing.claim, standing.summary, policy, is_stale=bool(standing.staleness))
        ipl = ipl._replace(was_credited=standing.was_credited, bypass=bypasses.get(ipl.alarm_id, ""))
        found[standing.claim.scenario_id].append(ipl)
    return found


def risks_of(site: Site, scenarios: Sequence[Scenario]) -> list[tuple[Scenario, Risk]]:
    policy = policy_of(site)
    claims = claims_by_scenario(site, policy, (scenario.pk for scenario in scenarios))
    risks = []
    for scenario in scenarios:
        risk = risk_of(scenario.of_record, claims[scenario.pk], policy, is_approved=bool(scenario.approved_id))
        risks.append((scenario, risk))
    return risks


def unclaimed_layers(site: Site, risks: Iterable[tuple[Scenario, Risk]]) -> list[UnclaimedLayer]:
    """The alarm layers without a claim, as the study has them, each with the alarms that it may mean."""
    finder = AlarmFinder(site)
    unclaimed = []
    for scenario, risk in risks:
        unlinked = {(layer.name, layer.tag) for layer in risk.layers if layer.is_unlinked}
        for layer in map(Layer.model_validate, scenario.of_record.layers):
            if layer.kind == "alarm" and (layer.name, layer.tag) in unlinked:
                unclaimed.append(unclaimed_layer(scenario, layer, finder))
    return unclaimed
