"""What has been observed of an alarm in the DCS, and whether an observation is bad news."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import Literal, Protocol, runtime_checkable

from pydantic import BaseModel, ConfigDict, Field

from alarmreg.dcs.comparison import ApprovedSettings, Setting, difference_in
from alarmreg.register.policy import Policy
from assessments.kpis.results import UnavailableState

Fact = Literal[
    "present",
    "enabled",
    "suppressed",
    "shelved",
    "faulted",
    "setpoint",
    "units",
    "priority",
    "on_delay_s",
    "off_delay_s",
    "deadband",
]
Source = Literal["journal", "activation", "snapshot", "ruling"]

FACT_LABELS: dict[Fact, str] = {
    "present": "present",
    "enabled": "enabled",
    "suppressed": "suppressed",
    "shelved": "shelved",
    "faulted": "faulted",
    "setpoint": "setpoint",
    "units": "units",
    "priority": "priority",
    "on_delay_s": "on-delay (s)",
    "off_delay_s": "off-delay (s)",
    "deadband": "deadband",
}
# The facts that say whether the alarm can reach the operator, each with its value while it can.
AVAILABLE: dict[Fact, bool] = {"enabled": True, "suppressed": False, "shelved": False, "faulted": False}
UNAVAILABLE_STATES: dict[Fact, UnavailableState] = {
    "enabled": "out_of_service",
    "suppressed": "suppressed",
    "shelved": "shelved",
    "faulted": "faulted",
}
FACT_OF_STATE: dict[str, Fact] = {state: fact for fact, state in UNAVAILABLE_STATES.items()}
SETTINGS: list[Fact] = ["setpoint", "units", "priority", "on_delay_s", "off_delay_s", "deadband"]
FACTS_IN_SNAPSHOTS: list[Fact] = ["enabled", "suppressed", "shelved", *SETTINGS]
DESIGNABLE: list[Fact] = ["enabled", "suppressed"]  # a DCS may log designed suppression as either
NOT_SET = "none"  # the value of a setting that an approver found the alarm not to have


@runtime_checkable
class ApprovedByMode(Protocol):
    """Approved settings that may differ from one operating mode to another."""

    def in_mode(self, mode: str) -> ApprovedSettings: ...


class Observation(BaseModel):
    """That a fact about an alarm had a value at a time."""

    model_config = ConfigDict(frozen=True)

    fact: Fact
    value: bool | float | str | None = Field(description="Null if the source spoke of the fact, but cannot be read.")
    at: datetime | None
    source: Source
    by: str = Field("", description="The console that reported it, or the approver who ruled.")
    near_match: str = Field("", description="The tag that it came under, while nobody has confirmed that one.")
    unknown_word: str = Field("", description="The journal's event word, if that is what cannot be read.")
    is_log_only: bool = Field(False, description="An activation was logged, but not annunciated.")
    is_designed: bool = Field(False, description="It is suppressed, as the approved design has it for the unit's mode.")
    mode: str = Field("", description="The operating mode with whose approved setting it is compared.")

    @property
    def is_unknown(self) -> bool:
        return self.value is None

    @property
    def is_unavailable(self) -> bool:
        """Whether it shows the alarm to be out of service, suppressed, shelved or faulted, other than by design."""
        if self.is_designed:
            return False
        return self.fact in AVAILABLE and self.value is not None and self.value != AVAILABLE[self.fact]

    def is_bad_news(self, approved: ApprovedSettings, policy: Policy) -> bool:
        """Whether it speaks against the alarm. What is unknown is bad news too."""
        if self.value is None or self.is_log_only:
            return True
        if self.fact == "present":
            return not self.value
        if self.fact in AVAILABLE:
            return self.is_unavailable
        return self.differs_from(approved, policy)

    def differs_from(self, approved: ApprovedSettings, policy: Policy) -> bool:
        """Whether a setting differs from the approved one.

        A journal's priorities are often coarser than the register's, so a higher one is no fault.
        """
        if self.value is None or self.is_log_only:
            return False
        if self.mode and isinstance(approved, ApprovedByMode):
            approved = approved.in_mode(self.mode)
        if self.source == "activation":
            return (policy.rank(str(self.value)) or 0) < (policy.rank(approved.priority) or 0)
        if self.value == NOT_SET and self.fact != "priority":
            return getattr(approved, self.fact, None) not in (None, "")
        return difference_in(self.fact, self.value, approved, policy) is not None


def observations_in(setting: Setting, at: datetime, console: str = "", near_match: str = "") -> Iterator[Observation]:
    """What an alarm's row of a DCS snapshot observes. An absent column or a blank cell observes nothing."""
    values: dict[Fact, bool | float | str | None] = {"present": True}
    for fact in FACTS_IN_SNAPSHOTS:
        value = getattr(setting, fact)
        if value is not None and value != "":
            values[fact] = value
        elif fact in setting.unknown:
            values[fact] = None
    for fact, value in values.items():
        yield _cell(fact, value, at, console, near_match)


@lru_cache(maxsize=1024, typed=True)  # most cells of a snapshot are alike, and an Observation cannot be changed
def _cell(fact: Fact, value: bool | float | str | None, at: datetime, console: str, near_match: str) -> Observation:
    return Observation(fact=fact, value=value, at=at, source="snapshot", by=console, near_match=near_match)


def absence(at: datetime, console: str = "") -> Observation:
    """What a snapshot of the alarm's console observes by lacking it."""
    return Observation(fact="present", value=False, at=at, source="snapshot", by=console)
