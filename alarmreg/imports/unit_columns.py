"""A column that gives, row by row, the unit of the time or frequency beside it."""

import re
from collections.abc import Callable

from alarmreg.imports.grid import Grid
from alarmreg.imports.headers import Headers
from alarmreg.imports.schema import EXTRA
from alarmreg.tabular import cells

UNIT_HEADER = re.compile(r"(.*\W)?(units?|uom|basis)", re.IGNORECASE)
FOR_ALL_TIMES = re.compile(r"time units?|units? of time", re.IGNORECASE)
TIME_UNIT = re.compile(
    r"(1 ?/|/|per ).+|(m?s|sec(ond)?s?|min(ute)?s?|h|hrs?|hours?|days?|weeks?|months?|y|yrs?|years?)", re.IGNORECASE
)


def apply_unit_columns(headers: Headers, grid: Grid, unit_in_header: Callable[[int], str]) -> list[int]:
    """Write each row's unit after its bare numbers. The result has the places of the columns that gave units."""
    applied = []
    for at, (header, name) in enumerate(headers.targets):
        is_free = name in (EXTRA, "units") and not headers.is_export
        if not is_free or not (UNIT_HEADER.fullmatch(header.partition(" #")[0]) or FOR_ALL_TIMES.fullmatch(header)):
            continue
        places = [place for place in _timed_places(headers, at) if not unit_in_header(place)]
        for _, texts in grid.lines if places else ():
            if TIME_UNIT.fullmatch(texts[at]):
                for place in places:
                    texts[place] = cells.in_unit(texts[place], texts[at].removeprefix("1"))
        if places and all(map(TIME_UNIT.fullmatch, filter(None, grid.column(at)))):
            applied.append(at)
    return applied


def _timed_places(headers: Headers, at: int) -> list[int]:
    """The column before this one, if it has a unit. `Time units` is for the whole run of such columns."""
    places = []
    for place in reversed(range(at)):
        if not headers.schema.column(headers.names[place]).unit:
            break
        places.append(place)
    if headers.names[at] == "units" and "setpoint" in headers.names:
        return []  # they are the setpoint's
    return places if FOR_ALL_TIMES.fullmatch(headers.texts[at]) else places[:1]
