"""One alarm's settings in the DCS, against its approved ones. Plain data, which the judge uses too."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from pydantic import BaseModel, ConfigDict

from alarmreg.names import fold
from alarmreg.register.policy import Policy
from alarmreg.register.units import differ

LABELS = {
    "setpoint": "setpoint",
    "priority": "priority",
    "on_delay_s": "on-delay (s)",
    "off_delay_s": "off-delay (s)",
    "deadband": "deadband",
}
COMPARED = [*LABELS, "units"]
TOLERANCE = 1e-6  # a DCS keeps single-precision numbers


class Setting(BaseModel):
    """One alarm's settings, as a snapshot gives them."""

    model_config = ConfigDict(frozen=True)

    tag: str
    condition: str = ""
    description: str = ""
    units: str = ""
    enabled: bool | None = None
    suppressed: bool | None = None
    shelved: bool | None = None
    setpoint: float | None = None
    priority: str = ""
    on_delay_s: float | None = None
    off_delay_s: float | None = None
    deadband: float | None = None
    deadband_unit: str = ""  # `%` where the export says that it is a share of the range; it is not compared
    shown: tuple[str, ...] = ()  # the values that the export has a column for; only these can be compared
    unknown: tuple[str, ...] = ()  # the values that the export gives, but that cannot be read or that clash
    computed: tuple[str, ...] = ()  # the values that it gives as an expression or a binding, which observes nothing

    @property
    def lacks_a_value(self) -> bool:
        return bool(self.unknown or self.computed)

    @property
    def is_unavailable(self) -> bool:
        return self.enabled is False or bool(self.suppressed) or bool(self.shelved)


class ApprovedSettings(Protocol):
    @property
    def priority(self) -> str: ...

    @property
    def units(self) -> str: ...


class Difference(NamedTuple):
    """A setting that is not in the DCS as it was approved."""

    field: str
    approved: float | str
    found: float | str | None

    @property
    def label(self) -> str:
        return LABELS.get(self.field, self.field)


def differences(approved: ApprovedSettings, setting: Setting, policy: Policy) -> Iterator[Difference]:
    """The settings that differ from the approved ones. A blank cell of the export is not compared."""
    for name in COMPARED:
        found = getattr(setting, name)
        if found is not None and found != "" and (difference := difference_in(name, found, approved, policy)):
            yield difference


def leaves_open(approved: ApprovedSettings, setting: Setting) -> bool:
    """Whether the export has no value for a state, or for a setting that would be compared, although it speaks of it."""
    for name in (*setting.unknown, *setting.computed):
        is_always_compared = name == "on_delay_s" or name not in COMPARED
        if is_always_compared or getattr(approved, name, None) not in (None, ""):
            return True
    return False


def difference_in(name: str, found: float | str, approved: ApprovedSettings, policy: Policy) -> Difference | None:
    """The difference in one setting, or None if there is none.

    A value that the register leaves blank is not compared, except the on-delay, which verdicts take as 0.
    """
    wanted = getattr(approved, name, None)
    if name == "on_delay_s":
        wanted = wanted or 0.0
    if wanted is None or wanted == "" or wanted == found:
        return None
    if name == "priority":
        is_same = fold(policy.priority_name(wanted)) == fold(policy.priority_name(str(found)))
    elif name == "units":
        is_same = not differ(wanted, str(found))
    else:
        is_same = math.isclose(wanted, float(found), rel_tol=TOLERANCE)
    return None if is_same else Difference(name, wanted, found)
