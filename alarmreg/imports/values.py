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
from alarmreg.imports.vocabulary import unit_of
from alarmreg.names import fold, split_names
from alarmreg.tabular import cells

Parser = Callable[[str], Any]

# A verdict takes a blank here for no delay, the usual T99, any setpoint or nominal factors. An unknown is none of those.
BLANK_IS_ASSUMED = {"on_delay_s", "sensor_delay_min", "process_reaction_min", "t99_min", "for_setpoint", *SPAR_H_PARTS}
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


class UnknownValueError(InputError):
    """The cell says that its value is not known, where a verdict would assume one."""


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
    parse: Parser
    match field:
        case _ if field.name in SPAR_H_PARTS:
            parse = partial(spar_h_levels, SPAR_H_PARTS[field.name])
        case _ if field.name in ("setpoint", "deadband"):
            parse = partial(measure, parser_for(field, decimal_comma=decimal_comma))
        case models.BooleanField():
            parse = cells.yes_no
        case models.DateField():
            parse = partial(day, date_order)
        case models.FloatField():
            parse = number_parser(field, header, decimal_comma, is_workbook)
        case models.JSONField():
            return names
        case _:
            return partial(choice, field.choices) if field.choices else name if field.name == "responder" else str
    return partial(known, unless_blank(parse)) if field.name in BLANK_IS_ASSUMED else unless_blank(parse)


def is_lacking(text: str) -> bool:
    return cells.says_nothing(text) or cells.says_unknown(text)


def unless_blank(parse: Parser) -> Parser:
    return lambda text: None if is_lacking(text) else parse(text)


def known(parse: Parser, text: str) -> Any:
    if cells.says_unknown(text):
        raise UnknownValueError(
            f"{text!r} cannot be loaded as a blank, since a verdict assumes a value for one. "
            "Give the value, or a cautious estimate."
        )
    return parse(text)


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
    parse, unit = parser_for(field, decimal_comma=decimal_comma), unit_of(header)
    if field.name.endswith("_months"):
        return partial(months, parse, unit)
    if field.name.endswith(("_min", "_s")):
        return lambda text: parse(cells.in_unit(text, unit))
    if field.name.endswith("pfd") and unit == "%":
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


def name(text: str) -> str:
    """`TBD` must not pass for a post or a piece of equipment that differs from all others."""
    return "" if is_lacking(text) else text


def names(text: str) -> list[str]:
    listed = split_names(name(text))
    if any(map(cells.says_unknown, listed)):
        raise InputError(f"{text!r} is only partly known. Complete the list.")
    return list(filter(name, listed))


def choice(choices: Any, text: str) -> str:
    values = {cells.header_key(spelling): value for value, label in choices for spelling in (value, label)}
    if not is_lacking(text) and cells.header_key(text) not in values:
        raise InputError(f"{text!r} is not one of: {', '.join(value for value, _ in choices)}.")
    return str(values.get(cells.header_key(text), ""))


def spar_h_levels(part: str, text: str) -> dict[str, str]:
    """`stress=high; procedures=poor`, or `nominal`."""
    levels: dict[str, str] = {}
    for item in [] if text.lower() == "nominal" else split_names(text):
        factor, *level = (re.sub(r"[\s-]+", "_", word.strip().lower()) for word in re.split("[=:]", item, maxsplit=1))
        if not level or factor in levels:
            raise InputError(f"Cannot read {item!r}. Name each factor once, as in: stress=high; procedures=poor.")
        levels[factor] = level[0]
    try:
        hrmodels.evaluate("spar-h", {part: levels})
    except ValueError as error:
        raise InputError(str(error)) from error
    return levels
