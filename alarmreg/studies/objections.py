"""Cells that say that a row's safeguard earns nothing, in columns that no field is known for."""

import re
from collections.abc import Collection

from alarmreg.imports.sheets import Sheet
from alarmreg.tabular import cells

NOT_IN_PLACE = re.compile(
    r"(not?|non)[- ](an? )?(ipl|credit(ed)?|claimed|independent|valid|installed|in place)|uncredited"
    r"|proposed|recommended|future|planned|deleted|removed|retired|rejected|obsolete|cancell?ed",
    re.IGNORECASE,
)
CHOICES = {"no-credit": "Yes: such a safeguard is no layer", "ignore": "No: the column is about something else"}


def objects(text: str) -> bool:
    is_no = cells.normal(text) in cells.NO and not text.isdigit()
    return is_no or bool(NOT_IN_PLACE.fullmatch(text))


def objecting_columns(sheet: Sheet, own_places: Collection[int]) -> list[str]:
    """The headers of the unused columns that stand among or beside a layer's, and in which a no takes its credit away."""
    headers = []
    for at in sheet.unused_places():
        header = sheet.headers.texts[at]
        is_beside = min(own_places) - 1 <= at <= max(own_places) + 1
        against = sorted(filter(objects, set(sheet.grid.column(at))))
        if not against or not (is_beside or changes_within_a_scenario(sheet, at)):
            continue
        question = f"{header!r} says {against[0]!r} beside a safeguard. Does that take away the safeguard's credit?"
        if sheet.ask_of_unused(at, question, CHOICES) == "no-credit":
            headers.append(header)
    return headers


def changes_within_a_scenario(sheet: Sheet, at: int) -> bool:
    """If it does, the column is about each row's layer, and not about the scenario."""
    first: dict[str, str] = {}
    scenario = ""
    for key, text in zip(sheet.texts("scenario"), sheet.grid.column(at), strict=True):
        scenario = key or scenario
        if first.setdefault(scenario, text) != text and text:
            return True
    return False
