"""From a cell's text to its column's value."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django.db import models

import hrmodels
from alarmreg.core.parsing import parser_for
from alarmreg.errors import InputError
from alarmreg.imports.columns import SPAR_H_PARTS
from alarmreg.imports.plain_tables import bracketed, with_time_unit
from alarmreg.names import fold
from alarmreg.tabular import cells

Parser = Callable[[str], Any]

NOTHING = {"-", "–", "—", "n/a", "na", "tbd", "?"}  # what people type for a number, date or answer that they lack
MONTHS_IN = {
    "y": 12,
    "yr": 12,
    "year": 12,
    "": 1,
    "mo": 1,
    "month": 1,
    "week": 7 / 30.4375,
    "d": 1 / 30.4375,
    "day": 1 / 30.4375,
}
# A unit has a digit only as a power, and one that touches the number is no letter that passes for a digit.
UNIT = r"(?:[^\W\d_]|[%°/\"'·()]|(?<=[mtnH])[23])+"
WITH_UNIT = re.compile(rf"([-+−–]?[\d.,' ]*\d(?:[eE][-+]?\d+)?)\s*(?!(?<=\d)[OoIlkeE]$)({UNIT}(?: {UNIT})?)")


class Measure(NamedTuple):
    """A number that was typed with its unit."""

    amount: float
    unit: str

    def is_in(self, unit: str) -> bool:
        own, other = (re.sub(r"\s|°|deg", "", fold(text).lower()) for text in (self.unit, unit))
        return own == other


def parser_of(
    field: "models.Field[Any, Any]", header: str, *, decimal_comma: bool, date_order: Any, is_workbook: bool
) -> Parser:
    """The parser of one column. A blank cell gives the field's empty value."""
    if field.name in SPAR_H_PARTS:
        return partial(spar_h_levels, SPAR_H_PARTS[field.name])
    if field.name in ("setpoint", "deadband"):
        return unless_blank(partial(measure, parser_for(field, decimal_comma=decimal_comma)))
    match field:
        case models.BooleanField():
            return unless_blank(cells.yes_no)
        case models.DateField():
            return unless_blank(partial(day, date_order))
        case models.FloatField():
            return unless_blank(number_parser(field, header, decimal_comma, is_workbook))
        case models.JSONField():
            return names
    return partial(choice, field.choices) if field.choices else str


def unless_blank(parse: Parser) -> Parser:
    return lambda text: parse(text) if text and text.lower() not in NOTHING else None


def day(order: Any, text: str) -> date:
    try:
        return cells.day(text, order=order)
    except InputError as error:
        if order is None and "comes first" in str(error):
            raise InputError(f"{error} Or choose the order of dates at import (--date-order).") from error
        raise


def measure(parse: Callable[[str], float], text: str) -> float | Measure:
    if len(text) < 60 and (found := WITH_UNIT.fullmatch(text)):
        return Measure(parse(found[1]), found[2])
    return parse(text)


def number_parser(field: "models.Field[Any, Any]", header: str, decimal_comma: bool, is_workbook: bool) -> Parser:
    """A bare number is in the unit that the header gives, if it gives one."""
    parse = parser_for(field, decimal_comma=decimal_comma)
    if field.name.endswith("_months"):
        return partial(months, parse, bracketed(header))
    if field.name.endswith(("_min", "_s")) and bracketed(header):
        return lambda text: parse(with_time_unit(text, header))
    if field.name.endswith("pfd") and bracketed(header) == "%":
        return partial(percentage, parse, is_workbook)
    return parse


def months(parse: Callable[[str], float], header_unit: str, text: str) -> float:
    amount = re.sub(r"(?<=[\d\s])[a-z]+$", "", text, flags=re.IGNORECASE)
    unit = (text.removeprefix(amount) or header_unit).lower()
    if unit.removesuffix("s") not in MONTHS_IN or unit == "s":
        raise InputError(f"Give {text!r} in days, weeks, months or years, not in {unit!r}.")
    return parse(amount.strip()) * MONTHS_IN[unit.removesuffix("s")]


def percentage(parse: Callable[[str], float], is_workbook: bool, text: str) -> float:
    """A workbook keeps a cell that shows 9% as 0.09, so under a header in percent a small bare number is either."""
    share = parse(f"{text.removesuffix('%')}%")
    if is_workbook and 0 < share < 0.01 and not text.endswith("%"):
        raise InputError(
            f"{text!r} could be a share or a percentage. Take (%) out of the header, or type it as text with %."
        )
    return share


def names(text: str) -> list[str]:
    return [name.strip() for name in re.split(r"[;,\n]", text) if name.strip()]


def choice(choices: Any, text: str) -> str:
    known = {cells.header_key(spelling): value for value, label in choices for spelling in (value, label)}
    if text and cells.header_key(text) not in known:
        raise InputError(f"{text!r} is not one of: {', '.join(value for value, _ in choices)}.")
    return str(known.get(cells.header_key(text), ""))


def spar_h_levels(part: str, text: str) -> dict[str, str] | None:
    """`stress=high; procedures=poor`, or `nominal`."""
    if not text or text.lower() in NOTHING:
        return None
    levels: dict[str, str] = {}
    for item in [] if text.lower() == "nominal" else names(text):
        factor, *level = (re.sub(r"[\s-]+", "_", word.strip().lower()) for word in re.split("[=:]", item, maxsplit=1))
        if not level or factor in levels:
            raise InputError(f"Cannot read {item!r}. Name each factor once, as in: stress=high; procedures=poor.")
        levels[factor] = level[0]
    try:
        hrmodels.evaluate("spar-h", {part: levels})
    except ValueError as error:
        raise InputError(str(error)) from error
    return levels
