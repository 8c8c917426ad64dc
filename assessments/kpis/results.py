"""What a console's journal says that a verdict depends on. Plain data, so that a verdict can keep it."""

from datetime import datetime
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

from alarmreg.common.spans import Span
from alarmreg.names import AlarmKey

# Raise this with any change to how a KPI is worked out. Every stored verdict is then stale.
KPI_VERSION = "4"

UnavailableState = Literal["shelved", "suppressed", "out_of_service", "faulted"]


class FrozenModel(BaseModel):
    model_config = ConfigDict(frozen=True)


class Kpis(FrozenModel):
    """The ISA-18.2 KPIs of one console over one range. None means that the journal cannot give the value."""

    covered_periods: int
    annunciated: int
    per_hour: float | None
    peak_10min: int
    periods_over_10_pct: float | None
    hours_over_30_pct: float | None
    floods: int
    flood_time_pct: float | None
    top10_pct: float | None
    chattering_alarms: int
    fleeting_alarms: int | None
    stale_alarms: int | None
    stale_on_a_day: int | None = None  # the most on any one day
    per_day: float | None = None
    per_10min: float | None = None
    peak_sliding_10min: int = 0
    hidden: int = 0  # alarm events that were not annunciated
    priority_mix: dict[str, int] = {}

    @property
    def covered_days(self) -> float:
        return self.covered_periods / 144


class AlarmStats(FrozenModel):
    """How one alarm behaved in the window. The defaults are those of an alarm that the journal never mentions."""

    annunciations: int = 0
    chattered: bool = False
    times_fleeting: int = 0
    times_stale: int = 0
    possibly_stale: bool = False
    # The rest follows from the alarm's observations, whichever console or file they came from.
    hidden_share: float = 0  # of the window; a state lasts until its end is observed, and overlaps count once
    hidden_state: UnavailableState | None = None  # the state in which it was last observed
    hidden_since: datetime | None = None
    hidden_is_doubtful: bool = False  # the state is only told of, by a row that could not be read as an event
    last_activation_log_only: bool = False  # however long before the window

    def plus(self, other: "AlarmStats") -> "AlarmStats":
        """The two as one alarm's: whatever either shows counts against it."""
        worse = max(self, other, key=_certainty_of_being_unavailable)
        return AlarmStats(
            annunciations=self.annunciations + other.annunciations,
            chattered=self.chattered or other.chattered,
            times_fleeting=self.times_fleeting + other.times_fleeting,
            times_stale=self.times_stale + other.times_stale,
            possibly_stale=self.possibly_stale or other.possibly_stale,
            hidden_share=min(self.hidden_share + other.hidden_share, 1),
            hidden_state=worse.hidden_state,
            hidden_since=worse.hidden_since,
            hidden_is_doubtful=worse.hidden_is_doubtful,
            last_activation_log_only=self.last_activation_log_only or other.last_activation_log_only,
        )


def _certainty_of_being_unavailable(stats: AlarmStats) -> tuple[bool, bool]:
    return bool(stats.hidden_state), not stats.hidden_is_doubtful


class YearOfDemands(FrozenModel):
    """How often one alarm annunciated in the journal's last year, and how often that was during a flood."""

    annunciations: int = 0
    in_floods: int = 0


class Silence(FrozenModel):
    """A stretch without a row that is out of character for its console."""

    start: datetime
    end: datetime
    usual_rows: int  # in the same hours of other weeks, and at most a week of them


class Window(FrozenModel):
    """The console's most recent covered time, as the verdict rules define it."""

    start: datetime
    end: datetime
    figures: Kpis
    ack_p95_s: dict[str, float] = {}  # by the journal's name for the priority
    midpoint: datetime | None = None  # half of its covered time lies after this
    # If the reach leaves it short, the KPIs once older time has filled it. They can fail a check, and pass none.
    filled_figures: Kpis | None = None
    silences: tuple[Silence, ...] = ()  # left out of it

    @property
    def covered_days(self) -> float:
        return self.figures.covered_days

    @property
    def all_figures(self) -> list[Kpis]:
        """The KPIs that can fail a check."""
        return [self.figures, self.filled_figures] if self.filled_figures else [self.figures]


class ConsoleMeasurement(FrozenModel):
    """A console's window, and how each alarm behaved in it."""

    window: Window | None = None  # None without any covered time
    alarms: dict[AlarmKey, AlarmStats] = {}
    hidden_tags: dict[str, AlarmStats] = {}  # what whole-tag events mean for a condition that is not in `alarms`

    def conduct(self, key: AlarmKey) -> AlarmStats:
        return self.alarms.get(key) or self.hidden_tags.get(key.tag) or AlarmStats()


class Exclusion(NamedTuple):
    """A period that an approver has taken out of the window, for the whole console or for one alarm."""

    span: Span
    alarm: AlarmKey | None = None


class Closure(NamedTuple):
    """An approver's word that the alarm was in service and not active at this time, whatever events the journal lost."""

    time: datetime
    alarm: AlarmKey
