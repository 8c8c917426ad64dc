"""Saving the designs of a unit's alarms together, as its grid does."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied

from alarmreg.common.errors import InputError
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import write_transaction
from alarmreg.core.services.revisions import PendingRevision, errors_naming, prepare_revision, write_revisions
from alarmreg.core.services.selections import SeenRevision, load_selection
from alarmreg.modes.models import Unit
from alarmreg.names import fold
from alarmreg.register.models import Alarm


class ModeDesign(NamedTuple):
    """What one alarm is to do in its unit's modes. An alarm that has no unit joins this one."""

    alarm: int
    revision: int  # the one that was seen
    values: Mapping[str, Any]  # any of `suppressed_in_modes`, `mode_setpoints` and `mode_priorities`
    leaves_unit: bool = False


def save_mode_designs(actor: Actor, unit: Unit, designs: Sequence[ModeDesign], *, reason: str = "") -> list[Alarm]:
    """Save a draft of each alarm that its design changes, or of none. It gives those alarms."""
    if unit.site_id != actor.site.pk:
        raise PermissionDenied("This unit belongs to another site.")
    by_alarm = {design.alarm: design for design in designs}
    if len(by_alarm) < len(designs):
        raise InputError("An alarm is given twice.")
    with write_transaction(actor, Ability.EDIT):
        selection = []
        for design in designs:
            selection.append(SeenRevision(Alarm.kind(), design.alarm, design.revision))
        changed = []
        drafts = []
        for alarm in load_selection(actor.site, [Alarm], selection) if selection else []:
            draft = _prepare_draft(unit, alarm, by_alarm[alarm.pk])
            if draft.differences:
                changed.append(alarm)
                drafts.append(draft)
        if len(changed) == 1:  # of several, the check names the one at fault by itself
            with errors_naming(changed[0]):
                Alarm.check_changes(actor.site, drafts)
        write_revisions(actor, drafts, reason=reason)
        return changed


def _prepare_draft(unit: Unit, alarm: Alarm, design: ModeDesign) -> PendingRevision:
    if alarm.latest.retires:
        raise InputError(f"{alarm} is retired, or waiting to be.")
    if fold(alarm.latest.mode_unit) not in ("", unit.key):
        raise InputError(f"{alarm} belongs to {alarm.latest.mode_unit}. Take it out of that unit first.")
    values = {**design.values, "mode_unit": unit.name}
    if design.leaves_unit:
        values = {"mode_unit": "", "suppressed_in_modes": [], "mode_setpoints": {}, "mode_priorities": {}}
    with errors_naming(alarm):
        return prepare_revision(alarm, values)
