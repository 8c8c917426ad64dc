"""An alarm's observations as the rows of one table, for the claim's page and the PDF alike."""

from datetime import datetime
from typing import Literal, NamedTuple

from alarmreg.common.formatting import as_text, pluralize_count
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.judge.observations import FACT_LABELS, SETTINGS, Fact, Observation

Status = Literal["pass", "fail", "missing", "not_applicable"]
STATUS_LABELS: dict[Status, str] = {
    "pass": "Good",
    "fail": "Bad",
    "missing": "Unknown",
    "not_applicable": "Never observed",
}
SOURCES = {"journal": "Journal", "activation": "Activation in the journal", "snapshot": "DCS snapshot"}


class ObservationRow(NamedTuple):
    fact: str
    approved: str
    status: Status = "not_applicable"
    value: str = ""
    at: datetime | None = None
    age: str = ""
    source: str = ""

    @property
    def status_label(self) -> str:
        return STATUS_LABELS[self.status]


def observation_rows(snapshot: Snapshot) -> list[ObservationRow]:
    """A row for each fact, observed or not."""
    observed = snapshot.observed
    return [_row(fact, observed.get(fact), snapshot) for fact in FACT_LABELS]


def _row(fact: Fact, observation: Observation | None, snapshot: Snapshot) -> ObservationRow:
    label = FACT_LABELS[fact].capitalize()
    alarm = snapshot.alarm.in_mode(observation.mode) if observation else snapshot.alarm
    approved = as_text(getattr(alarm, fact, None)) if fact in SETTINGS else ""
    if fact == "priority":
        approved = snapshot.policy.priority_name(approved)
    if observation and alarm != snapshot.alarm and fact in ("setpoint", "priority"):
        approved = f"{approved} in {observation.mode}"
    if observation is None:
        return ObservationRow(label, approved)

    status: Status = "fail" if observation.is_bad_news(snapshot.alarm, snapshot.policy) else "pass"
    value = as_text(observation.value)
    if fact == "priority":
        value = snapshot.policy.priority_name(value)
    if observation.is_unknown:
        status = "missing"
        value = f"“{observation.unknown_word}”" if observation.unknown_word else "cannot be read"
    elif observation.is_designed:
        value = f"{value}, by design"
    elif observation.is_log_only:
        value = f"{value}, not annunciated"
    return ObservationRow(
        label, approved, status, value, observation.at, _age(observation, snapshot), _source(observation)
    )


def _age(observation: Observation, snapshot: Snapshot) -> str:
    if observation.at is None:
        return ""
    days = (snapshot.as_of - snapshot.day_of(observation.at)).days
    return pluralize_count(days, "day") if days > 0 else "same day"


def _source(observation: Observation) -> str:
    if observation.source == "ruling":
        return f"Ruling by {observation.by}"
    source = SOURCES[observation.source]
    if observation.by:
        source = f"{source} of {observation.by}"
    return f"{source}, as the near match {observation.near_match}" if observation.near_match else source
