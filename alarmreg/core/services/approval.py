"""Deciding on revisions. Each takes `seen`, so that nobody decides on content that they have not read."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, writing
from alarmreg.core.models import Record, Status
from alarmreg.core.services.revisions import R, announce, as_seen, retire
from alarmreg.display import listed
from alarmreg.errors import ConflictError, InputError

ACTIONS = ("submit", "approve", "reject", "discard", "retire")


def act(actor: Actor, record: R, action: str, *, seen: int, comment: str = "", reference: str = "") -> R:
    """One of ACTIONS, as a button or a route names it."""
    match action:
        case "approve":
            return approve(actor, record, seen=seen, comment=comment, reference=reference)
        case "reject":
            return reject(actor, record, seen=seen, comment=comment, reference=reference)
        case "retire":
            return retire(actor, record, seen=seen, reason=comment)
    return {"submit": submit, "discard": discard}[action](actor, record, seen=seen, comment=comment)


def submit(actor: Actor, record: R, *, seen: int, comment: str = "") -> R:
    """Ask for a review."""
    with writing(actor, Ability.EDIT):
        record = _open(actor, record, seen)
        _check_complete(record)
        _settle(actor, record, "submitted", comment, status=Status.IN_REVIEW)
        return record


def approve(actor: Actor, record: R, *, seen: int, comment: str = "", reference: str = "") -> R:
    with writing(actor, Ability.APPROVE):
        record = _open(actor, record, seen)
        if is_barred(actor, record):
            raise PermissionDenied(f"You wrote part of this change to {record}, so someone else must approve it.")
        _check_complete(record)
        record.retired = record.latest.retires
        _decide(actor, record, Status.RETIRED if record.retired else Status.APPROVED, comment, reference)
        record.approved = record.latest
        record.save(update_fields=["approved", "retired"])
        announce(actor, [record], "approved")
        return record


def reject(actor: Actor, record: R, *, seen: int, comment: str, reference: str = "") -> R:
    if not comment.strip():
        raise ValidationError({"comment": "Say why, so that the author can put it right."})
    with writing(actor, Ability.APPROVE):
        record = _open(actor, record, seen)
        _decide(actor, record, Status.REJECTED, comment, reference)
        return record


def discard(actor: Actor, record: R, *, seen: int, comment: str = "") -> R:
    """Go back to the approved revision. The draft stays in the history."""
    with writing(actor, Ability.EDIT):
        record = as_seen(actor, record, seen)
        if record.approved is None or not record.has_draft:
            raise InputError(f"{record} has no draft on top of an approved revision.")
        status = Status.DISCARDED if record.latest.is_open else record.latest.status
        _settle(actor, record, "discarded the draft of", comment, status=status)
        record.latest = record.approved
        record.save(update_fields=["latest"])
        return record


def is_barred(actor: Actor, record: Record) -> bool:
    """Whether the actor had a hand in a change that needs a second person. Earlier drafts of it count too."""
    if actor.site.self_approval or not record.needs_second_person():
        return False
    drafts = record.revisions.filter(number__gt=record.approved.number if record.approved else 0)
    if discarded := drafts.filter(status=Status.DISCARDED).first():
        drafts = drafts.filter(number__gt=discarded.number)
    return bool(drafts.filter(author=actor.user).exists())


def _open(actor: Actor, record: R, seen: int) -> R:
    record = as_seen(actor, record, seen)
    if not record.latest.is_open:
        raise ConflictError(f"Revision {seen} of {record} is already {record.latest.get_status_display().lower()}.")
    return record


def _check_complete(record: Record) -> None:
    if not record.latest.retires and (lacking := record.latest.lacks_for_approval()):
        raise InputError(f"{record} cannot be approved without its {listed(lacking)}.")


def _decide(actor: Actor, record: Record, status: Status, comment: str, reference: str) -> None:
    decision = {"decided_by": actor.user, "decided_at": timezone.now(), "comment": comment, "reference": reference}
    _settle(actor, record, status.value, f"{reference} {comment}".strip(), status=status, **decision)


def _settle(actor: Actor, record: Record, action: str, reason: str, **values: object) -> None:
    revision = record.latest
    log(actor, action, record, {f"revision {revision.number}": (revision.status, values["status"])}, reason=reason)
    record.revisions.filter(pk=revision.pk).update(**values)
    for name, value in values.items():
        setattr(revision, name, value)
