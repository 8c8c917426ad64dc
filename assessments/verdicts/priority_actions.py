"""The few actions that restore the most risk reduction across a site."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from django.core.cache import cache
from django.db.models import Count, Max

from alarmreg.core.models import Site
from alarmreg.safety.questions import GATES
from assessments.verdicts.judge.rules import RULES
from assessments.verdicts.models import Standing, StandingQuerySet, engine_digest
from assessments.verdicts.obstacles import (
    BAND,
    CONSOLE_LOAD,
    MISSING_INPUTS,
    OPEN_QUESTIONS,
    RESPONSE,
    LostCredit,
    Obstacle,
)

TITLES = {
    CONSOLE_LOAD: "Bring {console} within its alarm targets",
    "performance_measured": "Import a recent journal of {console}",
    "rationalized": "Finish rationalizing {console}",
    "approved": "Have the drafts approved",
    "documented": "Write down the cause, consequence and response",
    "proof_test": "Proof test, and record the result",
    "in_service": "Put alarms back in service",
    "availability": "Keep alarms available when they are needed",
    "suppression_design": "Correct the suppression design",
    "dcs_match": "Make the DCS match the approved settings",
    "credible": "Cure claimed alarms that are a nuisance",
    "fits_scenario": "Make the claim agree with its scenario",
    "fits_limits": "Make the claim agree with the operating limits",
    "single_alarm": "Credit one alarm in each scenario",
    "bpcs_layers": "Take fewer layers from the control system",
    "drills": "Retrain the operators, and pass a new drill plan",
    OPEN_QUESTIONS: "Answer the remaining questions",
    MISSING_INPUTS: "Enter the missing times and hardware PFDs",
    RESPONSE: "Give the operator more time, or improve the layer",
    BAND: "Make the alarm safety-related, or claim less",
}


class PriorityAction(NamedTuple):
    """One obstacle, with the claims that wait for its removal."""

    obstacle: Obstacle
    claim_ids: list[int]  # the one that has lost most comes first
    scenario_ids: set[int]
    restored_ids: list[int]  # those that need nothing else, once the actions before this one are done too
    orders_of_magnitude: float  # this action's share of what they have lost

    @property
    def title(self) -> str:
        reason = self.obstacle.reason
        if reason in TITLES:
            return TITLES[reason].format(console=self.obstacle.console)
        if reason in GATES:
            return GATES[reason].action.rstrip(".")
        titles = {rule.id: rule.title for rule in RULES}
        return f"Meet the check “{titles.get(reason, reason)}”"


def priority_actions(site: Site) -> list[PriorityAction]:
    """Every action, in order. It is cached until a claim is judged again."""
    standings = Standing.objects.of(site).filter(engine=engine_digest(), lost_credit__isnull=False).order_by()
    version = standings.aggregate(Count("pk"), Max("judged_at"))
    if not version["pk__count"]:
        return []
    key = f"priority-actions:{site.pk}"
    cached_version, actions = cache.get(key, (None, []))
    if cached_version != version:
        actions = _read_and_rank(standings)
        cache.set(key, (version, actions))
    return list(actions)


def _read_and_rank(standings: StandingQuerySet) -> list[PriorityAction]:
    losses = {}
    scenario_of = {}
    for claim_id, scenario_id, stored in standings.values_list("pk", "claim__scenario", "lost_credit"):
        losses[claim_id] = LostCredit.model_validate(stored)
        scenario_of[claim_id] = scenario_id
    return rank(losses, scenario_of)


def rank(losses: Mapping[int, LostCredit], scenario_of: Mapping[int, int]) -> list[PriorityAction]:
    """The actions, each chosen as the one that restores most once those before it are done.

    A credit comes back only when all of its obstacles are gone, so what it has lost is shared equally among those that
    are left.
    """
    waiting: dict[Obstacle, list[int]] = defaultdict(list)
    shares: dict[Obstacle, float] = defaultdict(float)
    obstacles_left: Counter[int] = Counter()
    for claim_id in sorted(losses, key=lambda pk: (-losses[pk].orders_of_magnitude, pk)):
        loss = losses[claim_id]
        obstacles_left[claim_id] = len(loss.obstacles)
        for obstacle in loss.obstacles:
            waiting[obstacle].append(claim_id)
            shares[obstacle] += loss.orders_of_magnitude / len(loss.obstacles)

    actions = []
    while shares:
        best = min(shares, key=lambda obstacle: (-round(shares[obstacle], 9), obstacle.key))
        share = shares.pop(best)
        restored = []
        for claim_id in waiting[best]:
            obstacles_left[claim_id] -= 1
            if obstacles_left[claim_id]:
                _share_again(losses[claim_id], obstacles_left[claim_id], shares)
            else:
                restored.append(claim_id)
        scenario_ids = {scenario_of[claim_id] for claim_id in waiting[best]}
        actions.append(PriorityAction(best, waiting[best], scenario_ids, restored, share))
    return actions


def _share_again(loss: LostCredit, left: int, shares: dict[Obstacle, float]) -> None:
    """Raise the shares of a claim's remaining obstacles, now that it has one fewer."""
    rise = loss.orders_of_magnitude * (1 / left - 1 / (left + 1))
    for obstacle in loss.obstacles:
        if obstacle in shares:
            shares[obstacle] += rise


def claims_waiting_for(site: Site, key: str) -> list[int]:
    for action in priority_actions(site):
        if action.obstacle.key == key:
            return action.claim_ids
    return []
