"""A site's keys to the REST API."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import assign_fields, log, write_transaction
from alarmreg.core.models import Scope, Token

TOKEN_DAYS = 365
MAX_TOKEN_DAYS = 3650
SCOPE_NEEDS: dict[str, Ability] = {Scope.READ: Ability.READ, Scope.INGEST: Ability.INGEST, Scope.WRITE: Ability.EDIT}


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
    with write_transaction(actor, SCOPE_NEEDS[scope]):
        token = Token(site=actor.site, user=actor.user, prefix=secret[:9], digest=_digest(secret))
        changes = assign_fields(token, {"scope": scope, "name": name, "expires_at": expires_at})
        token.save()
        log(actor, "created", token, changes)
    return token, secret


def revoke_token(actor: Actor, token: Token) -> None:
    if actor.token and actor.token != token and actor.token.scope != Scope.WRITE:
        raise PermissionDenied("Only a write token may revoke another token.")
    with write_transaction(actor, Ability.READ if token.user == actor.user else Ability.ADMINISTER):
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
