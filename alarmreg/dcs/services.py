from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils import timezone

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log, write_transaction
from alarmreg.core.models import Console, Job
from alarmreg.core.services.revisions import prepare_revision, write_revisions
from alarmreg.core.signals import consoles_changed
from alarmreg.dcs.comparison import LABELS
from alarmreg.dcs.models import DcsSnapshot
from alarmreg.dcs.selectors import audit_of
from alarmreg.imports.services import import_table
from alarmreg.register.models import policy_of
from alarmreg.register.services import new_alarm


def import_snapshot(
    actor: Actor,
    files: "Iterable[File[Any]]",
    *,
    console: str = "",
    taken_at: datetime | None = None,
    dry_run: bool = False,
    answers: Mapping[str, str] | None = None,
) -> Job:
    actor.require(Ability.INGEST)
    if taken_at and taken_at > timezone.now():
        raise ValidationError({"taken_at": "A snapshot cannot be dated ahead."})
    options = {"console": console, "taken_at": (taken_at or timezone.now()).isoformat(), "dry_run": dry_run}
    return import_table(actor, "dcs-config", files, answers=dict(answers or {}), **options)


def withdraw_snapshot(actor: Actor, snapshot: DcsSnapshot, *, reason: str) -> None:
    """Withdraw a snapshot, such as an export of the wrong unit. That can win back a credit, so it takes an approver."""
    with write_transaction(actor, Ability.APPROVE):
        if not reason.strip():
            raise ValidationError({"reason": "Say why the snapshot is withdrawn."})
        in_force = actor.site.dcs_snapshots.filter(pk=snapshot.pk, withdrawn_at=None)
        if not in_force.update(withdrawn_at=timezone.now(), withdrawn_by=actor.user, withdrawal_reason=reason):
            raise ConflictError(f"This {snapshot} is withdrawn already.")
        log(actor, "withdrew", snapshot, {"taken_at": (snapshot.taken_at, None)}, reason=reason)
        cause = f"{actor.user} withdrew a {snapshot}"
        consoles_changed.send(DcsSnapshot, site=actor.site, consoles=[snapshot.console], cause=cause)


def add_unregistered(actor: Actor, console: Console) -> int:
    """Make a draft of each alarm that only the DCS has. This is how a snapshot starts an empty register."""
    with write_transaction(actor, Ability.EDIT):
        audit = audit_of(console)
        policy = policy_of(actor.site)
        if audit is None:
            raise InputError(f"{console} has no DCS snapshot.")
        changes = []
        for setting in audit.unregistered:
            values = setting.model_dump(include={*LABELS, "description", "units", "deadband_unit"})
            values |= {"console": console, "priority": policy.priority_name(setting.priority)}
            try:
                changes.append(prepare_revision(new_alarm(actor.site, setting.tag, setting.condition), values))
            except ValidationError as error:
                raise InputError(f"{setting.tag[:100]}: {' '.join(error.messages)}") from error
        write_revisions(actor, changes, reason=f"From the {audit.snapshot}")
        return len(changes)
