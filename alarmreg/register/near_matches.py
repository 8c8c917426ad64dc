"""The site's near matches, and an approver's answers to them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils import timezone

from alarmreg.common.errors import ConflictError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import AuditEvent, log_all, write_transaction
from alarmreg.core.models import Site
from alarmreg.core.signals import site_changed
from alarmreg.names import fold
from alarmreg.register.models import MatchDecision, SeenTag
from alarmreg.register.tag_matching import MatchStatus, sources_of_tags

STATUS_ORDER: list[MatchStatus] = ["open", "confirmed", "rejected"]


@dataclass
class NearMatch:
    """A tag in a file that is nearly a registered tag, with where it was seen and any decision on it."""

    tag: str
    registered_tag: str
    status: MatchStatus
    is_claimed: bool
    seen_in: list[str] = field(default_factory=list)
    decision: MatchDecision | None = None

    @property
    def pattern(self) -> str:
        """How the two tags differ, whatever their numbers: `LAH101` beside `LAH-101` gives `A9 for A-9`."""
        before, registered_tag, after = self.tag.partition(self.registered_tag)
        if registered_tag:
            return f"{before}…{after}"
        return f"{_tag_pattern(self.tag)} for {_tag_pattern(self.registered_tag)}"


def _tag_pattern(tag: str) -> str:
    """The tag with each run of letters as `A` and each number as `9`, keeping leading zeros."""
    letters_as_a = re.sub(r"[^\W\d_]+", "A", tag)
    return re.sub(r"(0*)\d+", r"\g<1>9", letters_as_a)


def near_matches_of(site: Site, *, claimed_only: bool = False) -> list[NearMatch]:
    """The site's near matches: the open ones first, and among them those of claimed alarms."""
    claimed = set(site.claims.filter(retired=False).order_by().values_list("alarm__tag_key", flat=True))
    registered = claimed
    if not claimed_only:
        registered = set(site.alarms.filter(retired=False).order_by().values_list("tag_key", flat=True))
    consoles = site.consoles.in_bulk()

    found: dict[tuple[str, str], NearMatch] = {}
    for sightings in sources_of_tags(site, registered).values():
        for (tag, registered_tag, status), source, console_id in sightings:
            if status == "exact":
                continue
            near = NearMatch(tag, registered_tag, status, is_claimed=registered_tag in claimed)
            place = str(SeenTag.Source(source).label)
            if console_id:
                place = f"{place} of {consoles[console_id]}"
            found.setdefault((tag, registered_tag), near).seen_in.append(place)

    for decision in site.match_decisions.select_related("decided_by"):
        if (decision.tag, decision.registered_tag) in found:
            found[decision.tag, decision.registered_tag].decision = decision
    return sorted(found.values(), key=lambda near: (STATUS_ORDER.index(near.status), not near.is_claimed, near.tag))


def decide(actor: Actor, *, tag: str, registered_tag: str, is_same: bool, reason: str = "") -> int:
    """Confirm or reject one near match, or change an earlier answer. Either can win back a credit."""
    with write_transaction(actor, Ability.APPROVE):
        pair = (fold(tag), fold(registered_tag))
        chosen = []
        for near in near_matches_of(actor.site):
            if (near.tag, near.registered_tag) == pair:
                chosen.append(near)
        if not chosen:
            raise ValidationError({"tag": f"No file has had {tag} as a near match of {registered_tag}."})
        return _save_decisions(actor, chosen, is_same, reason)


def decide_pattern(actor: Actor, *, pattern: str, seen: int, is_same: bool, reason: str = "") -> int:
    """Answer every open near match of one pattern. `seen` is how many the approver took there to be."""
    with write_transaction(actor, Ability.APPROVE):
        chosen = []
        for near in near_matches_of(actor.site):
            if near.status == "open" and near.pattern == pattern:
                chosen.append(near)
        if len(chosen) != seen or not chosen:
            raise ConflictError(f"This pattern has {len(chosen):,} open, not {seen:,}. Nothing was decided.")
        return _save_decisions(actor, chosen, is_same, reason)


def _save_decisions(actor: Actor, chosen: Sequence[NearMatch], is_same: bool, reason: str) -> int:
    if not is_same and not reason.strip():
        raise ValidationError({"reason": "Say why this is another alarm, since its bad news will stop counting."})
    status = "confirmed" if is_same else "rejected"
    answer = {"is_same": is_same, "decided_by": actor.user, "decided_at": timezone.now()}
    events = []
    for near in chosen:
        decision, _ = actor.site.match_decisions.update_or_create(
            tag=near.tag, registered_tag=near.registered_tag, defaults=answer
        )
        events.append(AuditEvent(status, decision, {"status": (near.status, status)}))
    log_all(actor, events, reason=reason)
    cause = f"{actor.user} {status} {pluralize_count(len(chosen), 'name')} among the near matches"
    site_changed.send(MatchDecision, site=actor.site, cause=cause)
    return len(chosen)
