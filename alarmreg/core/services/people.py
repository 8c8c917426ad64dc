"""Writes to roles and tokens."""

import hashlib
import secrets
from datetime import timedelta

from axes.utils import reset as end_lockout
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign, log, writing
from alarmreg.core.models import Membership, Role, Scope, Token
from alarmreg.errors import InputError

TOKEN_DAYS = 365
MAX_TOKEN_DAYS = 3650
SCOPE_NEEDS: dict[str, Ability] = {Scope.READ: Ability.READ, Scope.INGEST: Ability.INGEST, Scope.WRITE: Ability.EDIT}


def set_role(actor: Actor, *, username: str, role: str, password: str = "", email: str = "") -> Membership:
    """Give a user a role on the site. A new user needs a password."""
    with writing(actor, Ability.ADMINISTER):
        user = User.objects.filter(username=username).first()
        if user and password:
            raise ValidationError({"password": f"{username} already has a login. Leave the password blank."})
        if user == actor.user and role != actor.role and not actor.user.is_superuser:
            raise ValidationError({"username": "Ask another admin to change your own role."})
        user = user or _create_user(username, password)
        membership = actor.site.memberships.filter(user=user).first() or Membership(site=actor.site, user=user)
        if changes := assign(membership, {"role": role, "email": email or membership.email}):
            membership.save()
            log(actor, "set the role of", membership, changes)
        return membership


def _create_user(username: str, password: str) -> User:
    user = User(username=username)
    if not password:
        raise ValidationError({"password": f"There is no user {username}. Give a password to make one."})
    if namesake := User.objects.filter(username__iexact=username).first():
        raise ValidationError({"username": f"There is a user {namesake}. The audit trail must tell the two apart."})
    _give_password(user, password)
    user.full_clean()
    user.save()
    return user


def set_password(actor: Actor, membership: Membership, *, password: str) -> None:
    """For a member who has lost theirs. It ends their logins, since each is tied to the old password."""
    with writing(actor, Ability.ADMINISTER):
        user = membership.user
        if user == actor.user:
            raise InputError("Change your own password under Your password, which asks for the present one.")
        if _has_rights_beyond(user, actor):
            raise PermissionDenied(f"{user} has rights beyond your sites. Ask whoever runs this installation.")
        _give_password(user, password)
        user.save(update_fields=["password"])
        end_lockout(username=user.username)
        log(actor, "set the password of", membership)


def _has_rights_beyond(user: User, actor: Actor) -> bool:
    """Whoever sets a password can log in with it, and must gain nothing by that."""
    if actor.token:
        return user.is_superuser or user.memberships.exclude(site=actor.site).exists()
    if actor.user.is_superuser:
        return False
    administered = actor.user.memberships.filter(role=Role.ADMIN).values("site")
    return user.is_superuser or user.memberships.exclude(site__in=administered).exists()


def _give_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
    user.set_password(password)


def remove_member(actor: Actor, membership: Membership) -> None:
    """Their tokens are revoked too, or these would work again if the user ever came back."""
    with writing(actor, Ability.ADMINISTER):
        if membership.user == actor.user:
            raise InputError("Ask another admin to remove you.")
        log(actor, "removed", membership, {"role": (membership.role, None)})
        for token in actor.site.tokens.filter(user=membership.user, revoked_at=None):
            revoke_token(actor, token)
        membership.delete()


def create_token(actor: Actor, *, scope: str, name: str = "", days: int = TOKEN_DAYS) -> tuple[Token, str]:
    """A token for the actor's own use, and its secret, which cannot be seen again."""
    if actor.token:
        actor.require(Ability.EDIT)
    if not 1 <= days <= MAX_TOKEN_DAYS:
        raise ValidationError({"days": f"A token lasts from 1 to {MAX_TOKEN_DAYS} days."})
    expires_at = timezone.now() + timedelta(days=days)
    if actor.token:  # or a leaked token could renew itself for ever
        expires_at = min(expires_at, actor.token.expires_at)
    secret = f"ar_{secrets.token_urlsafe(32)}"
    with writing(actor, SCOPE_NEEDS[scope]):
        token = Token(site=actor.site, user=actor.user, prefix=secret[:9], digest=_digest(secret))
        changes = assign(token, {"scope": scope, "name": name, "expires_at": expires_at})
        token.save()
        log(actor, "created", token, changes)
    return token, secret


def revoke_token(actor: Actor, token: Token) -> None:
    if actor.token and actor.token != token and actor.token.scope != Scope.WRITE:
        raise PermissionDenied("Only a write token may revoke another token.")
    with writing(actor, Ability.READ if token.user == actor.user else Ability.ADMINISTER):
        if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
            log(actor, "revoked", token)


def tokens_of(actor: Actor) -> QuerySet[Token]:
    """An admin sees everyone's tokens; others see their own."""
    tokens = actor.site.tokens.select_related("user")
    return tokens if actor.can(Ability.ADMINISTER) else tokens.filter(user=actor.user)


def find_token(secret: str) -> Token | None:
    return Token.objects.select_related("user").filter(digest=_digest(secret)).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
