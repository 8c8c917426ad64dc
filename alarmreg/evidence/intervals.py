"""How long evidence lasts. Plain functions, which the judge and the list of what falls due share."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache

from dateutil.relativedelta import relativedelta
from pydantic import BaseModel, ConfigDict

from alarmreg.register.policy import Policy

DEFAULT_INTERVAL_MONTHS = 12  # for records that are kept although the alarm's classes set no interval
INTERVALS = {
    "proof_test": "test_interval_months",
    "training": "training_interval_months",
    "audit": "audit_interval_months",
}


class EvidenceRecord(BaseModel):
    """The day and the result of a test, training or audit."""

    model_config = ConfigDict(frozen=True)

    on: date
    passed: bool = True


@lru_cache(maxsize=4096)
def months_after(day: date, months: float) -> date:
    return day + relativedelta(months=int(months)) + timedelta(days=int(months % 1 * 30))


def interval_months(policy: Policy, classes: Sequence[str], kind: str) -> int | None:
    """The shortest interval that any of the classes asks for."""
    named = policy.classes_named(tuple(classes))
    intervals = [getattr(alarm_class, INTERVALS[kind]) for alarm_class in named]
    return min(filter(None, intervals), default=None)


def shorter_test_interval(claim_months: float | None, class_months: int | None) -> float | None:
    """A claim's test interval, or that of the alarm's class if it is shorter. The claim must have one of its own."""
    if not claim_months:
        return None
    return min(claim_months, class_months or claim_months)


def due_on(done: EvidenceRecord | None, months: float | None) -> date | None:
    return months_after(done.on, months or DEFAULT_INTERVAL_MONTHS) if done else None


def last_test(recorded: EvidenceRecord | None, stated_on: date | None, as_of: date) -> EvidenceRecord | None:
    """The later of the alarm's last record and the date in the claim. On the same day the record counts."""
    if stated_on is None or stated_on > as_of:
        return recorded
    if recorded is None or recorded.on < stated_on:
        return EvidenceRecord(on=stated_on)
    return recorded
