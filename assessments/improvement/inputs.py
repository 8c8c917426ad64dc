"""What people ask of a replay or a plan, as pages and REST send it and as a job keeps it."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, StringConstraints, model_validator

from assessments.kpis.results import FrozenModel
from assessments.replay import Change, PlanOptions, StruckLine, Work
from assessments.replay.design import MAX_DELAY_S, MAX_SUPPRESSION_MIN
from assessments.replay.planning.options import MAX_LINES

MAX_ROWS = 5000
MAX_ID = 2**31 - 1

Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=300)]
Id = Annotated[int, Field(ge=1, le=MAX_ID)]


class Input(FrozenModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class DesignRow(Input):
    """A change to one alarm, in the register's terms. Its delays are added to those that the alarm has."""

    tag: Name = Field(min_length=1)
    condition: Name = ""
    remove: bool = False
    on_delay_s: float = Field(default=0, ge=0, le=MAX_DELAY_S)
    off_delay_s: float = Field(default=0, ge=0, le=MAX_DELAY_S)
    trigger_tag: Name = ""
    trigger_condition: Name = ""
    suppress_for_min: float | None = Field(default=None, gt=0, le=MAX_SUPPRESSION_MIN)
    mode_unit: Name = ""
    suppressed_in_modes: tuple[Name, ...] = Field(default=(), max_length=50)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self.trigger_tag and (self.trigger_condition or self.suppress_for_min):
            raise ValueError("name the trigger's tag, or clear its condition and its time limit")
        if bool(self.mode_unit) != bool(self.suppressed_in_modes):
            raise ValueError("give both the unit and its modes, or neither")
        delays = self.on_delay_s or self.off_delay_s
        suppresses = self.trigger_tag or self.mode_unit
        if not (self.remove or delays or suppresses):
            raise ValueError("it changes nothing, so give a removal, a delay, a trigger or a mode")
        return self

    @classmethod
    def of(cls, change: Change, mode_unit: str = "", modes: tuple[str, ...] = ()) -> Self:
        values = change.model_dump(include=set(cls.model_fields))
        return cls(**values, mode_unit=mode_unit, suppressed_in_modes=modes)


class DraftChoice(Input):
    """Which of the site's waiting drafts to replay. With nothing given, all of them."""

    workshop: Id | None = Field(default=None, description="Only the drafts of this workshop.")
    today: bool = Field(default=False, description="Only those that were written today.")
    alarms: tuple[Id, ...] | None = Field(default=None, description="Only those of these alarms.")


class ReplayRequest(Input):
    """A design: either rows, or drafts."""

    rows: tuple[DesignRow, ...] | None = Field(default=None, max_length=MAX_ROWS)
    drafts: DraftChoice | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.rows is None) == (self.drafts is None):
            raise ValueError("give either rows or drafts")
        return self


class ChangedLine(Input):
    """A line as someone has changed it. It takes the place of all other work on its alarm."""

    work: Work
    change: DesignRow

    @model_validator(mode="after")
    def _is_of_its_kind(self) -> Self:
        if self.change.remove != (self.work in ("repair", "workshop")):
            raise ValueError("a repair or a workshop is replayed as a removal, and no other work is")
        return self


class PlanRequest(PlanOptions):
    """A plan's options. To strike or change lines, send a plan's `request` again with more in `struck` or `fixed`."""

    struck: tuple[StruckLine, ...] = Field(default=(), max_length=MAX_ROWS)
    fixed: tuple[ChangedLine, ...] = Field(default=(), max_length=MAX_LINES)  # type: ignore[assignment]


class ChosenLine(Input):
    number: int = Field(ge=1)
    revision: int | None = Field(
        default=None, description="The alarm's, as it was seen. Null if it was not registered."
    )
