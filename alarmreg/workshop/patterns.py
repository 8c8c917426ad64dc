"""Copying a rationalization to other alarms. A copy and a template are both a pattern: some fields' values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from django.core.exceptions import ValidationError

from alarmreg.common.formatting import as_text
from alarmreg.core.services.revisions import PendingRevision
from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy
from alarmreg.workshop import rules
from alarmreg.workshop.response_rows import COLUMNS
from alarmreg.workshop.similar import fill_loop_number, mask_loop_number

Pattern = Mapping[str, Any]

OWN_FIELDS = (
    "description",
    "setpoint",
    "units",
    "mode_setpoints",
    "notes",
)  # set in a workshop, but never carried over
PARTS = {
    "test": tuple(rules.ALARM_CRITERIA),
    "text": (*COLUMNS, "fix"),
    "priority": ("category", "severities", *AlarmRevision.RANKING),
    "classes": ("classes",),
    "tuning": ("deadband", "deadband_unit", "on_delay_s", "off_delay_s"),
    "suppression": (
        *("mode_unit", "suppressed_in_modes", "mode_priorities"),
        *(*AlarmRevision.TRIGGER_FIELDS, "suppressed_by_logic_h"),
    ),
}
PART_LABELS = {
    "test": "The test",
    "text": "The text",
    "priority": "Priority",
    "classes": "Classes",
    "tuning": "Deadband and delays",
    "suppression": "Suppression",
}
DEFAULT_PARTS = ("test", "text", "priority")
FIELDS = tuple(chain.from_iterable(PARTS.values()))
MAX_TARGETS = 500


def pattern_of(alarm: Alarm, parts: Iterable[str] = DEFAULT_PARTS, *, renumber: bool = True) -> Pattern:
    """The chosen parts of an alarm's latest revision, as a pattern.

    With `renumber`, XV-201 in the text of LAH-201 will read XV-202 on LAH-202.
    """
    values = alarm.latest.content()
    if renumber:
        values |= {name: mask_loop_number(values[name], alarm.tag) for name in PARTS["text"]}
    pattern = {}
    for part in parts:
        for name in PARTS[part]:
            pattern[name] = values[name]
    return pattern


@dataclass(frozen=True)
class PatternPreview:
    """What a pattern would do to one alarm, or why it cannot."""

    alarm: Alarm
    change: PendingRevision | None = None
    problem: str = ""

    @property
    def retires(self) -> bool:
        return self.change is not None and self.change.revision.retires

    @property
    def differences(self) -> list[dict[str, Any]]:
        if self.change is None:
            return []
        old = self.alarm.latest.content()
        new = rules.revision_in(self.change).content()
        rows = []
        for name in FIELDS:
            if old[name] != new[name]:
                label = AlarmRevision.label(name)
                rows.append({"field": name, "label": label, "old": as_text(old[name]), "new": as_text(new[name])})
        return rows


def preview(pattern: Pattern, alarm: Alarm, policy: Policy) -> PatternPreview:
    try:
        return PatternPreview(alarm, _prepare_draft(pattern, alarm, policy))
    except ValidationError as error:
        return PatternPreview(alarm, problem=" ".join(error.messages))


def _prepare_draft(pattern: Pattern, alarm: Alarm, policy: Policy) -> PendingRevision:
    texts = {}
    for name in PARTS["text"]:
        if name in pattern:
            texts[name] = fill_loop_number(pattern[name], alarm.tag)
    if None in texts.values():
        raise ValidationError("The text needs a loop number, and this tag has none.")
    change = rules.unsaved_revision(alarm, {**pattern, **texts}, policy)
    if not rules.failed_criteria(pattern) and (alarm.latest.retires or change.revision.retires):
        raise ValidationError("It is retired, or proposed for that. Take it up by itself.")
    rules.check_priority(rules.revision_in(change), policy)
    Alarm.check_changes(alarm.site, [change])
    return change
