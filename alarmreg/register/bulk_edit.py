"""One edit for many alarms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.models import Record
from alarmreg.core.services.revisions import PendingRevision, errors_naming, prepare_revision, write_revisions
from alarmreg.core.services.selections import SeenRevision, load_selection
from alarmreg.names import fold
from alarmreg.register.differences import Difference, differences_of
from alarmreg.register.models import Alarm


@dataclass(frozen=True)
class BulkChange:
    """The values to set on every chosen alarm, and the classes to add and remove."""

    values: Mapping[str, Any] = field(default_factory=dict)
    add_classes: Sequence[str] = ()
    remove_classes: Sequence[str] = ()

    def values_for(self, alarm: Alarm) -> dict[str, Any]:
        removed = set(map(fold, self.remove_classes))
        classes = self.values.get("classes", alarm.latest.classes)
        kept = [name for name in classes if fold(name) not in removed]
        added = [name for name in self.add_classes if fold(name) not in map(fold, kept)]
        return {**self.values, "classes": [*kept, *added]}


class EditedAlarm(NamedTuple):
    """An alarm in the preview of a bulk edit, with what would change."""

    alarm: Record
    differences: list[Difference]


def preview(alarms: Sequence[Alarm], edit: BulkChange) -> list[EditedAlarm]:
    edited = []
    drafts = _prepare_drafts(alarms, edit)
    if drafts:
        Alarm.check_changes(alarms[0].site, drafts)
    for draft in drafts:
        edited.append(EditedAlarm(draft.record, differences_of(draft.revision, draft.record.latest)))
    return edited


def _prepare_drafts(alarms: Sequence[Alarm], edit: BulkChange) -> list[PendingRevision]:
    """The drafts that the edit would make. It leaves a retired alarm alone, which a draft would bring back."""
    if not (edit.values or edit.add_classes or edit.remove_classes):
        raise InputError("Say what is to change.")
    drafts = []
    for alarm in alarms:
        if alarm.latest.retires:
            continue
        with errors_naming(alarm):
            draft = prepare_revision(alarm, edit.values_for(alarm))
        if draft.differences:
            drafts.append(draft)
    return drafts


def edit_all(actor: Actor, selection: Sequence[SeenRevision], edit: BulkChange, *, reason: str) -> int:
    """Save a draft of each chosen alarm that the edit changes, or of none. It gives their number."""
    if not reason.strip():
        raise ValidationError({"reason": "Say why these alarms change."})
    with write_transaction(actor, Ability.EDIT):
        changes = _prepare_drafts(load_selection(actor.site, [Alarm], selection), edit)
        write_revisions(actor, changes, reason=reason)
        return len(changes)
