"""What a plan is. Plain data."""

from datetime import datetime

from pydantic import Field

from assessments.kpis.results import FrozenModel, Kpis
from assessments.replay.design import Change, Design
from assessments.replay.guard import ClaimStatus
from assessments.replay.planning.options import PlanOptions, Work
from assessments.replay.results import KpiComparison


class PlanLine(FrozenModel):
    """One piece of work on one alarm. An alarm has a second line only if the workshop follows a delay or a trigger."""

    number: int = Field(description="From 1.")
    work: Work
    change: Change = Field(description="A repair and a workshop are replayed as a removal.")
    action: str = Field(description="What to do, as a sentence.")
    evidence: str
    is_fixed: bool = Field(description="It was given by the caller, and not chosen by the planner.")
    is_protected: bool = Field(description="The alarm is claimed or highly managed.")
    annunciations: int = Field(description="The alarm's own in the range, as logged.")
    saved: int = Field(description="Annunciations in the range, on top of the lines above.")
    saved_per_hour: float
    after: Kpis = Field(description="The console's KPIs after this line and those above.")


class TargetResult(KpiComparison):
    """A KPI that has a target, before and after the whole plan."""

    line: int | None = Field(description="From which it stays met: 0 if it always is, and null if it is not reached.")
    bears_on_credit: bool = Field(description="A claim is capped while this target is missed.")


class ClaimResult(FrozenModel):
    """An IPL claim before and after the whole plan."""

    before: ClaimStatus
    after: ClaimStatus
    line: int | None = Field(description="At which it reaches its verdict after. Null if that is no better.")

    @property
    def credit_returns(self) -> bool:
        return self.before.outcome != "credited" and self.after.outcome == "credited"


class UnseenResult(FrozenModel):
    """A plan that was made in the same way from the first half of the range, and replayed on the second."""

    split_at: datetime
    lines: int
    before: Kpis = Field(description="Of the second half.")
    after: Kpis
    cut_pct: float = Field(description="The fall in the second half's rate. This is the one to expect.")
    seen_cut_pct: float = Field(description="The fall in the rate of the first half, from which it was made.")


class Plan(FrozenModel):
    """An ordered list of work on one console, and what it would achieve."""

    options: PlanOptions
    before: Kpis
    after: Kpis
    cut_pct: float = Field(description="The fall in the rate over the range from which it was made.")
    lines: list[PlanLine]
    design: Design = Field(description="All of the lines as one design.")
    targets: list[TargetResult]
    claims: list[ClaimResult]
    unseen: UnseenResult | None = Field(description="Null if a half of the range has no annunciation.")
    warnings: list[str]
