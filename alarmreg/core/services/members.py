"""Who has which role on a site."""

from axes.utils import reset as end_lockout
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.core.models import Membership, Role
from alarmreg.core.services.tokens import revoke_token


def set_role(actor: Actor, *, username: str, role: str, password: str = "", email: str = "") -> Membership:
    """Give a user a role on the site. A new user needs a password."""
    with write_transaction(actor, Ability.ADMINISTER):
        user = User.objects.filter(username=username).first()
        if user and password:
            raise ValidationError({"password": f"{username} already has a login. Leave the password blank."})
        if user == actor.user and role != actor.role and not actor.user.is_superuser:
            raise ValidationError({"username": "Ask another admin to change your own role."})
        user = user or _create_user(username, password)
        membership = actor.site.memberships.filter(user=user).first() or Membership(site=actor.site, user=user)
        from_groups = membership.from_groups and role == membership.role  # a role that is set by hand stays
        values = {"role": role, "email": email or membership.email, "from_groups": from_groups}
        if changes := assign_fields(membership, values):
            membership.save()
            log(actor, "set the role of", membership, changes)
        return membership


def _create_user(username: str, password: str) -> User:
    user = User(username=username)
    if not password:
        raise ValidationError({"password": f"There is no user {username}. Give a password to make one."})
    if namesake := User.objects.filter(username__iexact=username).first():
        raise ValidationError({"username": f"There is a user {namesake}. The audit trail must tell the two apart."})
    _validate_and_set_password(user, password)
    user.full_clean()
    user.save()
    return user


def set_password(actor: Actor, membership: Membership, *, password: str) -> None:
    """Set a password for a member who has lost theirs. It ends their logins, since each is tied to the old one."""
    with write_transaction(actor, Ability.ADMINISTER):
        user = membership.user
        if user == actor.user:
            raise InputError("Change your own under Password, beside Log out, which asks for the present one.")
        if _has_rights_beyond(user, actor):
            raise PermissionDenied(f"{user} has rights beyond your sites. Ask whoever runs this installation.")
        _validate_and_set_password(user, password)
        user.save(update_fields=["password"])
        end_lockout(username=user.username)
        log(actor, "set the password of", membership)


def _has_rights_beyond(user: User, actor: Actor) -> bool:
    """Whether the user can do anything that the actor cannot.

    Whoever sets a password can log in with it, and must gain nothing by that.
    """
    if actor.token:
        return user.is_superuser or user.memberships.exclude(site=actor.site).exists()
    if actor.user.is_superuser:
        return False
    administered = actor.user.memberships.filter(role=Role.ADMIN).values("site")
    return user.is_superuser or user.memberships.exclude(site__in=administered).exists()


def _validate_and_set_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
    user.set_password(password)


def remove_member(actor: Actor, membership: Membership) -> None:
    with write_transaction(actor, Ability.ADMINISTER):
        if membership.user == actor.user:
            raise InputError("Ask another admin to remove you.")
        end_membership(actor, membership)


def end_membership(actor: Actor, membership: Membership, *, reason: str = "") -> None:
    """Remove a member while the site is locked. Their tokens are revoked, or they would work again if the user came back."""
    log(actor, "removed", membership, {"role": (membership.role, None)}, reason=reason)
    for token in actor.site.tokens.filter(user=membership.user, revoked_at=None):
        revoke_token(actor, token)
    membership.delete()
