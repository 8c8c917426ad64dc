"""The judge's result: a judgement, with its checks, times and PFD budget."""

import hashlib
from typing import Literal

from alarmreg.common.formatting import format_rounded_up
from assessments.verdicts.judge.snapshot import Facts

Outcome = Literal["credited", "reduced", "incomplete", "not_credited"]
Status = Literal["pass", "fail", "missing", "advice", "not_applicable"]
CheckKind = Literal["gate", "cap", "advice"]
Value = float | str | None

OUTCOME_LABELS: dict[Outcome, str] = {
    "not_credited": "Not credited",
    "incomplete": "Incomplete",
    "reduced": "Reduced",
    "credited": "Credited",
}


class Check(Facts):
    id: str
    title: str
    kind: CheckKind
    status: Status
    value: Value = None
    limit: Value = None
    source: str
    message: str


class Timeline(Facts):
    """The times that the judge used, after defaults and limits."""

    process_safety_time_min: float | None
    on_delay_min: float
    sensor_delay_min: float
    dead_time_min: float | None
    t99_min: float
    action_time_min: float | None
    process_reaction_min: float
    mart_min: float | None
    available_min: float | None


class MethodResult(Facts):
    name: str
    title: str
    operator_pfd: float
    governs: bool
    version: str
    standing: str
    working: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()  # each place where the judge used something other than what the worksheet says


class Budget(Facts):
    """The parts of the PFD. None is unknown, and makes the sum unknown."""

    alarm_pfd: float | None
    operator_pfd: float | None
    response_pfd: float | None
    hidden_share: float

    @property
    def without_operator(self) -> float | None:
        if self.alarm_pfd is None or self.response_pfd is None:
            return None
        return self.alarm_pfd + self.response_pfd + self.hidden_share

    @property
    def calculated(self) -> float | None:
        if self.without_operator is None or self.operator_pfd is None:
            return None
        return self.without_operator + self.operator_pfd


class Band(Facts):
    """The EEMUA 191 band that the alarm qualifies for."""

    floor_pfd: float
    safety_related: bool
    lacks: tuple[str, ...] = ()  # what keeps it out of the safety-related band


class Summary(Facts):
    """As much of a judgement as a list or a scenario needs."""

    outcome: Outcome
    claimed_pfd: float
    supported_pfd: float
    headline: str
    reasons: tuple[str, ...]  # why it is not credited, the weightiest first
    budget: Budget
    rests_on: tuple[str, ...] = ()  # the rulings and departures from the defaults without which it would be worse
    is_baseline: bool = False  # the claim was loaded as approved, with no review here
    is_never_seen: bool = False  # no journal or DCS snapshot has told of the alarm
    takes_nothing: str = ""  # why the scenario takes no credit from the claim, if it takes none


class Judgement(Summary):
    tag: str
    condition: str
    scenario: str
    operator_pfd: float | None
    available_min: float | None
    required_min: float | None
    integrity: str  # the supported credit in the terms of EEMUA 191 and the UK regulator
    timeline: Timeline
    methods: tuple[MethodResult, ...]
    band: Band
    cap_pfd: float | None  # set when a cap fails
    assumptions: tuple[str, ...]
    working: tuple[str, ...]
    checks: tuple[Check, ...]
    caveats: tuple[str, ...] = ()  # what a person who signs for it should know

    def check(self, id: str) -> Check:
        return next(check for check in self.checks if check.id == id)

    def substance(self) -> str:
        """A digest of what matters. A console's KPIs drift with every batch of events; that alone is no news."""
        numbers = map(format_rounded_up, (self.claimed_pfd, self.supported_pfd, self.operator_pfd, self.available_min))
        statuses = (f"{check.id}={check.status}" for check in self.checks)
        return hashlib.sha256(" ".join([self.outcome, *numbers, *statuses, *self.rests_on]).encode()).hexdigest()
