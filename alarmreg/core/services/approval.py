"""Management of change (MOC): submitting, approving, rejecting and discarding revisions, singly or as a batch.

Each step takes the revision that was seen, so that nobody decides on unread content.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import F, Q
from django.utils import timezone

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.common.formatting import join_with_and
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import AuditEvent, log_all, write_transaction
from alarmreg.core.models import Record, Site, Status
from alarmreg.core.services.revisions import R, batches, reload_if_unchanged, send_records_changed, write_retirements
from alarmreg.core.services.selections import SeenRevision, abbreviated_list, by_kind, load_selection

ACTIONS = ("submit", "approve", "reject", "discard", "retire")


def apply_action(actor: Actor, record: R, action: str, *, seen: int, comment: str = "", reference: str = "") -> R:
    """Apply one of ACTIONS to a record, as a button or a route names it."""
    with write_transaction(actor, ability_for(action)):
        record = reload_if_unchanged(actor, record, seen)
        STEPS[action](actor, [record], comment, reference)
        return record


def apply_action_to_all(
    actor: Actor,
    models: Sequence[type[Record]],
    selection: Sequence[SeenRevision],
    action: str,
    *,
    comment: str = "",
    reference: str = "",
) -> list[Record]:
    """Apply one of ACTIONS to every chosen record, or to none."""
    with write_transaction(actor, ability_for(action)):
        records = load_selection(actor.site, models, selection)
        for group in by_kind(records).values():
            STEPS[action](actor, group, comment, reference)
        return records


def ability_for(action: str) -> Ability:
    return Ability.APPROVE if action in ("approve", "reject") else Ability.EDIT


def submit(actor: Actor, record: R, *, seen: int, comment: str = "") -> R:
    """Submit the draft for approval."""
    return apply_action(actor, record, "submit", seen=seen, comment=comment)


def approve(actor: Actor, record: R, *, seen: int, comment: str = "", reference: str = "") -> R:
    return apply_action(actor, record, "approve", seen=seen, comment=comment, reference=reference)


def reject(actor: Actor, record: R, *, seen: int, comment: str, reference: str = "") -> R:
    return apply_action(actor, record, "reject", seen=seen, comment=comment, reference=reference)


def discard(actor: Actor, record: R, *, seen: int, comment: str = "") -> R:
    """Go back to the approved revision. The draft stays in the history."""
    return apply_action(actor, record, "discard", seen=seen, comment=comment)


def needs_another_approver(actor: Actor, record: Record) -> bool:
    return bool(needing_another_approver(actor, [record]))


def needing_another_approver(actor: Actor, records: Sequence[R]) -> list[R]:
    """The records whose change needs a second person, and of which the actor wrote this draft or an earlier one."""
    if actor.site.self_approval:
        return []
    barred: list[R] = []
    for model, group in by_kind(records).items():
        drafts = pending_revisions(group)
        own = {}
        for record in group:
            authors = {draft.author_id for draft in drafts[record.pk]}
            if actor.user.pk in authors:
                own[record.pk] = [record.of_record, *drafts[record.pk]]
        needing = model.needing_second_person(actor.site, own) if own else set()
        barred += [record for record in group if record.pk in needing]
    return barred


def pending_revisions(records: Sequence[Record]) -> defaultdict[int, list[Any]]:
    """For records of one kind, by id: the revisions written since the last was approved or discarded."""
    model = type(records[0])
    pending = defaultdict[int, list[Any]](list)
    later = model.revision_model()._default_manager.filter(
        Q(record__approved=None) | Q(number__gt=F("record__approved__number"))
    )
    for rows in batches(model, records):
        for revision in later.filter(Q(record__in=rows)).order_by("number"):
            if revision.status == Status.DISCARDED:
                pending[revision.record_id].clear()
            else:
                pending[revision.record_id].append(revision)
    return pending


def incomplete_among(site: Site, records: Sequence[R]) -> dict[R, str]:
    """The records whose draft needs something before it can be approved, with what that is."""
    incomplete: dict[R, str] = {}
    for model, group in by_kind(record for record in records if not record.latest.retires).items():
        lacking = model.lacking_for_approval(site, group)
        for record in group:
            if lacking[record.pk]:
                incomplete[record] = join_with_and(lacking[record.pk])
    return incomplete


def related_drafts(records: Sequence[Record]) -> list[Record]:
    """The open drafts that are approved with these records, such as a claim's scenario, and are not among them."""
    chosen = set(records)
    related = []
    for model, group in by_kind(records).items():
        related += model.reviewed_with([record for record in group if record.latest.is_open])
    return [record for record in related if record not in chosen]


def _submit(actor: Actor, records: Sequence[Record], comment: str, reference: str) -> None:
    """Submit the records with their related drafts, but for any of those that could not be approved yet."""
    _check_open(records)
    _check_complete(actor.site, records)
    related = related_drafts(records)
    unsent = [record for record in related if record.latest.status == Status.DRAFT]
    incomplete = incomplete_among(actor.site, unsent)
    ready = [record for record in unsent if record not in incomplete]
    for group in by_kind([*ready, *records]).values():
        _set_status(actor, group, "submitted", comment, reference, status=Status.IN_REVIEW)


def _approve(actor: Actor, records: Sequence[Record], comment: str, reference: str) -> None:
    _check_open(records)
    if barred := needing_another_approver(actor, records):
        raise PermissionDenied(
            f"You wrote part of this change to {abbreviated_list(barred)}, so someone else must approve it."
        )
    _check_complete(actor.site, records)
    for retires, status in ((False, Status.APPROVED), (True, Status.RETIRED)):
        alike = [record for record in records if record.latest.retires == retires]
        _record_decision(actor, alike, status, comment, reference)
        for rows in batches(type(records[0]), alike):
            rows.update(approved=F("latest"), retired=retires)
    for record in records:
        record.approved = record.latest
        record.retired = record.latest.retires
    send_records_changed(actor, records, "approved")


def _reject(actor: Actor, records: Sequence[Record], comment: str, reference: str) -> None:
    if not comment.strip():
        raise ValidationError({"comment": "Say why, so that the author can put it right."})
    _check_open(records)
    _record_decision(actor, records, Status.REJECTED, comment, reference)


def _has_draft_over_approved(record: Record) -> bool:
    return record.approved is not None and record.has_draft


def _discard(actor: Actor, records: Sequence[Record], comment: str, reference: str) -> None:
    without = [record for record in records if not _has_draft_over_approved(record)]
    if without:
        raise InputError(f"{abbreviated_list(without)} has no draft on top of an approved revision.")
    rejected = [record for record in records if not record.latest.is_open]
    still_open = [record for record in records if record.latest.is_open]
    _set_status(actor, rejected, "discarded the draft of", comment, "", status=Status.REJECTED)
    _set_status(actor, still_open, "discarded the draft of", comment, reference, status=Status.DISCARDED)
    for rows in batches(type(records[0]), records):
        rows.update(latest=F("approved"))
    for record in records:
        record.latest = record.approved


def _retire(actor: Actor, records: Sequence[Record], comment: str, reference: str) -> None:
    write_retirements(actor, records, reason=comment, reference=reference)


STEPS = {"submit": _submit, "approve": _approve, "reject": _reject, "discard": _discard, "retire": _retire}


def _check_open(records: Sequence[Record]) -> None:
    for record in records:
        if not (revision := record.latest).is_open:
            status = revision.get_status_display().lower()
            raise ConflictError(f"Revision {revision.number} of {record} is already {status}.")


def _check_complete(site: Site, records: Sequence[Record]) -> None:
    if incomplete := incomplete_among(site, records):
        first, *others = incomplete
        more = f" Also incomplete: {abbreviated_list(others)}." if others else ""
        raise InputError(f"{first} cannot be approved without its {incomplete[first]}.{more}")


def _record_decision(actor: Actor, records: Sequence[Record], status: Status, comment: str, reference: str) -> None:
    decision = {"status": status, "decided_by": actor.user, "decided_at": timezone.now(), "comment": comment}
    _set_status(actor, records, status.value, comment, reference, **decision)


def _set_status(
    actor: Actor, records: Sequence[Record], action: str, note: str, reference: str, **values: object
) -> None:
    """Set the status of each record's latest revision, and log that.

    Without a reference, a revision keeps the one that it was submitted under.
    """
    if not records:
        return
    model = type(records[0])
    values = {**values, "reference": reference} if reference else values
    events = []
    for record in records:
        status_change = {f"revision {record.latest.number}": (record.latest.status, values["status"])}
        events.append(AuditEvent(action, record, status_change))
    log_all(actor, events, reason=f"{reference} {note}".strip())
    for rows in batches(model, records):
        model.revision_model()._default_manager.filter(pk__in=rows.values("latest")).update(**values)
    for record in records:
        for name, value in values.items():
            setattr(record.latest, name, value)
