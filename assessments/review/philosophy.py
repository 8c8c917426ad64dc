"""What a new version of the philosophy would change, before it takes effect."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from alarmreg.core.access import Actor
from alarmreg.register.differences import Difference
from alarmreg.register.philosophy_change import changed_settings, checked_policy
from alarmreg.register.philosophy_impact import PhilosophyImpact, impact_of
from assessments.review.batches import ApprovalEffects, approval_effects


@dataclass(frozen=True)
class PhilosophyPreview:
    settings: list[Difference]
    impact: PhilosophyImpact
    consequences: ApprovalEffects


def preview_philosophy(actor: Actor, *, content: Mapping[str, Any], seen: int) -> PhilosophyPreview:
    """What adopting this philosophy would change. It refuses whatever adopting would, and saves nothing."""
    site = actor.site
    old = site.philosophies.latest().policy
    new = checked_policy(site, content, seen)
    return PhilosophyPreview(changed_settings(old, new), impact_of(site, old, new), approval_effects(site, policy=new))
