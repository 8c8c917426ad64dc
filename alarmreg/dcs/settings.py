"""One alarm's settings in the DCS, against its approved ones. Plain data, which the judge uses too."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from pydantic import BaseModel, ConfigDict

from alarmreg.dcs.units import differ
from alarmreg.names import fold
from alarmreg.register.policy import Policy

LABELS = {
    "setpoint": "setpoint",
    "priority": "priority",
    "on_delay_s": "on-delay (s)",
    "off_delay_s": "off-delay (s)",
    "deadband": "deadband",
}
TOLERANCE = 1e-6  # a DCS keeps single-precision numbers


class Setting(BaseModel):
    model_config = ConfigDict(frozen=True)

    tag: str
    condition: str = ""
    description: str = ""
    units: str = ""
    enabled: bool | None = None
    setpoint: float | None = None
    priority: str = ""
    on_delay_s: float | None = None
    off_delay_s: float | None = None
    deadband: float | None = None
    shown: tuple[str, ...] = ()  # the values that the export has a column for; only these can be compared


class Approved(Protocol):
    @property
    def priority(self) -> str: ...

    @property
    def units(self) -> str: ...


class Difference(NamedTuple):
    field: str
    approved: float | str
    found: float | str | None

    @property
    def label(self) -> str:
        return LABELS.get(self.field, self.field)


def differences(approved: Approved, setting: Setting, policy: Policy) -> Iterator[Difference]:
    """A value that the register leaves blank is not compared, except the on-delay, which verdicts take as 0."""
    for name in LABELS:
        wanted, found = getattr(approved, name, None), getattr(setting, name)
        if name == "on_delay_s":
            wanted = wanted or 0.0
        if name not in setting.shown or wanted is None or wanted == "":
            continue
        if name == "priority":
            is_same = fold(policy.priority_name(wanted)) == fold(policy.priority_name(found))
        else:
            is_blank = found is None and name == "setpoint"
            is_same = not is_blank and math.isclose(wanted, found or 0, rel_tol=TOLERANCE)
        if not is_same:
            yield Difference(name, wanted, found)
    if differ(approved.units, setting.units):
        yield Difference("units", approved.units, setting.units)
