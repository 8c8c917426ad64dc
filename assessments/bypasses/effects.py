"""What a bypass permit does to the scenarios that take credit for its alarm."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from alarmreg.common.formatting import pluralize_count
from alarmreg.permits.models import Permit, State
from alarmreg.permits.selectors import open_permits
from alarmreg.register.models import policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Scenario
from assessments.lopa.risk import ClaimedIpl, Risk, risk_of
from assessments.lopa.selectors import claims_by_scenario


class ScenarioMargin(NamedTuple):
    """One scenario's risk with no permit, with this one, and with the others of the same time as well."""

    scenario: Scenario
    without_permits: Risk
    with_this_permit: Risk
    with_all_permits: Risk

    @property
    def loses_its_margin(self) -> bool:
        return self.without_permits.status == "tolerable" and self.with_all_permits.status != "tolerable"


class PermitEffects(NamedTuple):
    margins: list[ScenarioMargin]
    concurrent: list[Permit]  # the site's other approved permits that share some of its time

    @property
    def is_acceptable(self) -> bool:
        return all(margin.with_all_permits.status == "tolerable" for margin in self.margins)

    @property
    def headline(self) -> str:
        if not self.margins:
            return "No scenario takes credit for this alarm."
        if self.is_acceptable:
            return "Every scenario that takes credit for this alarm stays tolerable without it."
        statuses = [margin.with_all_permits.status for margin in self.margins]
        losing = sum(margin.loses_its_margin for margin in self.margins)
        unknown = statuses.count("unknown")
        intolerable_already = len(statuses) - statuses.count("tolerable") - unknown - losing
        findings = [
            (losing, "would no longer be tolerable without this alarm"),
            (intolerable_already, "would not be tolerable, with this permit or without it"),
            (unknown, "cannot be judged, for want of a frequency or an approval"),
        ]
        sentences = []
        for count, finding in findings:
            if count:
                sentences.append(f"{pluralize_count(count, 'scenario')} {finding}.")
        return " ".join(sentences)


def effects_of(permit: Permit) -> PermitEffects:
    """The effects of a permit, by today's verdicts."""
    site = permit.site
    policy = policy_of(site)
    concurrent = _concurrent_permits(permit)
    own_claims = site.claims.filter(alarm=permit.alarm, retired=False)
    scenarios = site.scenarios.filter(pk__in=own_claims.values("scenario"), retired=False)
    scenarios = scenarios.select_related("approved", "latest")
    claims = claims_by_scenario(site, policy, (scenario.pk for scenario in scenarios))

    alone = {permit.alarm_id: _layer_note(permit)}
    together = {other.alarm_id: _layer_note(other) for other in concurrent}
    margins = []
    for scenario in scenarios:
        risks = []
        for bypasses in ({}, alone, together | alone):
            risks.append(_risk_under(bypasses, scenario, claims[scenario.pk], policy))
        margins.append(ScenarioMargin(scenario, *risks))
    margins.sort(key=lambda margin: margin.with_all_permits.status == "tolerable")
    return PermitEffects(margins, concurrent)


def _layer_note(permit: Permit) -> str:
    return f"Bypass permit {permit.number} takes it out of service."


def _concurrent_permits(permit: Permit) -> list[Permit]:
    """The open permits of other alarms that overlap it. One that is overrun has no known end."""
    now = timezone.now()
    others = open_permits(permit.site, now).exclude(alarm=permit.alarm).filter(start__lt=permit.end)
    others = others.filter(Q(end__gt=permit.start) | Q(end__lte=now)).order_by("number")
    return [other for other in others if other.state != State.EXTENDED]


def _risk_under(bypasses: Mapping[int, str], scenario: Scenario, claims: Sequence[ClaimedIpl], policy: Policy) -> Risk:
    """The risk if just these alarms were bypassed. Each is given by its id, with the note for its layer."""
    supposed = []
    for claim in claims:
        supposed.append(claim._replace(bypass=bypasses.get(claim.alarm_id, "")))
    return risk_of(scenario.of_record, supposed, policy, is_approved=bool(scenario.approved_id))
