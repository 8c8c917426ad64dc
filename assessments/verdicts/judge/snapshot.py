"""All that the judge may look at. A verdict keeps its snapshot, so that it can be worked out again."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict

from alarmreg.dcs.comparison import Setting
from alarmreg.drills.progress import DrillFacts
from alarmreg.evidence.intervals import EvidenceRecord
from alarmreg.modes.names import mode_named
from alarmreg.modes.rules import ModeRule
from alarmreg.register.operating_limits import OperatingLimits, TagAlarm, TagView
from alarmreg.register.policy import Policy
from alarmreg.safety.layers import Layer, Modifier
from assessments.kpis.results import AlarmStats, Window, YearOfDemands
from assessments.verdicts.judge.format_1 import observations_of_format_1
from assessments.verdicts.judge.mode_facts import ExposureFacts
from assessments.verdicts.judge.observations import Fact, Observation


class Facts(BaseModel):
    model_config = ConfigDict(frozen=True)

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)


class Approval(Facts):
    revision: int | None = None
    approved: bool = False
    by: str = ""
    at: datetime | None = None
    baseline: bool = False
    by_author: bool = False


class AlarmFacts(Facts, OperatingLimits):
    tag: str
    condition: str = ""
    record_id: int | None = None
    approval: Approval = Approval()
    retires: bool = False
    description: str = ""
    priority: str = ""
    classes: tuple[str, ...] = ()
    setpoint: float | None = None
    units: str = ""
    on_delay_s: float | None = None
    off_delay_s: float | None = None
    cause: str = ""
    consequence: str = ""
    response: str = ""
    severity: str = ""
    time_to_respond_min: float | None = None
    mode_unit: str = ""
    suppressed_in_modes: tuple[str, ...] = ()
    mode_setpoints: dict[str, float] = {}
    mode_priorities: dict[str, str] = {}
    trigger_tag: str = ""
    trigger_condition: str = ""
    suppressed_by_logic_h: float | None = None

    @property
    def modes_named(self) -> list[str]:
        """Each mode that its design speaks of."""
        return list(dict.fromkeys([*self.suppressed_in_modes, *self.mode_setpoints, *self.mode_priorities]))

    def in_mode(self, mode: str) -> Self:
        """The alarm with the setpoint and the priority that it has in this mode."""
        changes: dict[str, object] = {}
        for field, by_mode in (("setpoint", self.mode_setpoints), ("priority", self.mode_priorities)):
            if own := mode_named(mode, by_mode):
                changes[field] = by_mode[own]
        return self.but(**changes) if changes else self


class UnitFacts(Facts):
    """The process unit whose operating mode the alarm follows."""

    name: str
    record_id: int | None = None
    approval: Approval = Approval()
    modes: tuple[str, ...] = ()
    longest_stay_days: float = 7
    rules: tuple[ModeRule, ...] = ()


class WorksheetFacts(Facts):
    inputs: dict[str, Any] = {}
    reasons: dict[str, str] = {}


class CompetingClaim(Facts):
    """A claim as it competes for the one alarm credit of its scenario."""

    label: str
    tag: str = ""
    claimed_pfd: float
    first_approved_at: datetime | None = None
    order: int = 0
    equipment: tuple[str, ...] = ()
    controller: str = ""
    responder: str = ""
    in_bpcs: bool = True


class ComponentFacts(Facts):
    name: str
    part: Literal["alarm", "response"]
    pfd: float | None = None
    test_interval_months: float | None = None  # the one at which `pfd` holds
    failures_per_year: float | None = None
    last_change: str = ""  # of its figure: who made it, when, and from what to what


class ClaimFacts(Facts):
    claimed_pfd: float
    approval: Approval = Approval()
    first_approved_at: datetime | None = None
    order: int = 0  # among claims approved at the same instant, the one entered first comes first
    process_safety_time_min: float | None = None
    for_setpoint: float | None = None
    setpoint_when_timed: float | None = None  # the alarm's when the safety time was approved
    units_when_timed: str = ""
    mode_setpoints_when_timed: dict[str, float] = {}
    scenario_modes_when_timed: tuple[str, ...] = ()  # if empty, those that the scenario has now
    action_time_min: float | None = None
    process_reaction_min: float | None = None
    sensor_delay_min: float | None = None
    dead_time_min: float | None = None
    t99_min: float | None = None
    t99_reason: str = ""
    rate_of_change_per_minute: float | None = None
    alarm_pfd: float | None = None
    response_pfd: float | None = None
    components: tuple[ComponentFacts, ...] = ()  # a part that has any takes its PFD from them
    proof_tested_on: date | None = None
    proof_test_interval_months: float | None = None
    equipment: tuple[str, ...] = ()
    responder: str = ""
    controller: str = ""
    why_not_automated: str = ""
    is_named_by_a_draft: bool = False  # the equipment or the responder is only a draft scenario's word
    place: str = ""
    in_bpcs: bool | None = None
    answers: dict[str, bool | None] = {}
    worksheets: dict[str, WorksheetFacts] = {}


class ScenarioFacts(Facts):
    name: str
    approval: Approval = Approval()
    description: str = ""
    initiating_per_year: float | None = None
    time_to_hazard_min: float | None = None
    initiator_is_bpcs: bool | None = None
    initiator_equipment: tuple[str, ...] = ()
    initiator_controller: str = ""
    initiator_responder: str = ""
    modifiers: tuple[Modifier, ...] = ()
    layers: tuple[Layer, ...] = ()
    scenario_modes: tuple[str, ...] = ()  # in which it can happen; none means all
    has_unapproved_modes: bool = False  # it was never approved, so the modes of its draft do not count
    was_rewritten: bool = False  # never approved, and a draft has changed what the gates look at
    position: int = 0  # this alarm's place among them
    layer_pfd: float | None = None  # what the study takes for this alarm's layer
    takes_nothing: str = ""  # why the approved study takes no credit for this alarm, if it takes none
    others_per_year: float = 0  # how often the alarm's other scenarios start


class DcsFacts(Facts):
    """The latest snapshot of the alarm's own console."""

    taken_on: date
    setting: Setting | None  # None if the snapshot lacks the alarm


class ConsoleFacts(Facts):
    name: str
    approved_alarms: int = 0
    registered_alarms: int = 0
    unregistered_alarms: int = 0  # annunciated in the window, but not in the register
    attested_on: date | None = None
    window: Window | None = None


class PossibleRuling(Facts):
    """A ruling that would improve the alarm's statistics, if an approver knows it to be true."""

    about: Literal["lost start", "lost return", "proof test", "unknown mode"]
    start: datetime
    end: datetime | None = None
    conduct: dict[str, bool | int | float]  # what changes in it, together with the others about the same


class Snapshot(Facts):
    as_of: date
    time_zone: str = "UTC"
    policy: Policy = Policy()
    alarm: AlarmFacts
    claim: ClaimFacts
    scenario: ScenarioFacts
    console: ConsoleFacts
    other_alarms: tuple[TagAlarm, ...] = ()  # the approved ones of the same tag, if it has operating limits
    unit: UnitFacts | None = None
    exposure: ExposureFacts | None = None  # None unless the alarm has an approved unit
    observations: tuple[Observation, ...] | None = None  # the latest of each fact; read them through `observed`
    conduct: AlarmStats = AlarmStats()
    past_year: YearOfDemands = YearOfDemands()
    hidden_as: tuple[str, ...] = ()  # the states that make up its share of time unavailable, the longest first
    excluded_outage_h: float = 0  # how long the alarm was unavailable in periods that rulings leave out
    possible_rulings: tuple[PossibleRuling, ...] = ()
    holds_until: datetime | None = None  # when good news dated ahead begins to count, or a mode becomes unknown
    other_conditions: tuple[str, ...] = ()  # unregistered ones that the journal has for the same tag
    hidden_conditions: tuple[str, ...] = ()  # those of them that are left unavailable, and may be this alarm
    open_near_matches: tuple[str, ...] = ()  # tags in files that nobody has yet confirmed or rejected as this alarm's
    dcs: DcsFacts | None = None
    evidence: dict[str, EvidenceRecord] = {}  # the alarm's last proof_test, training and audit
    drills: DrillFacts | None = None
    rivals: tuple[CompetingClaim, ...] = ()  # the scenario's other claims that pass their other gates
    ranks_last: bool = False  # set by the judge for a claim that does not
    rulings: tuple[str, ...] = ()  # those that shaped the window and the alarm's statistics, in words
    rests_on: tuple[str, ...] = ()  # the rulings and departures from the defaults without which it would be worse

    @property
    def observed(self) -> dict[Fact, Observation]:
        observations = self.observations
        if observations is None:
            observations = observations_of_format_1(self.conduct, self.dcs, self.time_zone)
        return {observation.fact: observation for observation in observations}

    @property
    def is_never_seen(self) -> bool:
        """Whether neither a journal nor a DCS snapshot has ever told of the alarm."""
        return all(observation.source == "ruling" for observation in self.observed.values())

    @property
    def exposed_modes(self) -> tuple[str, ...]:
        """The modes in which the scenario can happen, as far as the alarm's settings depend on them."""
        unit_modes = self.unit.modes if self.unit else ()
        return self.scenario.scenario_modes or unit_modes

    @property
    def exposed_settings(self) -> dict[str, AlarmFacts]:
        """The alarm as it is set in each of those modes. Without modes it is under a blank name."""
        return {mode: self.alarm.in_mode(mode) for mode in self.exposed_modes or ("",)}

    @property
    def tag_view(self) -> TagView:
        """The alarm beside the others of its tag."""
        condition = self.policy.key(self.alarm.tag, self.alarm.condition).condition
        return TagView(TagAlarm.model_validate({**dict(self.alarm), "condition": condition}), self.other_alarms)

    @property
    def usual_priority_applies(self) -> bool:
        """Whether the scenario can happen in a mode that has no priority of its own."""
        own = self.alarm.mode_priorities
        return not all(mode_named(mode, own) for mode in self.exposed_settings)

    def observing(self, *observations: Observation, without: Collection[Fact] = ()) -> Self:
        """A copy in which these observations are the latest of their facts, and some facts were never observed."""
        observed = {fact: one for fact, one in self.observed.items() if fact not in without}
        for observation in observations:
            observed[observation.fact] = observation
        return self.but(observations=tuple(observed.values()))

    def with_longer_delays(self, on_delay_s: float, off_delay_s: float = 0) -> Self:
        """A copy with these delays added, in the DCS as well, or the judge would see an unauthorised change."""
        added: dict[Fact, float] = {"on_delay_s": on_delay_s, "off_delay_s": off_delay_s}
        snapshot = self
        for setting, delay_s in added.items():
            if not delay_s:
                continue
            longer_s = (getattr(self.alarm, setting) or 0) + delay_s
            snapshot = snapshot.but(alarm=snapshot.alarm.but(**{setting: longer_s}))
            seen = self.observed.get(setting)
            if seen and isinstance(seen.value, float):
                snapshot = snapshot.observing(seen.model_copy(update={"value": seen.value + delay_s}))
        return snapshot

    def day_of(self, instant: datetime) -> date:
        return instant.astimezone(ZoneInfo(self.time_zone)).date()

    @property
    def contender(self) -> CompetingClaim:
        claim = self.claim
        return CompetingClaim(
            label=f"{self.alarm.tag} {self.alarm.condition}".strip(),
            tag=self.alarm.tag,
            in_bpcs=not claim.answers.get("sil_rated") if claim.in_bpcs is None else claim.in_bpcs,
            claimed_pfd=claim.claimed_pfd,
            first_approved_at=claim.first_approved_at,
            order=claim.order,
            equipment=claim.equipment,
            controller=claim.controller,
            responder="" if claim.is_named_by_a_draft else claim.responder,
        )
