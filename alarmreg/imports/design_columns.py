"""The register's columns for operating modes and suppression by design: their headers, and how their cells are read."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from alarmreg.common.formatting import as_text
from alarmreg.imports.headers import EXPORT_HEADERS
from alarmreg.imports.schema import EXTRA, Column
from alarmreg.imports.value_parsers import TIME_UNITS, from_text, name, optional, reject_unknown, with_unit_question
from alarmreg.modes import parsers
from alarmreg.tabular import quantities
from alarmreg.tabular.cell import Cell
from alarmreg.tabular.quantities import Measure

# Workbooks have `Unit`, `Process Unit`, `Mode` and `Operating Mode` for other things, so those are not here.
TELLS_OF_SUPPRESSION = re.compile(r"suppress", re.IGNORECASE)
TRIGGER_DETAILS = ("trigger_condition", "suppress_for_min")

_minutes = with_unit_question(quantities.minutes, TIME_UNITS, "min", most=7 * 24 * 60)


def _hours(cell: Cell) -> float:
    return quantities.minutes(cell if cell.unit else cell.but(unit="h")) / 60


def _setpoints(cell: Cell) -> dict[str, float | Measure]:
    return parsers.settings_by_mode(cell.text, lambda text: quantities.measure(cell.but(text=text)), "Startup=90")


def _setpoints_in_words(setpoints: Mapping[str, float | Measure]) -> str:
    texts = {}
    for mode, value in setpoints.items():
        texts[mode] = f"{as_text(value.amount)} {value.unit}" if isinstance(value, Measure) else value
    return as_text(texts)


_priorities: Callable[[str], dict[str, str]] = partial(parsers.settings_by_mode, parse=str, example="Idle=Low")

DESIGN_COLUMNS = {
    "mode_unit": Column(
        "Mode unit", "Unit for Modes|Operating Mode Unit|Suppression Unit|State Unit", parse=from_text(name)
    ),
    "suppressed_in_modes": Column(
        "Suppressed in modes",
        "Suppressed in Mode|Suppress in Modes|Suppress in Mode|Suppressed Modes|Suppression Modes|Modes Suppressed"
        "|Suppressed in States|Suppress in States|Suppressed States",
        parse=from_text(parsers.listed_modes),
    ),
    "mode_setpoints": Column(
        "Setpoints by mode",
        "Setpoint by Mode|Setpoints per Mode|Limits by Mode|Setpoints by State",
        parse=_setpoints,
        show=_setpoints_in_words,
    ),
    "mode_priorities": Column(
        "Priorities by mode", "Priority by Mode|Priorities per Mode|Priorities by State", parse=from_text(_priorities)
    ),
    "trigger_tag": Column(
        "Trigger tag",
        "Suppression Trigger|Suppression Trigger Tag|Suppressed by Tag|Suppressed by Alarm|Suppressing Alarm",
        parse=reject_unknown(from_text(name)),
    ),
    "trigger_condition": Column(
        "Trigger condition", "Suppression Trigger Condition|Trigger Alarm Type", parse=from_text(name)
    ),
    "suppress_for_min": Column(
        "Suppress for at most",
        "Suppress For|Suppression Timeout|Max Suppression Time|Maximum Suppression Time",
        parse=optional(quantities.at_most(_minutes)),
        unit="min",
    ),
    "suppressed_by_logic_h": Column(
        "Suppressed by logic for at most",
        "Logic Suppression Limit",
        parse=reject_unknown(optional(_hours)),
        unit="h",
    ),
}
SCENARIO_MODES = Column(
    "Scenario modes",
    "Scenario Mode|Scenario Operating Modes|Scenario Operating Mode|LOPA Modes",
    parse=from_text(parsers.scenario_modes),
)
MODE_COLUMNS = frozenset({*DESIGN_COLUMNS, "scenario_modes", "mode_independent"})


def without_lookalikes(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """The columns' names, with an extra field for each header that only looks like one of these columns.

    `Trigger Tag` may be what raises the alarm and `Trigger Condition` may be `PV > 85`. So the first counts only in a
    sheet that speaks of suppression, and the second only beside the first. A column's own name always counts.
    """
    is_export = set(headers) >= EXPORT_HEADERS
    has_trigger = "trigger_tag" in headers or (
        "trigger_tag" in names and any(map(TELLS_OF_SUPPRESSION.search, headers))
    )
    renamed = []
    for header, column in zip(headers, names, strict=True):
        is_of_a_trigger = column == "trigger_tag" or column in TRIGGER_DETAILS
        is_doubtful = is_export or (is_of_a_trigger and not has_trigger)
        is_lookalike = column in MODE_COLUMNS and header != column and is_doubtful
        renamed.append(EXTRA if is_lookalike else column)
    return renamed
