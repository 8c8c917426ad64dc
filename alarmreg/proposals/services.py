"""The only ways in which a ruling, a philosophy or a component comes into force.

`apply_without_second_approver` and `submit` belong inside the `write_transaction` in which their change was validated.
"""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from alarmreg.common.errors import ConflictError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.models import Site
from alarmreg.proposals.changes import M, ProposedChange, change_of
from alarmreg.proposals.models import Proposal

OWN_PROPOSAL = "You proposed this, so another approver must decide on it."


def apply_without_second_approver(actor: Actor, change: ProposedChange[M]) -> M:
    """Put a change in force on one approver's word, unless the site asks for two."""
    if _needs_second_approver(change):
        raise PermissionDenied(f"This site asks for a second approver, so the {change.kind} must be proposed.")
    return change.save(actor)


def submit(actor: Actor, change: ProposedChange[M]) -> M | Proposal:
    """Put a change in force, or propose it if the site asks for a second approver."""
    if _needs_second_approver(change):
        return _propose(actor, change)
    return change.save(actor)


def accept(actor: Actor, proposal: Proposal, *, comment: str = "") -> Proposal:
    with write_transaction(actor, Ability.APPROVE):
        proposal = _reload_if_waiting(actor, proposal)
        if proposal.author == actor.user:
            raise PermissionDenied(OWN_PROPOSAL)
        result = change_of(proposal).save(actor)
        log(actor, "accepted", proposal, reason=comment)
        return _record_decision(actor, proposal, Proposal.Status.ACCEPTED, comment, result_id=result.pk)


def reject(actor: Actor, proposal: Proposal, *, comment: str = "") -> Proposal:
    with write_transaction(actor, Ability.APPROVE):
        proposal = _reload_if_waiting(actor, proposal)
        if proposal.author == actor.user:
            raise PermissionDenied(f"{OWN_PROPOSAL} You can withdraw it.")
        if not comment.strip():
            raise ValidationError({"comment": "Say why the proposal is rejected."})
        log(actor, "rejected", proposal, reason=comment)
        return _record_decision(actor, proposal, Proposal.Status.REJECTED, comment)


def withdraw(actor: Actor, proposal: Proposal, *, comment: str = "") -> Proposal:
    with write_transaction(actor, Ability.APPROVE):
        proposal = _reload_if_waiting(actor, proposal)
        if proposal.author != actor.user:
            raise PermissionDenied(f"Only {proposal.author}, who proposed this, may withdraw it. You can reject it.")
        log(actor, "withdrew", proposal, reason=comment)
        return _record_decision(actor, proposal, Proposal.Status.WITHDRAWN, comment)


DECISIONS = {"accept": accept, "reject": reject, "withdraw": withdraw}


def _needs_second_approver(change: ProposedChange[Any]) -> bool:
    # The setting is read afresh, since the actor's copy of the site is older than the lock.
    is_asked = Site.objects.filter(pk=change.site.pk, second_approver=True).exists()
    return is_asked and not change.changes_nothing()


def _propose(actor: Actor, change: ProposedChange[Any]) -> Proposal:
    if not change.reason.strip():
        raise ValidationError({"reason": "Say why, for the second approver."})
    proposal = Proposal(
        site=actor.site,
        kind=change.kind,
        subject=change.subject(),
        content=change.content(),
        basis=change.basis(),
        differences=change.changed_values(),
        reason=change.reason,
        author=actor.user,
    )
    if earlier := _waiting_duplicate(proposal):
        return earlier
    proposal.save()
    changes = {value.label: (value.old, value.new) for value in proposal.changed_values}
    log(actor, "made", proposal, changes, reason=proposal.reason)
    return proposal


def _waiting_duplicate(proposal: Proposal) -> Proposal | None:
    """The same request, if its author has sent it before, as by a retry or a second click."""
    own = proposal.site.proposals.filter(status=Proposal.Status.WAITING, kind=proposal.kind, author=proposal.author)
    for earlier in own.filter(reason=proposal.reason):
        if earlier.content == proposal.content and earlier.basis == proposal.basis:
            return earlier
    return None


def _reload_if_waiting(actor: Actor, proposal: Proposal) -> Proposal:
    stored = actor.site.proposals.get(pk=proposal.pk)
    if not stored.is_waiting:
        raise ConflictError(f"This proposal was already {stored.status} by {stored.decided_by}.")
    return stored


def _record_decision(
    actor: Actor, proposal: Proposal, status: str, comment: str, result_id: int | None = None
) -> Proposal:
    actor.site.proposals.filter(pk=proposal.pk).update(
        status=status, decided_by=actor.user, decided_at=timezone.now(), comment=comment, result_id=result_id
    )
    proposal.refresh_from_db()
    return proposal
