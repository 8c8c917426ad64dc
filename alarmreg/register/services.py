"""Creating alarms and changing the philosophy. Revising and approving are in `core.services`."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.models import Site
from alarmreg.core.services.revisions import prepare_revision, write_revisions
from alarmreg.names import AlarmKey, alarm_key
from alarmreg.proposals.models import Proposal
from alarmreg.proposals.services import apply_without_second_approver, submit
from alarmreg.register.models import Alarm, Philosophy, policy_of
from alarmreg.register.philosophy_change import PhilosophyChange
from alarmreg.register.policy import Policy


def new_alarm(site: Site, tag: str, condition: str) -> Alarm:
    """An alarm that is checked but not saved."""
    # The stored key uses only the built-in spellings, since a site's own aliases can change.
    key = alarm_key(tag, condition)
    alarm = Alarm(site=site, tag=tag.strip(), condition=condition.strip(), tag_key=key.tag, condition_key=key.condition)
    alarm.clean_fields(exclude={"site", "latest", "approved", "tag_key", "condition_key"})
    return alarm


def find_alarm(site: Site, key: AlarmKey, policy: Policy) -> Alarm | None:
    for alarm in site.alarms.filter(tag_key=key.tag):
        if policy.key(alarm.tag, alarm.condition) == key:
            return alarm
    return None


def create_alarm(actor: Actor, *, tag: str, condition: str = "", values: Mapping[str, Any], reason: str = "") -> Alarm:
    with write_transaction(actor, Ability.EDIT):
        policy = policy_of(actor.site)
        if existing := find_alarm(actor.site, policy.key(tag, condition), policy):
            raise ValidationError({"tag": f"{existing} is already in the register."})
        alarm = new_alarm(actor.site, tag, condition)
        write_revisions(actor, [prepare_revision(alarm, values)], reason=reason)
        return alarm


def adopt_philosophy(actor: Actor, *, content: Mapping[str, Any], seen: int, reason: str) -> Philosophy:
    """Put a new version in force, unless nothing differs. A site that asks for a second approver refuses it."""
    with write_transaction(actor, Ability.APPROVE):
        return apply_without_second_approver(actor, PhilosophyChange(actor.site, actor.user, content, seen, reason))


def submit_philosophy(actor: Actor, *, content: Mapping[str, Any], seen: int, reason: str) -> Philosophy | Proposal:
    """Adopt a new version, or propose it if the site asks for a second approver."""
    with write_transaction(actor, Ability.APPROVE):
        return submit(actor, PhilosophyChange(actor.site, actor.user, content, seen, reason))
