"""Who may do what. A token can do what both its scope and its user's role allow."""

from dataclasses import dataclass
from enum import StrEnum

from django.contrib.auth.models import User
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.db.models import QuerySet
from django.http import Http404

from alarmreg.core.models import Membership, Role, Scope, Site, Token


class Ability(StrEnum):
    """Something that a role, or a token's scope, may allow."""

    READ = "read this site"
    INGEST = "import journals"
    EDIT = "edit the register"
    APPROVE = "approve changes"
    ADMINISTER = "administer this site"


ROLE_ABILITIES: dict[str, set[Ability]] = {
    Role.AUDITOR: {Ability.READ},
    Role.FACILITATOR: {Ability.READ, Ability.INGEST, Ability.EDIT},
    Role.APPROVER: {Ability.READ, Ability.INGEST, Ability.EDIT, Ability.APPROVE},
    Role.ADMIN: set(Ability),
}
SCOPE_ABILITIES: dict[str, set[Ability]] = {
    Scope.READ: {Ability.READ},
    Scope.INGEST: {Ability.INGEST},
    Scope.WRITE: set(Ability),
}


@dataclass(frozen=True)
class Actor:
    """A user acting on a site, with their role and any token that they came by."""

    site: Site
    user: User
    role: str
    token: Token | None = None

    def __str__(self) -> str:
        return f"{self.user.username} (token {self.token.prefix})" if self.token else self.user.username

    def can(self, ability: Ability) -> bool:
        in_scope = self.token is None or ability in SCOPE_ABILITIES[self.token.scope]
        return in_scope and ability in ROLE_ABILITIES[self.role]

    def require(self, ability: Ability) -> None:
        if ability not in ROLE_ABILITIES[self.role]:
            raise PermissionDenied(f"The {self.role} role may not {ability}.")
        if self.token and not self.can(ability):
            raise PermissionDenied(f"A token with the {self.token.scope} scope may not {ability}.")


def sites_of(user: User, token: Token | None = None) -> QuerySet[Site]:
    sites = Site.objects.all() if user.is_superuser else Site.objects.filter(memberships__user=user)
    return sites.filter(pk=token.site_id) if token else sites


def readable_sites(user: User, token: Token | None = None) -> QuerySet[Site]:
    """As `sites_of`, but a token that may not read is refused."""
    if token:
        actor_on(token.site.slug, user, token).require(Ability.READ)
    return sites_of(user, token)


def role_on(site: Site, user: User) -> str | None:
    if user.is_superuser:
        return Role.ADMIN
    return Membership.objects.filter(site=site, user=user).values_list("role", flat=True).first()


def actor_on(slug: str, user: User, token: Token | None = None) -> Actor:
    """The user as an actor on this site. A site that is not theirs looks like one that does not exist."""
    actor = _find_actor(slug, user, token) if user.is_active else None
    if actor is None or (token and token.site_id != actor.site.pk):
        raise Http404(f"{user.username} has no site {slug!r}.")
    return actor


def _find_actor(slug: str, user: User, token: Token | None) -> Actor | None:
    """Every request asks this, so the site and the role come in one query."""
    try:
        if user.is_superuser:
            return Actor(Site.objects.get(slug=slug), user, Role.ADMIN, token)
        membership = Membership.objects.select_related("site").get(site__slug=slug, user=user)
    except ObjectDoesNotExist:
        return None
    return Actor(membership.site, user, membership.role, token)
