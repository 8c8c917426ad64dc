"""The content of an alarm philosophy. Plain data, so that a verdict can keep the part that it used."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, StringConstraints, field_validator, model_validator

import hrmodels
from alarmreg.names import LOG_ONLY_PRIORITIES, AlarmKey, alarm_key, fold, without_subpriority
from alarmreg.register.check_names import ADVICE_TITLES, CAP_TITLES, Advice, Promotable
from alarmreg.register.site_multipliers import SiteMultipliers
from alarmreg.register.thresholds import Settings, Targets, Thresholds
from hrmodels.timing.human_factors import Attendance

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=40, pattern=r"^[^;,\x00]*$")]
Months = Annotated[int, Field(ge=1, le=240)]

GoverningMethod = Literal[
    "time-curve",
    "spar-h",
    "therp-response",
    "critical-cue",
    "hcr",
    "hcr-ore",
    "expert-screen",
    "practice-adjusted",
    "drill-result",
    "response-category",
    "heart",
    "cream",
    "slim",
    "time-sufficiency",
    "multipliers",
    "influence-diagram",
]
_SPAR_H = hrmodels.DiagnosisFactors.model_fields
ExtraKpi = Literal[
    "peak_10min",
    "periods_over_10_pct",
    "hours_over_30_pct",
    "top10_pct",
    "chattering_alarms",
    "fleeting_alarms",
    "stale_on_a_day",
]


def _kpi_title(name: str) -> str:
    """The title of a KPI's target, without its ending such as “, at most”."""
    return str(Targets.model_fields[name].title).rpartition(",")[0]


def _choice_titles(titles: Mapping[str, str]) -> hrmodels.Levels:
    """What a form calls each choice."""
    return hrmodels.Levels({name: hrmodels.Level(title, "") for name, title in titles.items()})


METHOD_TITLES = _choice_titles({name: hrmodels.METHODS[name].title for name in get_args(GoverningMethod)})
KPI_TITLES = _choice_titles({name: _kpi_title(name) for name in get_args(ExtraKpi)})
PROMOTABLE_TITLES = _choice_titles(CAP_TITLES | ADVICE_TITLES)
CONTROLLER_RULES = hrmodels.Levels(
    {
        "iec_61511": hrmodels.Level("IEC 61511", "Two functions in one controller are not independent."),
        "ccps_approach_b": hrmodels.Level(
            "CCPS approach B",
            "Two control-system functions may share a controller, if their sensors, cards and final elements differ.",
        ),
    }
)


class Priority(Settings):
    name: Name = Field(title="Name")
    aliases: tuple[Name, ...] = Field((), title="Also written")

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.name, *self.aliases)


class AlarmClass(Settings):
    name: Name = Field(title="Name")
    highly_managed: bool = Field(False, title="Highly managed")
    may_be_shelved: bool = Field(True, title="May be shelved")
    test_interval_months: Months | None = Field(None, title="Test every (months)")
    training_interval_months: Months | None = Field(None, title="Train every (months)")
    audit_interval_months: Months | None = Field(None, title="Audit every (months)")


class MatrixRow(Settings):
    """A row of the priority matrix."""

    within_min: float | None = Field(None, gt=0, title="Time to respond up to (min)")
    priorities: tuple[Name, ...] = Field(title="Priority for each severity, least first")


class Limits(Settings):
    """The limits of the verdict rules. Their ranges keep a site from claiming more than EEMUA 191 allows."""

    governing_methods: Annotated[tuple[GoverningMethod, ...], METHOD_TITLES] = Field(
        ("time-curve", "spar-h"), min_length=1, title="Methods that govern", description="The worst of them counts."
    )
    gates: Annotated[tuple[Promotable, ...], PROMOTABLE_TITLES] = Field(
        (), title="Treat as gates", description="Failing one of these then removes all credit."
    )
    caps: Annotated[tuple[Advice, ...], _choice_titles(ADVICE_TITLES)] = Field(
        (),
        title="Treat as caps",
        description="Failing one of these then holds the claim to the “Best PFD when a cap fails”.",
    )
    extra_figures: Annotated[tuple[ExtraKpi, ...], KPI_TITLES] = Field(
        (), title="KPIs that must also meet their target", description="Besides the alarm rate and time in flood."
    )
    min_available_min: float = Field(2, ge=1, le=1440, title="Least available time (min)")
    min_available_field_min: float | None = Field(
        None, ge=1, le=1440, title="Least available time in the field (min)", description="Blank means the same."
    )
    default_t99_min: float = Field(
        20,
        ge=2,
        le=1440,
        title="T99 (min)",
        description="For a blank one, and the least unless the response is invariant.",
    )
    min_dead_time_min: float = Field(1, ge=0.1, le=1440, title="Least dead time (min)")
    min_mart_min: float = Field(5, ge=0, le=1440, title="Least MART in the control room (min)")
    min_mart_field_min: float = Field(10, ge=0, le=1440, title="Least MART in the field (min)")
    max_mart_share: float = Field(0.5, gt=0, le=1, title="Greatest MART, as a share of the time to hazard")
    max_bpcs_layers: int = Field(
        2, ge=0, le=3, title="Control-system layers in a scenario", description="One fewer if that system starts it."
    )
    shared_controllers: Annotated[Literal["iec_61511", "ccps_approach_b"], CONTROLLER_RULES] = Field(
        "iec_61511", title="Functions that share a controller"
    )
    min_exposed_h: float = Field(72, ge=1, le=8760, title="Exposed time to measure availability over (h)")
    typed_pfd_interval_months: Months = Field(12, title="A typed hardware PFD is for a test every (months)")
    max_demands_per_year: float = Field(1, gt=0, title="High demand is over (demands a year)")
    max_flood_demands_pct: float = Field(50, ge=0, le=100, title="Annunciations that may come in a flood (%)")
    min_flood_demands: int = Field(3, ge=1, title="Floods count against an alarm from (annunciations)")
    operator_floor_pfd: float = Field(0.01, ge=0.01, le=1, title="Best operator PFD")
    band_floor_pfd: float = Field(0.1, ge=0.1, le=1, title="Best PFD of an ordinary alarm")
    safety_band_floor_pfd: float = Field(0.01, ge=0.01, le=0.1, title="Best PFD of a safety-related alarm")
    cap_pfd: float = Field(0.5, ge=0.1, le=1, title="Best PFD when a cap fails")
    overload_per_hour: float = Field(60, gt=0, title="No credit from (alarms an hour)")
    rationalized_pct: float = Field(95, gt=0, le=100, title="Alarms that must be approved (%)")
    attestation_months: Months = Field(12, title="An attestation lasts (months)")
    window_days: int = Field(30, ge=1, le=366, title="The window holds (days)")
    window_reach_days: int = Field(90, ge=1, le=1100, title="It reaches back at most (days)")
    window_age_days: int = Field(45, ge=1, le=366, title="It ended at most (days ago)")
    most_annunciations: int = Field(10, ge=0, title="A claimed alarm annunciates at most (times)")
    too_often_fleeting: int = Field(3, ge=1, title="It is not credible from (times fleeting)")
    snapshot_age_days: int = Field(45, ge=1, le=3660, title="A DCS snapshot is expected every (days)")
    due_soon_days: int = Field(30, ge=0, le=366, title="Warn of what falls due within (days)")

    @property
    def allows_shared_controller(self) -> bool:
        """Whether two functions of the control system may run in one controller."""
        return self.shared_controllers == "ccps_approach_b"

    def min_available(self, place: str) -> float:
        """The least available time for an action in this place. Where it is blank, the longer holds."""
        in_the_field = self.min_available_field_min or self.min_available_min
        by_place = {"control_room": self.min_available_min, "field": in_the_field}
        return by_place.get(place, max(by_place.values()))

    def bpcs_layers_allowed(self, *, is_initiator: bool) -> int:
        return max(self.max_bpcs_layers - is_initiator, 0)

    @model_validator(mode="after")
    def _check_window_fits(self) -> Self:
        if self.window_reach_days < self.window_days:
            raise ValueError("the window cannot hold more days than it reaches back")
        return self

    @model_validator(mode="after")
    def _check_approach_b(self) -> Self:
        if self.allows_shared_controller and self.max_bpcs_layers > 2:
            raise ValueError("CCPS approach B allows at most two control-system layers in a scenario")
        return self


class ControlRoom(Settings):
    """What holds for every claim of the site. A blank says nothing, and pre-fills nothing."""

    attendance: Annotated[Attendance | None, hrmodels.ATTENDANCE] = Field(
        None, title="Attendance", description="On the most thinly staffed shift. It gives a new claim its dead time."
    )
    return_time_min: float | None = Field(
        None, ge=0, le=1440, title="Time to get back (min)", description="Needed if the operator goes on rounds."
    )
    interface: Annotated[
        Literal["misleading", "poor", "nominal", "good"] | None, hrmodels.levels_of(_SPAR_H["ergonomics"])
    ] = Field(None, title="Interface", description="The displays, controls and labels.")
    work_processes: Annotated[
        Literal["poor", "nominal", "good"] | None, hrmodels.levels_of(_SPAR_H["work_processes"])
    ] = Field(None, title="Work processes", description="Handover, supervision, communication and safety culture.")

    @model_validator(mode="after")
    def _check_return_time(self) -> Self:
        if self.attendance == "field_rounds" and self.return_time_min is None:
            raise ValueError("an operator on rounds needs the time to get back")
        return self

    @property
    def dead_time_min(self) -> float | None:
        if self.attendance is None:
            return None
        return hrmodels.dead_time(attendance=self.attendance, return_time_min=self.return_time_min).dead_time_min


class Policy(Settings):
    priorities: tuple[Priority, ...] = Field(
        (
            Priority(name="Low", aliases=("L", "Advisory")),
            Priority(name="Medium", aliases=("M", "Med", "Warning")),
            Priority(name="High", aliases=("H",)),
            Priority(name="Critical", aliases=("U", "Urgent", "Emergency", "Highest")),
        ),
        min_length=1,
        max_length=12,
        title="Priorities",
        description="Lowest first. Only the last can earn a risk reduction above 10.",
    )
    log_only_priorities: tuple[Name, ...] = Field(
        (), title="Log-only priorities", description="Logged but never annunciated. Log and Journal always are."
    )
    condition_aliases: dict[Name, Name] = Field(
        {}, title="Condition aliases", description="The usual spellings of high and low are known already."
    )
    categories: tuple[Name, ...] = Field(("Safety", "Environment", "Production"), title="Consequence categories")
    severities: tuple[Name, ...] = Field(
        ("Minor", "Major", "Severe"), min_length=1, title="Severities", description="Least first."
    )
    matrix: tuple[MatrixRow, ...] = Field(
        (
            MatrixRow(within_min=5, priorities=("Medium", "High", "Critical")),
            MatrixRow(within_min=30, priorities=("Low", "Medium", "High")),
            MatrixRow(priorities=("Low", "Low", "Medium")),
        ),
        max_length=12,
        title="Priority matrix",
        description="Most urgent first. Leave the last time blank for anything longer.",
    )
    classes: tuple[AlarmClass, ...] = Field(
        (
            AlarmClass(name="General"),
            AlarmClass(name="Environmental", highly_managed=True, may_be_shelved=False),
            AlarmClass(
                name="Safety IPL",
                highly_managed=True,
                may_be_shelved=False,
                test_interval_months=12,
                training_interval_months=12,
                audit_interval_months=12,
            ),
        ),
        max_length=50,
        title="Alarm classes",
    )
    control_room: ControlRoom = Field(
        ControlRoom(),
        title="The control room",
        description="Entered once, these pre-fill worksheets. A poor rating also counts wherever a worksheet leaves it blank.",
    )
    limits: Limits = Field(Limits(), title="Verdict limits")
    multipliers: SiteMultipliers = Field(
        SiteMultipliers(),
        title="The site's multiplier table",
        description="For Petro-HRA or a company method. It counts in a verdict once “Site's multipliers” is among the "
        "methods that govern, and the claim has its worksheet.",
    )
    targets: Targets = Field(Targets(), title="Performance targets")
    thresholds: Thresholds = Field(Thresholds(), title="Performance definitions")

    @field_validator("condition_aliases")
    @classmethod
    def _fold_aliases(cls, aliases: dict[str, str]) -> dict[str, str]:
        return {fold(spelling): fold(name) for spelling, name in aliases.items()}

    @model_validator(mode="after")
    def _check_priorities_and_matrix(self) -> Self:
        spellings: list[str] = []
        for priority in self.priorities:
            spellings.extend(map(fold, priority.spellings))
        for name in sorted(spellings):
            if spellings.count(name) > 1 or self.is_log_only(name):
                raise ValueError(f"{name} stands for more than one priority")
        times = [row.within_min or float("inf") for row in self.matrix]
        if times != sorted(set(times)):
            raise ValueError("the matrix's times must rise from row to row")
        for row in self.matrix:
            if len(row.priorities) != len(self.severities) or any(self.rank(name) is None for name in row.priorities):
                raise ValueError("each row of the matrix needs one of the priorities for each severity")
        return self

    def key(self, tag: str, condition: str) -> AlarmKey:
        return alarm_key(tag, condition, self.condition_aliases)

    def rank(self, priority: str) -> int | None:
        """A priority's rank: 0 for the lowest, and None for a name that the site does not know."""
        for rank, known in enumerate(self.priorities):
            if known.name == priority:
                return rank
        return _rank_by_spelling(priority, tuple(known.spellings for known in self.priorities))

    def priority_name(self, text: str) -> str:
        """The site's own name for a priority, or the text as it is."""
        rank = self.rank(text)
        return text if rank is None else self.priorities[rank].name

    def is_log_only(self, priority: str) -> bool:
        if without_subpriority(priority) in LOG_ONLY_PRIORITIES:
            return True
        return fold(priority) in map(fold, self.log_only_priorities)

    def matrix_priority(self, severity: str, time_to_respond_min: float | None) -> str | None:
        """The priority that the matrix gives, or None if it gives none."""
        severities = [fold(name) for name in self.severities]
        if time_to_respond_min is None or fold(severity) not in severities:
            return None
        column = severities.index(fold(severity))
        for row in self.matrix:
            if row.within_min is None or time_to_respond_min <= row.within_min:
                return self.priority_name(row.priorities[column])
        return None

    def classes_named(self, names: list[str] | tuple[str, ...]) -> list[AlarmClass]:
        if not names:
            return []
        wanted = set(map(fold, names))
        return [known for known in self.classes if fold(known.name) in wanted]

    def is_highly_managed(self, class_names: list[str] | tuple[str, ...]) -> bool:
        return any(known.highly_managed for known in self.classes_named(class_names))


@lru_cache(maxsize=1024)
def _rank_by_spelling(priority: str, spellings: tuple[tuple[str, ...], ...]) -> int | None:
    ranks = {}
    for rank, names in enumerate(spellings):
        for name in names:
            ranks[fold(name).rstrip(".")] = rank
    return ranks.get(fold(priority).rstrip("."), ranks.get(without_subpriority(priority)))
