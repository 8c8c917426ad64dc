"""Two people saved the same alarm. Put their work together, and show both versions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from alarmreg.register.models import Alarm, AlarmRevision
from alarmreg.register.policy import Policy
from alarmreg.workshop.response_rows import COLUMNS

# These make sense only together: a cause beside its response, a priority beside its grounds, a number and its unit.
GROUPS = (COLUMNS, AlarmRevision.RANKING, ("deadband", "deadband_unit"))


@dataclass(frozen=True)
class FieldConflict:
    field: str
    theirs: Any
    yours: Any
    keeps_yours: bool

    @property
    def label(self) -> str:
        return AlarmRevision.label(self.field)


@dataclass(frozen=True)
class EditConflict:
    theirs: AlarmRevision
    disagreements: list[FieldConflict]
    merged: dict[str, Any]  # what you changed, and for the rest what they saved


def conflict_with(alarm: Alarm, *, values: Mapping[str, Any], seen: int, policy: Policy) -> EditConflict:
    """`values` were typed over revision `seen`, and the alarm has moved on since."""
    base = (alarm.revisions.filter(number=seen).first() or alarm.latest).content()
    theirs = alarm.latest.content()
    yours = {**base, **values}
    by_matrix = policy.matrix_priority(yours["severity"], yours["time_to_respond_min"])
    yours["priority"] = yours["priority"] or by_matrix or base["priority"]
    changed = {name for name in yours if yours[name] != base[name]}
    changed = changed.union(*(group for group in GROUPS if changed.intersection(group)))
    shown = [name for name in theirs if name != "extra" and theirs[name] != yours[name]]
    return EditConflict(
        alarm.latest,
        [FieldConflict(name, theirs[name], yours[name], name in changed) for name in shown],
        {name: yours[name] if name in changed else theirs[name] for name in theirs},
    )
