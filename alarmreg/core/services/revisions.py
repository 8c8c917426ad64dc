"""Writing revisions: one at a time from a form, or thousands from an import, by the same path."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db.models import F, OuterRef, QuerySet, Subquery
from django.utils import timezone

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.common.formatting import as_text, pluralize_count
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import AuditEvent, log_all, write_transaction
from alarmreg.core.models import Record, Revision, Status
from alarmreg.core.signals import records_changed

R = TypeVar("R", bound=Record)
BATCH_SIZE = 2000


@dataclass
class PendingRevision:
    """A revision that is about to be written."""

    record: Record  # not yet saved, if it is new
    revision: Revision
    is_imported: bool = False

    @property
    def differences(self) -> dict[str, tuple[Any, Any]]:
        return self.revision.differences(self.record.latest)

    @property
    def is_needed(self) -> bool:
        latest = self.record.latest
        if latest is None or self.revision.baseline:
            return True
        return self.revision.retires != latest.retires or bool(self.differences)


def prepare_revision(record: Record, values: Mapping[str, Any]) -> PendingRevision:
    """The record's latest content with these values put in, checked but not saved."""
    model = record.revision_model()
    if unknown := values.keys() - model.content_fields().keys():
        raise ValidationError(dict.fromkeys(unknown, "There is no such field."))
    revision = model(**{**(record.latest.content() if record.latest else {}), **values})
    errors: dict[str, Any] = {}
    for name, field in model.content_fields().items():
        if not field.is_relation and (name in values or record.latest is None):
            try:
                setattr(revision, name, _round_as_shown(field.clean(getattr(revision, name), revision)))
            except ValidationError as error:
                errors[name] = error.error_list
    if errors:
        raise ValidationError(errors)
    sent = {name: getattr(revision, name) for name in values}
    for name, value in record.derived_values(sent).items():
        setattr(revision, name, value)
    revision.check_against(record.site)
    return PendingRevision(record, revision)


@contextmanager
def errors_naming(record: Record) -> Iterator[None]:
    """Put the record's name before each refusal, for a change of several records."""
    try:
        yield
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
        named = {}
        for field, messages in by_field.items():
            named[field] = f"{record}: {' '.join(messages)}"
        raise ValidationError(named) from error


def _round_as_shown(value: object) -> object:
    """Round a number to the digits that survive a form or a workbook, so that neither seems to change it."""
    return float(as_text(value)) if isinstance(value, float) else value


def revise(actor: Actor, record: R, *, values: Mapping[str, Any], seen: int, reason: str = "") -> R:
    """Save a draft, unless nothing differs. `seen` is the number of the revision that the editor started from."""
    with write_transaction(actor, Ability.EDIT):
        record = reload_if_unchanged(actor, record, seen)
        change = prepare_revision(record, values)
        if change.is_needed:
            write_revisions(actor, [change], reason=reason)
        return record


def retire(actor: Actor, record: R, *, seen: int, reason: str) -> R:
    """Propose taking the record out of use. It stays in force until that is approved, and on record for ever."""
    with write_transaction(actor, Ability.EDIT):
        record = reload_if_unchanged(actor, record, seen)
        write_retirements(actor, [record], reason=reason)
        return record


def write_retirements(actor: Actor, records: Sequence[Record], *, reason: str, reference: str = "") -> None:
    """Write a retiring revision for each of these records, all of one kind. Call it inside `write_transaction`."""
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is to be retired."})
    if gone := next((record for record in records if record.latest.retires), None):
        raise InputError(f"{gone} is already retired, or waiting to be.")
    about = {"retires": True, "status": Status.IN_REVIEW, "reference": reference}
    changes = []
    for record in records:
        revision = record.revision_model()(**record.of_record.content(), **about)
        changes.append(PendingRevision(record, revision))
    write_revisions(actor, changes, reason=reason)


def reload_if_unchanged(actor: Actor, record: R, seen: int) -> R:
    """The record read again under the site's lock, provided that nobody has revised it meanwhile."""
    if record.site_id != actor.site.pk:
        raise PermissionDenied(f"This {record.kind()} belongs to another site.")
    record = type(record)._default_manager.select_related("site", "latest", "approved").get(pk=record.pk)
    if record.latest.number != seen:
        raise ConflictError(
            f"{record} is now at revision {record.latest.number}, by {record.latest.author}; you saw revision {seen}."
        )
    return record


def write_revisions(actor: Actor, changes: Sequence[PendingRevision], *, reason: str = "") -> None:
    """Store revisions of one kind of record, with their audit entries. Call it inside `write_transaction`."""
    if not changes:
        return
    if any(change.revision.baseline for change in changes):
        actor.require(Ability.APPROVE)
    model = type(changes[0].record)
    model.check_changes(actor.site, [change for change in changes if not change.revision.retires])
    events = []
    for change in changes:
        events.append(AuditEvent(_audit_action(change), change.record, change.differences))
    new_records = [change.record for change in changes if change.record.pk is None]
    model._default_manager.bulk_create(new_records, batch_size=BATCH_SIZE)
    _store_revisions(actor, changes, reason)
    records = [change.record for change in changes]
    never_approved = [record for record in records if record.approved_id is None]
    for change in changes:
        change.record.latest = change.revision
        change.record.revision_count += 1
    _point_at_newest(model, records)
    baselines = [change.record for change in changes if change.revision.baseline]
    for rows in batches(model, baselines):
        rows.update(approved=F("latest"))
    for record in baselines:
        record.approved = record.latest
    log_all(actor, events, reason=reason)
    send_records_changed(actor, never_approved, "loaded" if baselines else "drafted")


def _audit_action(change: PendingRevision) -> str:
    if change.revision.baseline:
        return "loaded as approved baseline"
    if change.revision.retires:
        return "proposed retiring"
    return "revised" if change.record.latest else "created"


def _store_revisions(actor: Actor, changes: Sequence[PendingRevision], reason: str) -> None:
    now = timezone.now()
    for change in changes:
        revision = change.revision
        revision.record = change.record
        revision.number = change.record.revision_count + 1
        revision.author = actor.user
        revision.created_at = now
        revision.reason = reason
        if revision.baseline:
            revision.status = Status.APPROVED
            revision.decided_by = actor.user
            revision.decided_at = now
    type(changes[0].revision)._default_manager.bulk_create(
        [change.revision for change in changes], batch_size=BATCH_SIZE
    )


def _point_at_newest(model: type[Record], records: Sequence[Record]) -> None:
    revisions: QuerySet[Any] = model.revision_model()._default_manager.all()
    newest = revisions.filter(record=OuterRef("pk")).order_by("-number")
    for rows in batches(model, records):
        rows.update(latest=Subquery(newest.values("pk")[:1]), revision_count=F("revision_count") + 1)


def batches(model: type[Record], records: Sequence[Record]) -> Iterator[QuerySet[Any]]:
    for start in range(0, len(records), BATCH_SIZE):
        yield model._default_manager.filter(pk__in=[record.pk for record in records[start : start + BATCH_SIZE]])


def send_records_changed(actor: Actor, records: Sequence[Record], verb: str) -> None:
    """Say that these records, all of one kind, have a new revision of record."""
    if not records:
        return
    first = records[0]
    if len(records) == 1:
        cause = f"Revision {first.of_record.number} of {first.kind()} {first} was {verb} by {actor.user}"
    else:
        cause = f"{pluralize_count(len(records), first.kind())} were {verb} by {actor.user}"
    records_changed.send(type(first), site=actor.site, records=records, cause=cause)
