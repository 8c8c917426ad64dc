"""A column that gives, row by row, the unit of the time or frequency beside it."""

import re
from collections.abc import Callable
from itertools import takewhile

from alarmreg.imports.grid import Grid
from alarmreg.imports.headers import Headers
from alarmreg.imports.schema import EXTRA
from alarmreg.tabular import text_parsers

UNIT_HEADER = re.compile(r"(.*\W)?(units?|uom|basis)", re.IGNORECASE)
FOR_ALL_TIMES = re.compile(r"time units?|units? of time", re.IGNORECASE)
TIME_UNIT = re.compile(
    r"(1 ?/|/|per ).+|(m?s|sec(ond)?s?|min(ute)?s?|h|hrs?|hours?|days?|weeks?|months?|y|yrs?|years?)", re.IGNORECASE
)


def apply_unit_columns(headers: Headers, grid: Grid, unit_in_header: Callable[[int], str]) -> list[int]:
    """Write each row's unit after its bare numbers. The result has the places of the columns that gave units."""
    applied = []
    for index, (header, name) in enumerate(headers.targets):
        is_free = name in (EXTRA, "units") and not headers.is_export
        if not is_free or not (UNIT_HEADER.fullmatch(header.partition(" #")[0]) or FOR_ALL_TIMES.fullmatch(header)):
            continue
        timed = _timed_places(headers, index)
        places = [place for place in timed if not unit_in_header(place)]
        for _, texts in grid.lines if places else ():
            if TIME_UNIT.fullmatch(texts[index]):
                for place in places:
                    texts[place] = text_parsers.in_unit(texts[place], texts[index].removeprefix("1"))
        if places and all(map(TIME_UNIT.fullmatch, filter(None, grid.column(index)))):
            applied.append(index)
    return applied


def _timed_places(headers: Headers, index: int) -> list[int]:
    """The time or frequency before this column, or else after it. `Time units` is for a whole run of them."""

    def is_timed(place: int) -> bool:
        return bool(headers.schema.column(headers.names[place]).unit)

    if headers.names[index] == "units" and any(name.endswith("setpoint") for name in headers.names):
        return []  # they are the setpoint's
    before = list(takewhile(is_timed, reversed(range(index))))
    places = before or list(takewhile(is_timed, range(index + 1, len(headers.names))))
    return places if FOR_ALL_TIMES.fullmatch(headers.texts[index]) else places[:1]
