"""The priority actions as the overview and its REST route show them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from django.urls import reverse

from alarmreg.core.access import Actor
from alarmreg.safety.models import Claim
from assessments.verdicts.obstacles import CONSOLE_CHECKS
from assessments.verdicts.priority_actions import PriorityAction
from assessments.verdicts.templatetags.claim_page import FixLink, links_by_check

MAX_NAMED_CLAIMS = 3
# Apart from a console's, these are the obstacles that one page removes for any number of claims.
SHARED_PAGES = {"approved": ("Go to management of change", "review"), "proof_test": ("See what is due", "evidence-due")}


class ActionRow(NamedTuple):
    action: PriorityAction
    first_claims: list[Claim]
    intolerable_scenarios: int
    claims_url: str
    link: FixLink | None

    @property
    def more_claims(self) -> int:
        return len(self.action.claim_ids) - len(self.first_claims)


def action_rows(actor: Actor, actions: Sequence[PriorityAction], intolerable: Collection[int]) -> list[ActionRow]:
    """`intolerable` has the ids of the scenarios that are not tolerable."""
    named_ids = []
    for action in actions:
        named_ids += action.claim_ids[:MAX_NAMED_CLAIMS]
    related = ("alarm__approved__console", "alarm__latest__console", "scenario", "latest")
    claims = actor.site.claims.select_related(*related).in_bulk(named_ids)

    rows = []
    for action in actions:
        first_claims = [claims[pk] for pk in action.claim_ids[:MAX_NAMED_CLAIMS]]
        claims_url = reverse("claims", args=[actor.site.slug], query={"action": action.obstacle.key})
        link = _link_of(actor, action, first_claims[0])
        if link and not actor.can(link.needs):
            link = None
        rows.append(
            ActionRow(action, first_claims, len(action.scenario_ids.intersection(intolerable)), claims_url, link)
        )
    return rows


def _link_of(actor: Actor, action: PriorityAction, first_claim: Claim) -> FixLink | None:
    """The page on which the work is done, where there is one page for all of it."""
    reason = action.obstacle.reason
    if reason in CONSOLE_CHECKS or len(action.claim_ids) == 1:
        links = links_by_check(first_claim).get(reason)
        return links[0] if links else None
    if reason in SHARED_PAGES:
        label, route = SHARED_PAGES[reason]
        return FixLink(label, reverse(route, args=[actor.site.slug]))
    return None
