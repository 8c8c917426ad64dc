"""The part of a philosophy that defines the KPIs and sets their targets."""

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Thresholds(Settings):
    flood_start: int = Field(10, ge=1, le=1000, title="A flood starts above (alarms in 10 min)")
    flood_end: int = Field(5, ge=1, le=1000, title="A flood lasts from (alarms in 10 min)")
    chatter_count: int = Field(3, ge=2, le=100, title="Chatter is this many annunciations")
    chatter_within_s: float = Field(60, gt=0, le=3600, title="Chatter falls within (s)")
    fleeting_under_s: float = Field(5, gt=0, le=3600, title="A fleeting episode is under (s)")
    fleeting_alone_s: float = Field(60, ge=0, le=3600, title="A fleeting episode stands alone for (s)")
    stale_after_h: float = Field(24, gt=0, le=720, title="An alarm is stale after (h)")
    shelve_limit_h: float = Field(48, gt=0, le=720, title="A shelve is believed for up to (h)")


class Targets(Settings):
    per_hour: float = Field(12, gt=0, title="Alarms an hour, at most")
    peak_10min: int = Field(10, ge=1, title="Peak in 10 minutes, at most")
    periods_over_10_pct: float = Field(1, gt=0, le=100, title="Periods with more than 10, under (%)")
    hours_over_30_pct: float = Field(1, gt=0, le=100, title="Hours with more than 30, under (%)")
    flood_time_pct: float = Field(1, gt=0, le=100, title="Time in flood, under (%)")
    top10_pct: float = Field(5, gt=0, le=100, title="Share of the top ten, at most (%)")
    chattering_alarms: int = Field(0, ge=0, title="Chattering alarms, at most")
    fleeting_alarms: int = Field(0, ge=0, title="Fleeting alarms, at most")
    stale_on_a_day: int = Field(5, ge=1, title="Stale alarms on any day, under")
