"""What a change would do to the scenarios, before anybody approves it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from alarmreg.core.models import Record, Revision, Site
from alarmreg.register.models import policy_of
from alarmreg.safety.models import Scenario
from assessments.lopa.risk import Risk, risk_of
from assessments.lopa.selectors import claimed, claims_by_scenario
from assessments.verdicts.effects import VerdictEffect


class ScenarioEffect(NamedTuple):
    scenario: Scenario
    before: Risk
    after: Risk


def scenario_effects(
    site: Site, effects: Sequence[VerdictEffect], proposed: Sequence[tuple[Record, Revision]] = ()
) -> list[ScenarioEffect]:
    """The scenarios whose supported frequency or standing would change."""
    policy = policy_of(site)
    revisions: dict[int, Any] = {record.pk: revision for record, revision in proposed if isinstance(record, Scenario)}
    ids = {*revisions, *(effect.claim.scenario_id for effect in effects)}
    standing = claims_by_scenario(site, policy, ids)
    rows = []
    for scenario in site.scenarios.filter(pk__in=ids, retired=False).select_related("approved", "latest"):
        own = [effect for effect in effects if effect.claim.scenario_id == scenario.pk]
        same = [claim for claim in standing[scenario.pk] if all(claim.id != effect.claim.pk for effect in own)]
        credited = {claim.id for claim in standing[scenario.pk] if claim.was_credited}
        now = []
        then = []
        for effect in own:
            was_credited = effect.claim.pk in credited or effect.before.outcome == "credited"
            now.append(claimed(effect.claim, effect.before, policy)._replace(was_credited=was_credited))
            if effect.after:
                then.append(claimed(effect.claim, effect.after, policy)._replace(was_credited=was_credited))
        before = risk_of(scenario.of_record, [*same, *now], policy, is_approved=bool(scenario.approved_id))
        after = risk_of(
            revisions.get(scenario.pk, scenario.of_record),
            [*same, *then],
            policy,
            is_approved=bool(scenario.approved_id) or scenario.pk in revisions,
        )
        if before.headline != after.headline:
            rows.append(ScenarioEffect(scenario, before, after))
    return rows
