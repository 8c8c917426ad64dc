"""A unit's alarms against its modes, with the cells on which an IPL claim rests."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import QuerySet

from alarmreg.modes.models import Unit
from alarmreg.modes.names import mode_named, spelt_as_listed
from alarmreg.names import fold
from alarmreg.register.models import Alarm, AlarmRevision, policy_of
from alarmreg.register.policy import Policy
from alarmreg.safety.models import Scenario


class GridCell(NamedTuple):
    """What one alarm does in one mode. Its setpoint and priority are blank unless the mode has its own."""

    mode: str
    suppressed: bool
    setpoint: float | None
    priority: str
    needed_in: Sequence[str] = ()  # the scenarios that claim the alarm, and can happen in this mode
    costs_credit: bool = False


@dataclass(frozen=True)
class GridRow:
    """An alarm at its latest revision, with a cell for each mode."""

    alarm: Alarm
    claimed_in: list[str]
    cells: list[GridCell]


class Grid(NamedTuple):
    modes: list[str]
    unlisted_modes: list[str]  # the last of `modes`: an alarm names them, but the unit no longer has them
    rows: list[GridRow]


def alarms_of(unit: Unit) -> QuerySet[Alarm]:
    """The alarms whose latest revision follows the unit."""
    alarms = unit.site.alarms.filter(latest__mode_unit=unit.name, latest__retires=False)
    return alarms.select_related("latest")


def grid_of(unit: Unit, alarms: Sequence[Alarm]) -> Grid:
    listed = list(unit.latest.modes)
    named = list(listed)
    for alarm in alarms:
        named += alarm.latest.modes_named
    modes = spelt_as_listed(dict.fromkeys(named), ())
    policy = policy_of(unit.site)
    scenarios = _scenarios_by_alarm(unit)
    rows = []
    for alarm in alarms:
        claimed_in = scenarios[alarm.pk]
        plain = [cell_of(alarm.latest, mode) for mode in modes]
        cells = [_marked(cell, claimed_in, policy) for cell in plain]
        rows.append(GridRow(alarm, [scenario.name for scenario in claimed_in], cells))
    return Grid(modes, modes[len(listed) :], rows)


def cell_of(revision: AlarmRevision, mode: str) -> GridCell:
    setpoints = {fold(name): value for name, value in revision.mode_setpoints.items()}
    priorities = {fold(name): value for name, value in revision.mode_priorities.items()}
    is_suppressed = mode_named(mode, revision.suppressed_in_modes) is not None
    return GridCell(mode, is_suppressed, setpoints.get(fold(mode)), priorities.get(fold(mode), ""))


def _scenarios_by_alarm(unit: Unit) -> Mapping[int, list[Scenario]]:
    claims = unit.site.claims.filter(retired=False, alarm__latest__mode_unit=unit.name)
    scenarios = defaultdict(list)
    for claim in claims.select_related("scenario__approved"):
        scenarios[claim.alarm_id].append(claim.scenario)
    return scenarios


def _marked(cell: GridCell, scenarios: Sequence[Scenario], policy: Policy) -> GridCell:
    needed_in = [each.name for each in scenarios if _can_happen_in(each, cell.mode)]
    is_silent = cell.suppressed or (bool(cell.priority) and policy.is_log_only(cell.priority))
    return cell._replace(needed_in=needed_in, costs_credit=bool(needed_in) and is_silent)


def _can_happen_in(scenario: Scenario, mode: str) -> bool:
    """As in a verdict, a scenario can happen in any mode until its modes are approved."""
    modes = scenario.approved.scenario_modes if scenario.approved else []
    return not modes or mode_named(mode, modes) is not None
