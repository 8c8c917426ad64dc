"""Cells that say that a row's safeguard or modifier earns nothing, in its wording or in columns that name no field."""

import re
from collections.abc import Collection
from typing import NamedTuple

from alarmreg.imports.row_exclusions import says_no
from alarmreg.imports.sheets import Sheet
from alarmreg.tabular import text_parsers

NOT_IN_PLACE = re.compile(
    r"(not?|non)[- ](an? )?(ipl|credit(ed)?|claimed|independent|valid|installed|in place)|uncredited"
    r"|proposed|recommended|future|planned|deleted|removed|retired|rejected|obsolete|cancell?ed",
    re.IGNORECASE,
)
NO_CREDIT = re.compile(r"\b((not|non)[- ](an? )?ipl|no credit|not credited|not claimed|uncredited)\b", re.IGNORECASE)
STILL_TO_COME = re.compile(
    r"(proposed|recommended(?! practice)|future)\b|.*\bto be (installed|added|fitted)\b", re.IGNORECASE
)
REMARK_BREAK = re.compile(r"[()\[\],;:]|\s[-–—]\s")

# What a header is about decides which of yes and no is bad news, if either is.
ABOUT_CREDIT = re.compile(r"\bipls?\b|credit|claim|\blopa\b|\bappl(y|ies|ied|icable)|\bused?\b", re.IGNORECASE)
ABOUT_THE_STUDY = re.compile(
    r"review|action|tolera|target|\bmet\b|accept|alarp|recommend|requir|need|closed|complete|\bgap\b|further|risk",
    re.IGNORECASE,
)
ABOUT_BEING_IN_PLACE = re.compile(r"in place|install|exist|status|avail|tested|implement|comment|remark", re.IGNORECASE)
YES_IS_BAD = re.compile(r"shared|shares|common|bypassed|\bdependent|propos", re.IGNORECASE)
CHOICES = {"no-credit": "Yes: it earns nothing in such a row", "ignore": "No: the column is about something else"}


class CreditExclusion(NamedTuple):
    """An unused column, and those of its cells that take a credit away."""

    header: str
    texts: frozenset[str]


def says_not_credited(wording: str) -> bool:
    """Whether a wording denies its own credit, as `Check valve - not credited` and `High-high trip (proposed)` do."""
    remarks = map(str.strip, REMARK_BREAK.split(wording))
    return any(map(NOT_IN_PLACE.fullmatch, remarks)) or bool(NO_CREDIT.search(wording) or STILL_TO_COME.match(wording))


def excludes_credit(text: str, header: str = "") -> bool:
    if NOT_IN_PLACE.fullmatch(text) or NO_CREDIT.search(text) or text.lower() == "new":
        return True
    if text.isdigit():
        return False
    if YES_IS_BAD.search(header):
        return text_parsers.normalize(text) in text_parsers.YES
    return says_no(text) and (is_about_credit(header) or not ABOUT_THE_STUDY.search(header))


def is_about_credit(header: str) -> bool:
    """Whether a header is about a layer's credit. `Meets IPL criteria` is, and `Further IPL needed` is not."""
    return bool(ABOUT_CREDIT.search(header)) and not re.search("requir|need|further|addition", header, re.IGNORECASE)


def is_about_a_layer(header: str) -> bool:
    return is_about_credit(header) or bool(ABOUT_BEING_IN_PLACE.search(header) or YES_IS_BAD.search(header))


def excluding_cells(sheet: Sheet, index: int, figures: str) -> frozenset[str]:
    """The texts of a column that would take away the credit of a value beside them.

    Where the team ticks what it credits, a blank is one of them.
    """
    header = sheet.headers.texts[index]
    texts = set()
    for text, value in zip(sheet.grid.column(index), sheet.texts(figures), strict=True):
        if value:
            texts.add(text)
    against = {text for text in texts if excludes_credit(text, header)}
    ticks_mean_credit = is_about_credit(header) and not YES_IS_BAD.search(header)
    if "" in texts and ticks_mean_credit and any(map(_is_tick, texts)):
        against.add("")
    return frozenset(against)


def _is_tick(text: str) -> bool:
    return text_parsers.normalize(text) in text_parsers.YES and not text.isdigit()


def excluding_columns(sheet: Sheet, places: Collection[int], figures: str) -> list[CreditExclusion]:
    """Those of the columns at these places in which a cell, as the user confirms, takes away the figure beside it."""
    exclusions = []
    for index in places:
        header = sheet.headers.texts[index]
        against = excluding_cells(sheet, index, figures)
        if not against:
            continue
        said = f"says {max(against)!r}" if max(against) else "is blank"
        question = f"{header!r} {said} beside a safeguard or a modifier. Does that take away its credit?"
        if sheet.ask_about_unused(index, question, CHOICES) == "no-credit":
            exclusions.append(CreditExclusion(header, against))
    return exclusions


def changes_within_a_scenario(sheet: Sheet, index: int) -> bool:
    """Whether the column differs between one scenario's rows. If so, it is about each row's layer."""
    first: dict[str, str] = {}
    scenario = ""
    for key, text in zip(sheet.texts("scenario"), sheet.grid.column(index), strict=True):
        scenario = key or scenario
        if first.setdefault(scenario, text) != text and text:
            return True
    return False
