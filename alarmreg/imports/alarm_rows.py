"""From the rows of one alarm, as a team wrote them, to its values."""

from collections.abc import Sequence
from typing import Any

from alarmreg.common.formatting import as_text
from alarmreg.imports import severity_columns
from alarmreg.imports.findings import Findings
from alarmreg.imports.operating_limit_columns import SHORTHAND_COLUMNS
from alarmreg.imports.reader import Row
from alarmreg.imports.register_columns import ALARM_FIELDS, OUTSIDE, REGISTER
from alarmreg.imports.value_parsers import DiscreteState
from alarmreg.names import fold
from alarmreg.register.deadband import deadband_unit
from alarmreg.tabular.quantities import Measure

ALARM_COLUMNS = {"console", OUTSIDE, *ALARM_FIELDS, *SHORTHAND_COLUMNS}
UNPLACED_DEADBAND = "Deadband as written"
ALARM_STATE = "Alarm state"


def is_blank(value: object) -> bool:
    return value in (None, "", [], {})


def alarm_cells(group: Sequence[Row], findings: Findings) -> dict[str, Any]:
    """The values of one alarm from all its rows. Outside actions are added to its response."""
    values = _merged(group, findings)
    if outside := values.pop(OUTSIDE, ""):
        steps = []
        for step in outside.splitlines():
            if step:
                steps.append(f"Outside: {step}")
        values["response"] = _join_lines(values.get("response", ""), *steps)
    return values


def extra_cells(group: Sequence[Row]) -> dict[str, str]:
    first, *repeats = group
    cells = dict(first.extra)
    for row in repeats:
        for name, text in row.extra.items():
            if text:
                cells[name] = _join_lines(cells.get(name, ""), text)
    return cells


def _join_lines(*texts: str) -> str:
    """Each text on a line of its own, unless it is there already."""
    first, *others = texts
    lines = first.splitlines()
    for text in others:
        lines += [line for line in text.splitlines() if line not in lines]
    return "\n".join(lines)


def split_units(row: Row, findings: Findings) -> None:
    """Separate the setpoint and the deadband from the units that are written in their cells.

    `85 %` is a setpoint and its units, and `Open` is the state of a discrete alarm.
    """
    values = row.values
    setpoint = values.get("setpoint")
    if isinstance(setpoint, DiscreteState):
        values["setpoint"] = None
        row.extra[ALARM_STATE] = str(setpoint)
    elif isinstance(setpoint, Measure):
        values["setpoint"] = setpoint.amount
        values["units"] = values.get("units") or setpoint.unit
        if not setpoint.is_in(values["units"]):
            findings.error(row.place, "setpoint", f"It is in {setpoint.unit}, but the units are {values['units']}.")
    if isinstance(deadband := values.get("deadband"), Measure):
        _split_deadband(row, deadband, findings)
    if values.get("mode_setpoints"):
        _split_mode_setpoints(row, findings)


def _split_mode_setpoints(row: Row, findings: Findings) -> None:
    units = row.values.get("units", "")
    amounts = {}
    for mode, setpoint in row.values["mode_setpoints"].items():
        amounts[mode] = setpoint.amount if isinstance(setpoint, Measure) else setpoint
        if isinstance(setpoint, Measure) and not setpoint.is_in(units):
            message = f"The setpoint for {mode} is in {setpoint.unit}, but the row's units are {units or 'not given'}."
            findings.error(row.place, "mode_setpoints", message)
    row.values["mode_setpoints"] = amounts


def _split_deadband(row: Row, deadband: Measure, findings: Findings) -> None:
    values = row.values
    values["deadband"] = deadband.amount
    unit = deadband_unit(deadband, values.get("units", ""), chosen=values.get("deadband_unit", ""))
    if unit is None:
        values["deadband"] = None
        row.extra[UNPLACED_DEADBAND] = f"{as_text(deadband.amount)} {deadband.unit}"
        findings.warn(row.place, "deadband", "It is not in the alarm's units, so it is kept as an extra field.")
    elif unit or not deadband.is_in("%"):  # a file that leaves it open does not change the stored unit
        values["deadband_unit"] = unit


def _is_of_the_alarm(column: str) -> bool:
    return column in ALARM_COLUMNS or column.startswith(severity_columns.PREFIX)


def _merged(group: Sequence[Row], findings: Findings) -> dict[str, Any]:
    """The alarm's columns from all its rows, as one set of values.

    A continuation, or the row of another claim, may add text. In all else the rows must agree, or be blank.
    """
    first, *repeats = group
    values = {}
    for name, value in first.values.items():
        if _is_of_the_alarm(name):
            values[name] = value
    for row in repeats:
        may_add = row.continues or row.values.get("scenario") != first.values.get("scenario")
        for name in sorted(filter(_is_of_the_alarm, row.values)):
            value = row.values[name]
            earlier = values.get(name)
            if is_blank(earlier):
                values[name] = value
            elif is_blank(value) or fold(as_text(value)) == fold(as_text(earlier)):
                continue
            elif may_add and name in REGISTER.continued:
                values[name] = _join_lines(str(earlier), value)
            else:
                clash = f"gives this alarm {as_text(earlier)!r}, and this one {as_text(value)!r}"
                findings.error(row.place, name, f"{first.place.seen_from(row.place)} {clash}.")
    return values
