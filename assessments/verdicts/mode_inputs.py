"""What a verdict took from operating modes: as rows for pages and reports, and as data for REST."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from pydantic import BaseModel, Field

from alarmreg.common.formatting import as_text, join_with_and
from alarmreg.modes.rules import ModeRule
from assessments.verdicts.judge import Snapshot
from assessments.verdicts.judge.mode_facts import ExposureFacts, LateRelease, MeasuredOver
from assessments.verdicts.judge.mode_words import exposed_time_in_words
from assessments.verdicts.judge.snapshot import AlarmFacts, UnitFacts
from assessments.verdicts.judge.suppression_design import MODE_INDEPENDENT, uses_modes

Pair = tuple[str, str]
RULE_EVENTS = {"any": "a row", "alarm": "an alarm", "return": "a return"}


def has_mode_inputs(snapshot: Snapshot) -> bool:
    alarm = snapshot.alarm
    is_suppressed_otherwise = alarm.trigger_tag or alarm.suppressed_by_logic_h is not None
    return bool(alarm.mode_unit or is_suppressed_otherwise or uses_modes(snapshot))


def mode_input_rows(snapshot: Snapshot) -> list[Pair]:
    """Each input with its label. There are none for a claim that has nothing to do with modes."""
    if not has_mode_inputs(snapshot):
        return []
    answer = as_text(snapshot.claim.answers.get("mode_independent")) or "not answered"
    return [
        *_unit_rows(snapshot),
        ("Alarm's design", " ".join(_design_sentences(snapshot.alarm)) or "It is the same in every mode."),
        ("Scenario's modes", as_text(snapshot.scenario.scenario_modes) or "All"),
        ("The team's answer", f"{MODE_INDEPENDENT.label}: {answer}"),
        *_exposure_rows(snapshot),
    ]


def _unit_rows(snapshot: Snapshot) -> Iterator[Pair]:
    unit = snapshot.unit
    if unit is None:
        yield "Process unit", "The alarm has none in use."
        return
    if not unit.approval.approved:
        yield "Process unit", f"{unit.name}, which is not approved"
        return
    yield "Process unit", f"{unit.name}, revision {unit.approval.revision}, with the modes {join_with_and(unit.modes)}"
    yield "Mode told by", " ".join([f"The journal's operating_mode rows for {unit.name}.", *map(_rule, unit.rules)])
    yield "Longest stay", f"{as_text(unit.longest_stay_days)} days without a row, after which the signal may have stuck"


def _rule(rule: ModeRule) -> str:
    parts = {"condition": rule.condition, "value": rule.value, "text": rule.text}
    asked = join_with_and(f"the {name} “{wanted}”" for name, wanted in parts.items() if wanted)
    row = f"{RULE_EVENTS[rule.event]} of {rule.tag}" + (f" with {asked}" if asked else "")
    return f"{row[0].upper()}{row[1:]} means {rule.mode}."


def _design_sentences(alarm: AlarmFacts) -> Iterator[str]:
    if alarm.suppressed_in_modes:
        yield f"It is suppressed in {join_with_and(alarm.suppressed_in_modes)}."
    for mode, setpoint in alarm.mode_setpoints.items():
        value = f"{as_text(setpoint)} {alarm.units}".strip()
        yield f"Its setpoint in {mode} is {value}."
    for mode, priority in alarm.mode_priorities.items():
        yield f"Its priority in {mode} is {priority}."
    if alarm.trigger_tag:
        trigger = f"{alarm.trigger_tag} {alarm.trigger_condition}".strip()
        yield f"It is suppressed while {trigger} is active."
    if alarm.suppressed_by_logic_h is not None:
        yield f"It is suppressed by logic, for at most {as_text(alarm.suppressed_by_logic_h)} hours."


def _exposure_rows(snapshot: Snapshot) -> Iterator[Pair]:
    exposure = snapshot.exposure
    if exposure is None:
        return
    yield "Mode when judged", exposure.mode_now or f"Unknown: {exposure.why_unknown}"
    if exposure.exposed_h:
        yield "Exposed time", exposed_time_in_words(snapshot)
        yield "Share unavailable", _share_working(exposure, snapshot.conduct.hidden_share)


def _share_working(exposure: ExposureFacts, share_used: float) -> str:
    share = exposure.unavailable_h / exposure.exposed_h
    working = f"{exposure.unavailable_h:.5g} hours unavailable / {exposure.exposed_h:.5g} hours exposed = {share:.5g}"
    if f"{share:.5g}" == f"{share_used:.5g}":
        return working
    return (
        f"{working}. The verdict takes {share_used:.5g}, since it also counts outages in a silence of the journal or "
        "after its end, and the older time that fills a short window where that is worse."
    )


class CountedOutage(NamedTuple):
    start: datetime
    end: datetime
    minutes: float


def counted_outages(snapshot: Snapshot) -> list[CountedOutage]:
    """The time unavailable within exposed time, as far back as the strip chart goes."""
    strip = snapshot.exposure.strip if snapshot.exposure else None
    outages = []
    for start, end in strip.counted if strip else ():
        outages.append(CountedOutage(start, end, (end - start) / timedelta(minutes=1)))
    return outages


class TimeSpan(BaseModel):
    start: datetime
    end: datetime


class ModePeriod(TimeSpan):
    mode: str | None = Field(description="Null while it is unknown.")
    is_exposed: bool


class StripData(TimeSpan):
    """The end of the time measured, as the strip chart shows it."""

    periods: list[ModePeriod]
    unavailable: list[TimeSpan]
    counted: list[TimeSpan] = Field(description="The part of `unavailable` that lies in exposed time.")
    not_covered: list[TimeSpan]
    late: list[LateRelease]


class ExposedTime(BaseModel):
    measured_over: MeasuredOver
    start: datetime | None
    exposed_h: float
    unavailable_h: float = Field(description="Within the exposed time.")
    mode_now: str | None
    why_unknown: str
    late_releases: int
    worst_release: LateRelease | None
    strip: StripData | None


class ModeInputs(BaseModel):
    """The unit, the alarm's design and the scenario's modes, as they were judged."""

    unit: UnitFacts | None
    suppressed_in_modes: tuple[str, ...]
    mode_setpoints: dict[str, float]
    mode_priorities: dict[str, str]
    trigger_tag: str
    trigger_condition: str
    suppressed_by_logic_h: float | None
    scenario_modes: tuple[str, ...] = Field(description="Empty means all.")
    mode_independent: bool | None
    exposure: ExposedTime | None = Field(description="Null unless the alarm has an approved unit.")


def mode_inputs(snapshot: Snapshot) -> ModeInputs | None:
    if not has_mode_inputs(snapshot):
        return None
    values = {
        **dict(snapshot.alarm),
        "unit": snapshot.unit,
        "scenario_modes": snapshot.scenario.scenario_modes,
        "mode_independent": snapshot.claim.answers.get("mode_independent"),
        "exposure": snapshot.exposure,
    }
    return ModeInputs.model_validate(values, from_attributes=True)
