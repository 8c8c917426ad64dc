"""What a change would do to the scenarios, before anybody approves it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from alarmreg.core.models import Record, Revision, Site
from alarmreg.register.models import policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Scenario
from assessments.lopa.risk import ClaimedIpl, Risk, risk_of
from assessments.lopa.selectors import claimed_ipl, claims_by_scenario
from assessments.verdicts.effects import VerdictEffect


class ScenarioEffect(NamedTuple):
    scenario: Scenario
    before: Risk
    after: Risk


def scenario_effects(
    site: Site, effects: Sequence[VerdictEffect], proposed: Sequence[tuple[Record, Revision]] = ()
) -> list[ScenarioEffect]:
    """The scenarios whose supported frequency or status would change."""
    policy = policy_of(site)
    revisions: dict[int, Any] = {}
    for record, revision in proposed:
        if isinstance(record, Scenario):
            revisions[record.pk] = revision
    ids = set(revisions) | {effect.claim.scenario_id for effect in effects}
    current_claims = claims_by_scenario(site, policy, ids)
    changed = []
    for scenario in site.scenarios.filter(pk__in=ids, retired=False).select_related("approved", "latest"):
        own_effects = [effect for effect in effects if effect.claim.scenario_id == scenario.pk]
        claims_before, claims_after = _claims_before_and_after(current_claims[scenario.pk], own_effects, policy)
        is_approved = bool(scenario.approved_id)
        before = risk_of(scenario.of_record, claims_before, policy, is_approved=is_approved)
        revision_after = revisions.get(scenario.pk, scenario.of_record)
        after = risk_of(revision_after, claims_after, policy, is_approved=is_approved or scenario.pk in revisions)
        if before.headline != after.headline:
            changed.append(ScenarioEffect(scenario, before, after))
    return changed


def _claims_before_and_after(
    claims: Sequence[ClaimedIpl], effects: Sequence[VerdictEffect], policy: Policy
) -> tuple[list[ClaimedIpl], list[ClaimedIpl]]:
    """One scenario's claims, without the change and with it."""
    affected = {effect.claim.pk for effect in effects}
    once_credited = {claim.id for claim in claims if claim.was_credited}
    bypasses = {claim.id: claim.bypass for claim in claims}
    before = [claim for claim in claims if claim.id not in affected]
    after = list(before)
    for effect in effects:
        was_credited = effect.claim.pk in once_credited or effect.before.outcome == "credited"
        bypass = bypasses.get(effect.claim.pk, "")
        ipl = claimed_ipl(effect.claim, effect.before, policy)
        before.append(ipl._replace(was_credited=was_credited, bypass=bypass))
        if effect.after:
            ipl = claimed_ipl(effect.claim, effect.after, policy)
            after.append(ipl._replace(was_credited=was_credited, bypass=bypass))
    return before, after
