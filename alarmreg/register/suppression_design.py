"""Checking an alarm's suppression design: its unit, its modes and its trigger.

The revisions here are `AlarmRevision`s. The models import this module, so it cannot name them.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.common.formatting import as_text
from alarmreg.core.models import Site
from alarmreg.core.services.revisions import PendingRevision
from alarmreg.modes.names import mode_named, unknown_mode
from alarmreg.modes.selectors import ModeList
from alarmreg.names import AlarmKey, fold
from alarmreg.register.policy import Policy

MAX_NAMED_IN_A_LOOP = 6


def check_own_design(revision: Any) -> None:
    """Refuse what is wrong with a design whatever else the site holds."""
    if not revision.trigger_tag and (revision.trigger_condition or revision.suppress_for_min):
        raise ValidationError({"trigger_tag": "Name the trigger's tag, or clear its condition and its time limit."})
    if revision.trigger_tag and revision.suppressed_in_modes:
        raise ValidationError({"trigger_tag": "An alarm is suppressed by modes or by a trigger, and not by both."})
    for field in ("mode_setpoints", "mode_priorities"):
        modes = getattr(revision, field)
        if len(set(map(fold, modes))) < len(modes):
            raise ValidationError({field: "A mode is given twice."})
    # A number keeps the digits that survive a form or a workbook, so that neither seems to change it.
    revision.mode_setpoints = {mode: float(as_text(value)) for mode, value in revision.mode_setpoints.items()}


def changes_the_design(change: PendingRevision) -> bool:
    revision: Any = change.revision
    before = change.record.latest
    for name in revision.SUPPRESSION_DESIGN:
        value = getattr(revision, name)
        is_new = value != getattr(before, name) if before else bool(value)
        if is_new:
            return True
    return False


class DesignChecker:
    """Checks pending designs against the site's units and triggers, and against one another.

    It also writes the names of units, modes and priorities as the site spells them.
    """

    def __init__(
        self, site: Site, policy: Policy, mode_lists: Mapping[str, ModeList], changes: Sequence[PendingRevision]
    ) -> None:
        self.site = site
        self.policy = policy
        self.mode_lists = mode_lists
        self.changes = changes

    def check(self, change: PendingRevision) -> None:
        revision: Any = change.revision
        if revision.mode_unit:
            self._check_modes(revision)
        self._check_priorities(revision)
        if revision.trigger_tag:
            self._check_trigger(change.record)

    def _check_modes(self, revision: Any) -> None:
        mode_list = self.mode_lists.get(fold(revision.mode_unit))
        if mode_list is None:
            raise ValidationError({"mode_unit": f"There is no unit “{revision.mode_unit}”. Add it first."})
        revision.mode_unit = mode_list.unit
        suppressed = _spelt_as_listed(revision.suppressed_in_modes, mode_list, "suppressed_in_modes")
        revision.suppressed_in_modes = list(dict.fromkeys(suppressed))
        for field in ("mode_setpoints", "mode_priorities"):
            settings = getattr(revision, field)
            modes = _spelt_as_listed(settings, mode_list, field)
            setattr(revision, field, dict(zip(modes, settings.values(), strict=True)))

    def _check_priorities(self, revision: Any) -> None:
        priorities = {}
        for mode, priority in revision.mode_priorities.items():
            if self.policy.rank(priority) is None and not self.policy.is_log_only(priority):
                message = f"“{priority}”, given for {mode}, is not one of the philosophy's priorities."
                raise ValidationError({"mode_priorities": message})
            priorities[mode] = self.policy.priority_name(priority)
        revision.mode_priorities = priorities

    def _check_trigger(self, alarm: Any) -> None:
        """Follow the chain of triggers from this alarm, and refuse one that leads back to it."""
        own = self.policy.key(alarm.tag, alarm.condition)
        trigger = self._triggers[own]
        if trigger == own or trigger == (own.tag, ""):
            raise ValidationError({"trigger_tag": f"{alarm} cannot be suppressed by itself."})
        chain = {own: None}
        while trigger in self._triggers and trigger not in chain:
            chain[trigger] = None
            trigger = self._triggers[trigger]
        if trigger == own:
            names = [" ".join(key).strip() for key in chain]
            if len(names) > MAX_NAMED_IN_A_LOOP:
                names[MAX_NAMED_IN_A_LOOP:] = ["others"]
            loop = " by ".join([*names, names[0]])
            raise ValidationError({"trigger_tag": f"The triggers form a loop, in which each is suppressed: {loop}."})

    @cached_property
    def _triggers(self) -> dict[AlarmKey, AlarmKey]:
        """The trigger of each alarm that has one, as it will be once the pending changes are written."""
        key = self.policy.key
        triggered = self.site.alarms.filter(retired=False).exclude(latest__trigger_tag="").order_by()
        columns = ("tag", "condition", "latest__trigger_tag", "latest__trigger_condition")
        triggers = {}
        for tag, condition, trigger_tag, trigger_condition in triggered.values_list(*columns):
            triggers[key(tag, condition)] = key(trigger_tag, trigger_condition)
        for change in self.changes:
            alarm: Any = change.record
            revision: Any = change.revision
            own = key(alarm.tag, alarm.condition)
            if revision.trigger_tag:
                triggers[own] = key(revision.trigger_tag, revision.trigger_condition)
            else:
                triggers.pop(own, None)
        return triggers


def _spelt_as_listed(names: Iterable[str], mode_list: ModeList, field: str) -> list[str]:
    modes = []
    for name in names:
        mode = mode_named(name, mode_list.modes)
        if mode is None:
            raise ValidationError({field: unknown_mode(name, mode_list.modes, mode_list.unit)})
        modes.append(mode)
    return modes
