"""What a replay gives: the console as it was logged, beside what it would have been. Plain data."""

from datetime import datetime

from pydantic import Field

from assessments.kpis.analysis.definitions import Status
from assessments.kpis.analysis.rates import Step
from assessments.kpis.results import FrozenModel, Kpis


class KpiComparison(FrozenModel):
    """One KPI before and after, against its target. A value is null if the journal cannot tell."""

    key: str
    label: str
    unit: str
    target: str = Field(description="In words. Blank if the KPI has none, and then each status is null.")
    limit: float | None
    before: float | None
    after: float | None
    status_before: Status | None
    status_after: Status | None


class RateComparison(FrozenModel):
    """The alarm rate at each step, as lists of one length. A step in a gap has nulls."""

    step: Step
    times: list[datetime]
    per_hour_before: list[float | None]
    per_hour_after: list[float | None]
    peak_10min_before: list[int | None]
    peak_10min_after: list[int | None]


class FloodComparison(FrozenModel):
    """A stretch of time that is in flood before, after or both. One that the design ends has no minutes after."""

    start: datetime
    end: datetime
    annunciations_before: int
    annunciations_after: int
    peak_10min_before: int
    peak_10min_after: int
    flood_min_before: int
    flood_min_after: int


class AlarmComparison(FrozenModel):
    """The annunciations of one alarm that the design changes."""

    tag: str
    condition: str
    change: str = Field(description="In words.")
    before: int
    after: int


class Replay(FrozenModel):
    """One console's journal replayed under a design."""

    before: Kpis
    after: Kpis
    kpis: list[KpiComparison]
    rate: RateComparison
    floods: list[FloodComparison]
    alarms: list[AlarmComparison] = Field(description="Those that the journal has, the greatest saving first.")
    unknown_alarms: list[str] = Field(description="The alarms and triggers of the design that the journal lacks.")
    warnings: list[str]
