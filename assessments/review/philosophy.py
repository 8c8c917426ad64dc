"""What a new version of the philosophy would change, before it takes effect."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from alarmreg.core.access import Actor
from alarmreg.register.differences import Difference
from alarmreg.register.impact import Impact, impact_of
from alarmreg.register.philosophy_change import changed_settings, checked_policy
from assessments.review.batches import Consequences, consequences_of


@dataclass(frozen=True)
class PhilosophyPreview:
    settings: list[Difference]
    impact: Impact
    consequences: Consequences


def preview_philosophy(actor: Actor, *, content: Mapping[str, Any], seen: int) -> PhilosophyPreview:
    """It refuses whatever adopting would refuse, and saves nothing."""
    site = actor.site
    old, new = site.philosophies.latest().policy, checked_policy(site, content, seen)
    return PhilosophyPreview(changed_settings(old, new), impact_of(site, old, new), consequences_of(site, policy=new))
