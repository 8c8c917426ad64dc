"""The invented plant's batch reactors, whose alarms are suppressed between batches.

R-171 keeps to its design. R-172 releases its safety alarm late, and its mode is derived from its sequence's step.
R-173 does as R-171 does, but nobody has put its modes or its design on record.
"""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from alarmreg.core.access import Actor
from alarmreg.core.models import Record
from alarmreg.core.services import approval, revisions
from alarmreg.modes.services import create_unit
from assessments.demo.plant import Point, Row, points

# A window of 30 days holds whole cycles and whole rounds of `LATE_MIN`, so the shares are alike at any hour.
CYCLE = timedelta(hours=48)
LATE_MIN = (8, 170, 95, 210, 120)
FIRST_CYCLE = datetime(2020, 1, 1, tzinfo=UTC)
LOGIC_DELAY = timedelta(seconds=2)
STEP_TAG = "KS-172"
REFERENCE = "MOC-0398"


class Phase(NamedTuple):
    mode: str
    starts_after: timedelta
    step: int  # of the batch sequence


REACTING = Phase("Reacting", timedelta(), 20)
CLEANING = Phase("Cleaning", timedelta(hours=24), 80)
IDLE = Phase("Idle", timedelta(hours=30), 0)
PHASES = (REACTING, CLEANING, IDLE)


class Reactor(NamedTuple):
    name: str
    offset: timedelta  # of its cycle
    is_on_record: bool = True
    is_derived: bool = False
    is_released_late: bool = False

    @property
    def points(self) -> list[Point]:
        return [point for point in points() if point.equipment == self.name]


REACTORS = (
    Reactor("R-171", timedelta(hours=6, minutes=10)),
    Reactor("R-172", timedelta(hours=21, minutes=40), is_derived=True, is_released_late=True),
    Reactor("R-173", timedelta(hours=37, minutes=25), is_on_record=False),
)


def batch_rows(start: datetime, end: datetime) -> list[Row]:
    rows: list[Row] = []
    for reactor in REACTORS:
        for number in range((start - FIRST_CYCLE) // CYCLE - 1, (end - FIRST_CYCLE) // CYCLE + 1):
            rows += _cycle_rows(reactor, number, end)
    return [row for row in rows if start <= row["time"] <= end]


def _cycle_rows(reactor: Reactor, number: int, export_end: datetime) -> Iterator[Row]:
    began = FIRST_CYCLE + number * CYCLE + reactor.offset
    late = timedelta(minutes=LATE_MIN[number % len(LATE_MIN)] if reactor.is_released_late else 0)
    # An export that ended during a late release would fail `in_service`, and the verdict would depend on the hour.
    # So that batch is left to the next export, which overlaps this one by more than any release is late.
    if began + late > export_end:
        return
    for phase in PHASES if reactor.is_on_record else ():
        yield _mode_row(reactor, phase, began + phase.starts_after)
    for point in reactor.points:
        condition = point.template["condition"]
        released = began + late if point.claim and late else began - LOGIC_DELAY
        yield _row(released, point.tag, condition, "unsuppress")
        yield _row(began + CLEANING.starts_after + LOGIC_DELAY, point.tag, condition, "suppress")


def _mode_row(reactor: Reactor, phase: Phase, time: datetime) -> Row:
    if reactor.is_derived:
        return {**_row(time, STEP_TAG, "STEP", "other"), "value": phase.step}
    return _row(time, reactor.name, phase.mode, "operating_mode")


def _row(time: datetime, tag: str, condition: str, event: str) -> Row:
    return {"time": time, "console": "Reactors", "tag": tag, "condition": condition, "event": event}


def record_the_designs(facilitator: Actor, approver: Actor) -> None:
    """Put the units, the alarms' suppression and the scenarios' modes through management of change."""
    site = facilitator.site

    def change(record: Record, **values: Any) -> None:
        reason = "The alarms are suppressed between batches"
        draft = revisions.revise(facilitator, record, values=values, seen=record.latest.number, reason=reason)
        approval.approve(approver, draft, seen=draft.latest.number, reference=REFERENCE)

    for reactor in REACTORS:
        if not reactor.is_on_record:
            continue
        unit = create_unit(facilitator, name=reactor.name, values=_unit_values(reactor))
        approval.approve(approver, unit, seen=1, reference=REFERENCE)
        for alarm in site.alarms.filter(tag__in=[point.tag for point in reactor.points]):
            change(alarm, mode_unit=reactor.name, suppressed_in_modes=[CLEANING.mode, IDLE.mode])
            for claim in alarm.claims.all():
                change(claim.scenario, scenario_modes=[REACTING.mode])
                change(claim, mode_independent=True)


def _unit_values(reactor: Reactor) -> Row:
    rules = []
    for phase in PHASES if reactor.is_derived else ():
        rules.append({"mode": phase.mode, "tag": STEP_TAG, "condition": "STEP", "value": phase.step})
    return {"description": "Batch resin reactor", "modes": [phase.mode for phase in PHASES], "rules": rules}
