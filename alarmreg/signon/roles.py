"""Roles that follow a person's groups. A role that an admin gave by hand is never touched."""

from collections.abc import Collection

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from alarmreg.core.access import Actor
from alarmreg.core.audit import assign_fields, lock_site, log
from alarmreg.core.models import Membership, Site
from alarmreg.core.services.members import end_membership
from alarmreg.settings.sign_on import EVERY_SITE, ROLE_NAMES, GroupRule


def rules_for(groups: Collection[str]) -> dict[Site, GroupRule]:
    """For each site on which these groups give a role, the rule that gives the most rights."""
    rules = [rule for rule in settings.OIDC_GROUP_RULES if rule.group in groups]
    strongest = {}
    for site in Site.objects.all():
        if on_site := [rule for rule in rules if rule.site in (site.slug, EVERY_SITE)]:
            strongest[site] = max(on_site, key=lambda rule: ROLE_NAMES.index(rule.role))
    return strongest


def follow_groups(user: User, groups: Collection[str]) -> None:
    rules = rules_for(groups)
    for site in Site.objects.order_by("pk"):
        rule = rules.get(site)
        if _is_out_of_step(site, user, rule):  # seldom, so a login does not wait behind a site's import
            with transaction.atomic():
                lock_site(site)
                if _is_out_of_step(site, user, rule):
                    _apply(site, user, rule)


def _is_out_of_step(site: Site, user: User, rule: GroupRule | None) -> bool:
    membership = site.memberships.filter(user=user).first()
    if membership is None:
        return rule is not None
    return membership.from_groups and (rule is None or rule.role != membership.role)


def _apply(site: Site, user: User, rule: GroupRule | None) -> None:
    membership = site.memberships.filter(user=user).first() or Membership(site=site, user=user, from_groups=True)
    if rule is None:
        reason = "At sign-on: in no group that has a role on this site"
        end_membership(Actor(site, user, membership.role), membership, reason=reason)
        return
    changes = assign_fields(membership, {"role": rule.role})
    membership.save()
    reason = f"At sign-on: in the group {rule.group}"
    log(Actor(site, user, rule.role), "set the role of", membership, changes, reason=reason)
