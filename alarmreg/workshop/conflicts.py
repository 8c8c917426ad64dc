"""Merging the work of two people who saved the same alarm, and showing both versions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy
from alarmreg.register.severities import in_agreement
from alarmreg.workshop.response_rows import COLUMNS

# These make sense only together: a cause beside its response, a priority beside its grounds, a number and its unit.
GROUPS = (
    COLUMNS,
    ("category", "severities", *AlarmRevision.RANKING),
    ("deadband", "deadband_unit"),
    AlarmRevision.SUPPRESSION_DESIGN,
)


@dataclass(frozen=True)
class FieldConflict:
    """A field in which the two versions differ, and whose value the merge keeps."""

    field: str
    theirs: Any
    yours: Any
    keeps_yours: bool

    @property
    def label(self) -> str:
        return AlarmRevision.label(self.field)


@dataclass(frozen=True)
class EditConflict:
    """The revision that someone else saved first, how it differs from yours, and the two merged."""

    theirs: AlarmRevision
    disagreements: list[FieldConflict]
    merged: dict[str, Any]  # what you changed, and for the rest what they saved


def conflict_with(alarm: Alarm, *, values: Mapping[str, Any], seen: int, policy: Policy) -> EditConflict:
    """The conflict between `values`, which were typed over revision `seen`, and the alarm's latest revision."""
    base = (alarm.revisions.filter(number=seen).first() or alarm.latest).content()
    theirs = alarm.latest.content()
    yours = {**base, **values, **in_agreement(values, base, policy)}
    by_matrix = policy.matrix_priority(yours["severity"], yours["time_to_respond_min"])
    yours["priority"] = yours["priority"] or by_matrix or base["priority"]
    changed = {name for name in yours if yours[name] != base[name]}
    for group in GROUPS:
        if changed.intersection(group):
            changed.update(group)
    disagreements = []
    merged = {}
    for name in theirs:
        keeps_yours = name in changed
        merged[name] = yours[name] if keeps_yours else theirs[name]
        if name != "extra" and theirs[name] != yours[name]:
            disagreements.append(FieldConflict(name, theirs[name], yours[name], keeps_yours))
    return EditConflict(alarm.latest, disagreements, merged)
