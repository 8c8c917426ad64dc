"""Which user a person is. Two-person approval rests on each person having one user, and each user one person."""

import re
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from alarmreg.core.access import Actor, role_on, sites_of
from alarmreg.core.audit import Changes, lock_site, log
from alarmreg.core.models import Record, Site
from alarmreg.core.services.approval import pending_revisions
from alarmreg.permits.models import Permit, State
from alarmreg.proposals.models import Proposal
from alarmreg.signon.models import Identity
from alarmreg.signon.person import Person, SignOnError
from alarmreg.signon.roles import follow_groups, rules_for

MAX_USERNAME_LENGTH = 150


def linked_user(person: Person) -> User | None:
    return User.objects.filter(identity__issuer=person.issuer, identity__subject=person.subject).first()


def admit(person: Person) -> User | None:
    """The person's user, with roles that follow their groups, or None if this is their first sign-on."""
    user = linked_user(person)
    if user and not user.is_active:
        raise SignOnError(f"Your user {user} is deactivated. Ask whoever runs this installation.")
    if user:
        follow_groups(user, person.groups)  # also for someone who is refused, and so loses their roles
        _end_password(user)
    _require_a_mapped_group(person)
    return user


def _end_password(user: User) -> None:
    """A password would outlast the person's place in the company, and share in the roles that their groups give later.

    A superuser keeps theirs, for the day when the provider is down.
    """
    if user.has_usable_password() and not user.is_superuser:
        user.set_unusable_password()
        user.save(update_fields=["password"])


def _require_a_mapped_group(person: Person) -> None:
    if not rules_for(person.groups):
        raise SignOnError(
            f"Your company knows you as {person}, but you are in no group that has a role here. "
            "Ask your IT department to add you to one, and then sign on again."
        )


def why_no_new_user(person: Person) -> str:
    """Why this person cannot have a new user, or blank if they can."""
    if not settings.OIDC_CREATES_USERS:
        return "A sign-on makes no new users here. If you have no login, ask your site's admin for one."
    if _has_lookalike(person):
        return (
            "A user here already has your name or your e-mail address, so no second one is made. "
            "If that is someone else, ask your site's admin for a login under another name, and link that."
        )
    return ""


def _has_lookalike(person: Person) -> bool:
    """Whether a user may be this person. That is a reason to refuse a second user, and never one to join the two."""
    names = {_username(person)}
    for name in filter(None, [person.username, person.email]):
        without_domain = name.partition("@")[0].rpartition("\\")[2]
        names |= {name, without_domain}
    alike = Q()
    for name in names:
        alike |= Q(username__iexact=name)
        if "@" in name:
            alike |= Q(email__iexact=name) | Q(memberships__email__iexact=name)
    return User.objects.filter(alike).exists()


def _username(person: Person) -> str:
    name = User.normalize_username(str(person))
    return re.sub(r"[^\w.@+-]+", "-", name)[:MAX_USERNAME_LENGTH]


def create_user(person: Person) -> User:
    """A user without a password, for someone who has never had a login."""
    _require_a_mapped_group(person)
    if reason := why_no_new_user(person):
        raise SignOnError(reason)
    try:
        with transaction.atomic():
            user = User.objects.create_user(_username(person), person.email)
            _add_identity(user, person, "Made at the first sign-on")
    except IntegrityError:
        raise SignOnError("You have a user already. Sign on again.") from None
    return user


def link(person: Person, user: User) -> None:
    """Make a user this person's. The caller has seen both their sign-on and that user's password.

    If the person had a second user, that one is deactivated.
    """
    _require_a_mapped_group(person)
    duplicate = linked_user(person)
    if duplicate == user:
        return
    with transaction.atomic():
        for site in Site.objects.order_by("pk"):
            lock_site(site)
        if Identity.objects.filter(user=user).exists():
            raise SignOnError(f"{user} is linked to another company account. Ask whoever runs this installation.")
        reason = "Linked with the user's password"
        if duplicate:
            _deactivate(duplicate, in_favour_of=user)
            reason += f", in place of {duplicate}, who is the same person"
        _end_password(user)
        _add_identity(user, person, reason)


def _add_identity(user: User, person: Person, reason: str) -> None:
    identity = Identity.objects.create(user=user, issuer=person.issuer, subject=person.subject)
    follow_groups(user, person.groups)
    changes = {"issuer": (None, person.issuer), "subject": (None, person.subject), "name": (None, str(person))}
    _log_on_each_site(identity, "linked", changes, reason)


def _deactivate(duplicate: User, *, in_favour_of: User) -> None:
    if duplicate.is_superuser:
        raise SignOnError(f"{duplicate} is a superuser, and is not given up this way.")
    if _has_changes_waiting(duplicate):
        raise SignOnError(
            f"{duplicate} has changes that wait for approval, which you could then approve as {in_favour_of}. "
            "Link the two once someone else has approved them, or they are discarded or withdrawn."
        )
    unlink(duplicate, reason=f"Deactivated, since {in_favour_of} is the same person")
    duplicate.is_active = False
    duplicate.save(update_fields=["is_active"])


def _has_changes_waiting(user: User) -> bool:
    """Whether the user wrote a draft, a proposal or a permit that a second person could still approve."""
    for model in Record.__subclasses__():
        written: QuerySet[Any] = model.revision_model()._default_manager.filter(author=user)
        records = list(model._default_manager.filter(pk__in=written.values("record")))
        pending = pending_revisions(records) if records else {}
        for revisions in pending.values():
            if any(revision.author_id == user.pk for revision in revisions):
                return True
    for permit in Permit.objects.filter(requested_by=user, decided_at=None):
        if permit.state_at(timezone.now()) == State.WAITING:
            return True
    return Proposal.objects.filter(author=user, status=Proposal.Status.WAITING).exists()


@transaction.atomic
def unlink(user: User, *, reason: str) -> None:
    """Part a user from their company account. They lose the roles that their groups gave them."""
    identity = Identity.objects.filter(user=user).first()
    if identity is None:
        raise SignOnError(f"{user} is linked to no company account.")
    changes = {"issuer": (identity.issuer, None), "subject": (identity.subject, None)}
    _log_on_each_site(identity, "unlinked", changes, reason)
    follow_groups(user, [])
    identity.delete()


def _log_on_each_site(identity: Identity, action: str, changes: Changes, reason: str) -> None:
    for site in sites_of(identity.user).order_by("pk"):
        lock_site(site)
        actor = Actor(site, identity.user, role_on(site, identity.user) or "")
        log(actor, action, identity, changes, reason=reason)
