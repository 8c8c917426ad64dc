"""What a caller can ask of a plan: its length, its kinds of work, and the lines that people have struck or changed."""

from typing import Literal, get_args

from pydantic import ConfigDict, Field

from assessments.kpis.results import FrozenModel
from assessments.replay.design import MAX_DELAY_S, Change

Work = Literal["repair", "delay", "suppress", "workshop"]

WORK_LABELS: dict[Work, str] = {
    "repair": "Repair",
    "delay": "Add a delay",
    "suppress": "Suppress by a trigger or mode",
    "workshop": "Take to the workshop",
}
DEFAULT_LINES = 50
MAX_LINES = 500


class StruckLine(FrozenModel):
    """Work that is not to be offered again."""

    tag: str
    condition: str = ""
    work: Work | None = Field(default=None, description="Null strikes every kind of work on the alarm.")


class FixedLine(FrozenModel):
    """A line as someone has changed or added it. It takes the place of all other work on its alarm."""

    work: Work
    change: Change


class PlanOptions(FrozenModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    changes: int | None = Field(
        default=None,
        ge=1,
        le=MAX_LINES,
        description=f"The most lines. Null means as many as the targets need, up to {DEFAULT_LINES}.",
    )
    only: tuple[Work, ...] = Field(default=get_args(Work), description="The kinds of work to offer.")
    max_on_delay_s: float = Field(default=30, ge=0, le=MAX_DELAY_S)
    max_off_delay_s: float = Field(default=120, ge=0, le=MAX_DELAY_S)
    struck: tuple[StruckLine, ...] = ()
    fixed: tuple[FixedLine, ...] = Field(default=(), max_length=MAX_LINES)

    @property
    def most_lines(self) -> int:
        return max(self.changes or DEFAULT_LINES, len(self.fixed))
