"""What a new version of the philosophy would change, before it takes effect."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from alarmreg.core.access import Actor
from alarmreg.core.schemas import changes_between
from alarmreg.display import as_text
from alarmreg.register.differences import Difference
from alarmreg.register.impact import Impact, impact_of
from alarmreg.register.policy import Policy
from alarmreg.register.services import checked_policy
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


def changed_settings(old: Policy, new: Policy) -> list[Difference]:
    changes = changes_between(_titled(old), _titled(new))
    titles = {name: name.replace(" ›.", " › ") for name in changes}
    return [Difference(titles[name], titles[name], as_text(was), as_text(now)) for name, (was, now) in changes.items()]


def _titled(settings: Any) -> dict[str, Any]:
    """Settings under the titles that the form gives them. A table's rows go by their names, or else their places."""
    titled: dict[str, Any] = {}
    for name, field in type(settings).model_fields.items():
        value, title = getattr(settings, name), field.title or name
        if hasattr(value, "model_dump"):
            titled[f"{title} ›"] = _titled(value)
        elif isinstance(value, tuple) and value and hasattr(value[0], "model_dump"):
            rows = {getattr(row, "name", f"row {at}"): _titled(row) for at, row in enumerate(value, 1)}
            titled[f"{title} ›"] = {
                f"{row} ›": {k: v for k, v in own.items() if k != "Name"} for row, own in rows.items()
            }
            titled[title] = list(rows)
        else:
            titled[title] = as_text(value) or None
    return titled
