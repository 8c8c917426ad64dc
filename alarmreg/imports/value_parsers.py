"""From a cell's text to its column's value."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from django.db import models

import hrmodels
from alarmreg.common.errors import InputError
from alarmreg.names import split_names
from alarmreg.tabular import quantities, text_parsers
from alarmreg.tabular.cell import Cell, CellParser
from alarmreg.tabular.quantities import NumberParser

Parser = Callable[[str], Any]

SPAR_H_PARTS = {"spar_h_diagnosis": "diagnosis", "spar_h_action": "action"}
# A verdict takes a blank here for no delay, the usual T99, any setpoint or nominal factors. An unknown is none of those.
BLANK_IS_ASSUMED = {"on_delay_s", "sensor_delay_min", "process_reaction_min", "t99_min", "for_setpoint", *SPAR_H_PARTS}
TIME_AVAILABLE = {"time_to_respond_min", "process_safety_time_min"}  # of every other time, more is worse
TIME_UNITS = {"s": "Seconds", "min": "Minutes", "h": "Hours"}
INTERVAL_UNITS = {"days": "Days", "weeks": "Weeks", "months": "Months", "years": "Years"}
DISCRETE_STATE = re.compile(
    r"(not )?(open(ed)?|closed?|shut|on|off|true|false|trip(ped)?|run(ning)?|stop(ped)?|fault(y|ed)?|fail(ed|ure)?"
    r"|active|inactive|alarm|bad|(de-?)?energi[sz]ed|discrete|digital|contact|switch)",
    re.IGNORECASE,
)


class UnknownValueError(InputError):
    """The cell says that its value is not known, where a verdict would assume one."""


class DiscreteState(str):
    """What a discrete alarm has in place of a setpoint, such as `Open`."""


def field_parser(field: "models.Field[Any, Any]") -> CellParser | None:
    """The parser of a field of an alarm or a claim, or None for plain text. A blank cell gives the field's empty value."""
    parse: CellParser
    match field:
        case _ if field.name in SPAR_H_PARTS:
            parse = from_text(partial(spar_h_levels, SPAR_H_PARTS[field.name]))
        case models.BooleanField():
            parse = quantities.yes_no
        case models.DateField():
            parse = quantities.day
        case models.FloatField():
            parse = _quantity_parser(field.name)
        case models.JSONField():
            return from_text(names)
        case _ if field.choices:
            return from_text(partial(choice, field.choices))
        case _:
            return from_text(name) if field.name == "responder" else None
    return reject_unknown(optional(parse)) if field.name in BLANK_IS_ASSUMED else optional(parse)


def _quantity_parser(field_name: str) -> CellParser:
    """The parser of a number, whose unit is in its field's name."""
    minutes = with_unit_question(quantities.minutes, TIME_UNITS, "min", most=7 * 24 * 60)
    seconds = with_unit_question(quantities.seconds, TIME_UNITS, "s", most=24 * 3600)
    if field_name in TIME_AVAILABLE:
        return quantities.at_least(minutes)
    by_ending: dict[str, CellParser] = {
        "for_setpoint": _bare_setpoint,
        "setpoint": setpoint,
        "deadband": quantities.measure,
        "_min": quantities.at_most(minutes),
        "_s": quantities.at_most(seconds),
        "_months": with_unit_question(quantities.months, INTERVAL_UNITS, "months", most=120),
        "pfd": quantities.probability,
        "rrf": quantities.risk_reduction,
    }
    for ending, parse in by_ending.items():
        if field_name.endswith(ending):
            return parse
    return quantities.number


def setpoint(cell: Cell) -> float | quantities.Measure | DiscreteState:
    return DiscreteState(cell.text) if DISCRETE_STATE.fullmatch(cell.text) else quantities.measure(cell)


def _bare_setpoint(cell: Cell) -> float:
    """A setpoint without a percent sign. It is compared with the alarm's own, which is 85 for a cell of 85%."""
    return quantities.number(cell.but(text=cell.text.removesuffix("%")))


def with_unit_question(parse: NumberParser, units: Mapping[str, str], usual: str, most: float) -> NumberParser:
    """A parser of lengths of time that asks for the unit where neither the cell nor its header gives one.

    A bare length of time under a header without a unit is assumed to be in the usual one, unless it is over `most`.
    """

    def in_unit(cell: Cell) -> float:
        if cell.unit or not text_parsers.BARE_NUMBER.fullmatch(text_parsers.normalize(cell.text)):
            return parse(cell)
        question = f"{cell.header!r} has numbers without a unit. In what unit are they?"
        assumed = usual if parse(cell) <= most else ""
        return parse(cell.but(unit=cell.ask("unit", question, units, assumed=assumed)))

    return in_unit


def from_text(parse: Parser) -> CellParser:
    return lambda cell: parse(cell.text)


def optional(parse: CellParser, *, blanks: tuple[str, ...] = ()) -> CellParser:
    """A parser that gives None for a cell that is blank, or says that there is no value or that it is not known."""
    return lambda cell: None if is_missing(cell.text) or cell.text.lower() in blanks else parse(cell)


def reject_unknown(parse: CellParser) -> CellParser:
    return lambda cell: known(lambda _: parse(cell), cell.text)


def is_missing(text: str) -> bool:
    return text_parsers.is_empty(text) or text_parsers.is_unknown(text)


def known(parse: Parser, text: str) -> Any:
    if text_parsers.is_unknown(text):
        raise UnknownValueError(
            f"{text!r} cannot be loaded as a blank, since a verdict assumes a value for one. "
            "Give the value, or a cautious estimate."
        )
    return parse(text)


def name(text: str) -> str:
    """A name, or blank for `TBD`, which must not pass for a post or equipment that differs from all others."""
    return "" if is_missing(text) else text


def names(text: str) -> list[str]:
    listed = split_names(name(text))
    if any(map(text_parsers.is_unknown, listed)):
        raise InputError(f"{text!r} is only partly known. Complete the list.")
    return list(filter(name, listed))


def choice(choices: Any, text: str) -> str:
    values = {}
    for value, label in choices:
        values[text_parsers.header_key(value)] = value
        values[text_parsers.header_key(label)] = value
    if not is_missing(text) and text_parsers.header_key(text) not in values:
        allowed = ", ".join(value for value, _ in choices)
        raise InputError(f"{text!r} is not one of: {allowed}.")
    return str(values.get(text_parsers.header_key(text), ""))


def spar_h_levels(part: str, text: str) -> dict[str, str]:
    """The level of each SPAR-H factor, from `stress=high; procedures=poor` or `nominal`."""
    levels: dict[str, str] = {}
    for item in [] if text.lower() == "nominal" else split_names(text):
        factor, *level = map(_as_identifier, re.split("[=:]", item, maxsplit=1))
        if not level or factor in levels:
            raise InputError(f"Cannot read {item!r}. Name each factor once, as in: stress=high; procedures=poor.")
        levels[factor] = level[0]
    try:
        hrmodels.evaluate("spar-h", {part: levels})
    except ValueError as error:
        raise InputError(str(error)) from error
    return levels


def _as_identifier(words: str) -> str:
    return re.sub(r"[\s-]+", "_", words.strip().lower())
