"""What stands between a claim and its credit, named so that claims which fail for one reason can be counted together."""

import math
from collections.abc import Iterator

from assessments.verdicts.judge import FAULTY, Judgement, Snapshot
from assessments.verdicts.judge.checklist_gates import is_unanswered
from assessments.verdicts.judge.outcome import is_within
from assessments.verdicts.judge.result import Check
from assessments.verdicts.judge.snapshot import Facts

CONSOLE_LOAD = "performance_adequate"
CONSOLE_CHECKS = (CONSOLE_LOAD, "performance_measured", "rationalized")
# Obstacles that are no one check.
OPEN_QUESTIONS = "open_questions"
MISSING_INPUTS = "missing_inputs"
RESPONSE = "response"  # the times, the operator's PFD or the hardware
BAND = "band"


class Obstacle(Facts):
    """One reason for a lost credit. One piece of work, or one kind of work, removes it for every claim that has it."""

    reason: str  # the id of a check, or one of the names above
    console: str = ""  # where the work is for a whole console

    @property
    def key(self) -> str:
        return f"{self.reason}:{self.console}" if self.console else self.reason


class LostCredit(Facts):
    """The risk reduction that a scenario lacks from one claim, and all that must be put right to restore it."""

    orders_of_magnitude: float
    obstacles: tuple[Obstacle, ...]


def lost_credit(snapshot: Snapshot, judgement: Judgement) -> LostCredit | None:
    """None for a claim that is credited, or from which its scenario takes nothing in any case."""
    if judgement.outcome == "credited" or judgement.takes_nothing:
        return None
    obstacles = dict.fromkeys([*_from_checks(snapshot, judgement), *_from_the_sum(judgement)])
    lost = math.log10(judgement.supported_pfd / judgement.claimed_pfd)
    return LostCredit(orders_of_magnitude=max(lost, 0), obstacles=tuple(obstacles) or (Obstacle(reason=RESPONSE),))


def _from_checks(snapshot: Snapshot, judgement: Judgement) -> Iterator[Obstacle]:
    cap_allows_claim = is_within(snapshot.policy.limits.cap_pfd, judgement.claimed_pfd)
    for check in judgement.checks:
        if check.status in FAULTY and (check.kind == "gate" or not cap_allows_claim):
            reason = _reason_of(check)
            yield Obstacle(reason=reason, console=snapshot.console.name if reason in CONSOLE_CHECKS else "")


def _reason_of(check: Check) -> str:
    if check.id == "alarm_load":
        return CONSOLE_LOAD
    if check.id == "dcs_match" and check.value == "disabled":
        return "in_service"
    if is_unanswered(check):
        return OPEN_QUESTIONS
    if check.id in ("time_available", "hardware", "governing_method"):
        return MISSING_INPUTS if check.status == "missing" else RESPONSE
    return check.id


def _from_the_sum(judgement: Judgement) -> Iterator[Obstacle]:
    claimed = judgement.claimed_pfd
    budget = judgement.budget
    if not is_within(judgement.band.floor_pfd, claimed):
        yield Obstacle(reason=BAND)
    if budget.calculated is None or is_within(budget.calculated, claimed):
        return
    when_available = budget.calculated - budget.hidden_share
    if not is_within(when_available, claimed):
        yield Obstacle(reason=RESPONSE)
    if is_within(when_available, claimed) or not is_within(budget.hidden_share, claimed):
        yield Obstacle(reason="availability")
