"""Writes to the register that are its own. Revising and approving are in `core.services`."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, writing
from alarmreg.core.models import Site
from alarmreg.core.schemas import changes_between, validated
from alarmreg.core.services.revisions import propose, write
from alarmreg.core.signals import site_changed
from alarmreg.errors import ConflictError
from alarmreg.names import AlarmKey, alarm_key
from alarmreg.register.models import Alarm, Philosophy, policy_of
from alarmreg.register.policy import Policy


def new_alarm(site: Site, tag: str, condition: str) -> Alarm:
    """An alarm that is checked but not saved."""
    # The stored key uses only the built-in spellings, since a site's own aliases can change.
    key = alarm_key(tag, condition)
    alarm = Alarm(site=site, tag=tag.strip(), condition=condition.strip(), tag_key=key.tag, condition_key=key.condition)
    alarm.clean_fields(exclude={"site", "latest", "approved", "tag_key", "condition_key"})
    return alarm


def find_alarm(site: Site, key: AlarmKey, policy: Policy) -> Alarm | None:
    same_tag = site.alarms.filter(tag_key=key.tag)
    return next((alarm for alarm in same_tag if policy.key(alarm.tag, alarm.condition) == key), None)


def create_alarm(actor: Actor, *, tag: str, condition: str = "", values: Mapping[str, Any], reason: str = "") -> Alarm:
    with writing(actor, Ability.EDIT):
        policy = policy_of(actor.site)
        if existing := find_alarm(actor.site, policy.key(tag, condition), policy):
            raise ValidationError({"tag": f"{existing} is already in the register."})
        alarm = new_alarm(actor.site, tag, condition)
        write(actor, [propose(alarm, values)], reason=reason)
        return alarm


def checked_policy(site: Site, content: Mapping[str, Any], seen: int) -> Policy:
    """The content of the version after `seen`. What it leaves out takes its default."""
    policy, current = validated(Policy, content), site.philosophies.first()
    if current and current.version != seen:
        raise ConflictError(f"{current.author} has since adopted {current}; you saw version {seen}.")
    _check_no_alarms_merge(site, policy)
    return policy


def adopt_philosophy(actor: Actor, *, content: Mapping[str, Any], seen: int, reason: str) -> Philosophy:
    """Put a new version in force, unless nothing differs."""
    with writing(actor, Ability.APPROVE):
        policy, current = checked_policy(actor.site, content, seen), actor.site.philosophies.first()
        if not reason.strip():
            raise ValidationError({"reason": "Say why the philosophy changes."})
        if current and current.policy == policy:
            return current
        stored = policy.model_dump(mode="json")
        philosophy = actor.site.philosophies.create(version=seen + 1, content=stored, author=actor.user, reason=reason)
        log(actor, "adopted", philosophy, changes_between(current.content, stored) if current else {}, reason=reason)
        site_changed.send(Philosophy, site=actor.site, cause=f"{actor.user} adopted {philosophy}")
        return philosophy


def _check_no_alarms_merge(site: Site, policy: Policy) -> None:
    if not policy.condition_aliases:
        return
    conditions: dict[AlarmKey, str] = {}
    for tag, condition in site.alarms.values_list("tag", "condition"):
        other = conditions.setdefault(policy.key(tag, condition), condition)
        if other != condition:
            raise ValidationError(
                {"condition_aliases": f"These would make one alarm of {tag} {other} and {condition}."}
            )
