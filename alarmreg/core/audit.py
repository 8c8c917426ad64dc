"""The frame around every write: the role check, the site's lock, and the audit trail."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.db import connection, models, transaction
from django.utils import timezone

from alarmreg.common.formatting import as_text
from alarmreg.core.access import Ability, Actor
from alarmreg.core.models import AuditEntry, Site

Changes = Mapping[str, tuple[object, object]]
SCHEDULE = "the schedule"  # a username has no space, so nobody can have this one


@dataclass(frozen=True)
class AuditEvent:
    """Something that was done to a subject, about to be written to the audit trail."""

    action: str
    subject: models.Model
    changes: Changes = field(default_factory=dict)


@contextmanager
def write_transaction(actor: Actor, ability: Ability) -> Iterator[None]:
    """One transaction, in which nobody else writes to the site."""
    actor.require(ability)
    with transaction.atomic():
        lock_site(actor.site)
        yield


def lock_site(site: Site) -> None:
    if connection.vendor == "sqlite":
        return  # a transaction there has locked the whole database from its start
    # `no_key` lets other transactions go on inserting rows that refer to the site.
    Site.objects.select_for_update(no_key=True).values("pk").get(pk=site.pk)


def log(actor: Actor, action: str, subject: models.Model, changes: Changes | None = None, *, reason: str = "") -> None:
    log_all(actor, [AuditEvent(action, subject, changes or {})], reason=reason)


def log_all(actor: Actor, deeds: Iterable[AuditEvent], *, reason: str = "") -> None:
    """Add entries to the site's audit trail. Call it inside `write_transaction`."""
    log_by_name(actor.site, str(actor), deeds, reason=reason)


def log_by_name(site: Site, name: str, events: Iterable[AuditEvent], *, reason: str = "") -> None:
    """Add entries for what no actor did directly, such as the schedule's. Call it while holding `lock_site`."""
    sequence, digest = latest_entry(site)
    now = timezone.now()
    entries = []
    for sequence, event in enumerate(events, sequence + 1):  # noqa: B020
        entry = AuditEntry(
            site_id=site.pk,
            sequence=sequence,
            at=now,
            actor=name,
            action=event.action,
            subject_type=str(event.subject._meta.model_name),
            subject_id=str(event.subject.pk),
            subject=str(event.subject),
            changes=_changes_as_text(event.changes),
            reason=reason,
        )
        entry.digest = digest = entry.digest_after(digest)
        entries.append(entry)
    AuditEntry.objects.bulk_create(entries, batch_size=2000)


def _changes_as_text(changes: Changes) -> dict[str, list[str]]:
    texts = {}
    for name, (old, new) in changes.items():
        texts[name] = [as_text(old), as_text(new)]
    return texts


def latest_entry(site: Site) -> tuple[int, str]:
    """The number and digest of the latest entry."""
    return AuditEntry.objects.filter(site=site).values_list("sequence", "digest").first() or (0, "")


def assign_fields(instance: models.Model, values: Mapping[str, object]) -> Changes:
    """Set and validate fields, and say which of them changed."""
    before = {name: getattr(instance, name, None) for name in values}
    for name, value in values.items():
        setattr(instance, name, value)
    instance.full_clean()
    changes = {}
    for name, value in values.items():
        if before[name] != value:
            changes[name] = (before[name], value)
    return changes
