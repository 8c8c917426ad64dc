"""How often something happens, as risk studies write it: `0.1`, `1E-1/yr`, `1/10 yr`, `once in 10,000 years`."""

import re

from alarmreg.common.errors import InputError
from alarmreg.tabular.cell import Cell
from alarmreg.tabular.numbers import amount, count, plain_text, split_multiplier

IN_A_YEAR = {
    **dict.fromkeys(["y", "yr", "yrs", "year", "years", "a", "annum", "an", "ans", "jahr", "jahre"], 1.0),
    **dict.fromkeys(["mo", "month", "months"], 12.0),
    **dict.fromkeys(["wk", "week", "weeks"], 52.18),
    **dict.fromkeys(["d", "day", "days"], 365.25),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 8766.0),
}
PHRASES = {
    r"^(?:once|one)\b": "1",
    r"^twice\b": "2",
    r"^(?=every\b)": "1 ",
    r"^(?=(?:annual|year|month|week|dai)ly$)": "1 ",
    r"\b(?:annually|annual|yearly)$|(?<![a-z])p\.?a\.?$": "per year",
    r"\b(month|week)ly$": r"per \1",
    r"\bdaily$": "per day",
    r"\b(?:a |one |1 )?million\b": "1000000",
    r"(?<![a-z])(?:events?|times?|occ(?:urrences?)?|demands?|failures?|fatalit(?:y|ies)|freq(?:uency)?)\b\.?": "",
    r"(?<![a-z])(?!e-)([a-z]+)\s*\^?-1$": r"/\1",
}
PER = r"(?:/|(?<![a-z])(?:in every|per|pro|par|in|every|each|an?(?= ))(?![a-z]))"
NUMBER = r"[\d.,][\d.,' ]*?(?:e[-+]?\d+|\^\s*[-+]?\d+|[x×*]\s*10[-+]\d+)?"
PERIOD = rf"(?P<count>{NUMBER})?\s*(?:{PER}\s*)?(?P<unit>[a-z]+)?\.?"
RATE = re.compile(rf"(?P<events>{NUMBER})\s*(?:(?P<per>{PER})\s*{PERIOD})?")
HEADER_RATE = re.compile(rf"(?:1\s*)?{PER}\s*{PERIOD}")
HEADER_INTERVAL = re.compile(rf"1\s*{PER}\s*[nx]\s+([a-z]+)")
LENGTH_OF_TIME = re.compile(rf"({NUMBER})\s*([a-z]+)\.?")
MAX_LENGTH = 60


def per_year(cell: Cell) -> float:
    """A frequency for each year: `0.1`, `1E-1/yr`, `1/10 yr`, `1 per 10,000 years`, `once every 5 years` or `monthly`.

    A cell that names no length of time takes its header's, and otherwise a year. The header may say `(1/h)`,
    `(per 1000 years)` or `(1 in N years)`.
    """
    text = _in_plain_words(cell.text) if len(cell.text) <= MAX_LENGTH else ""
    if rate := RATE.fullmatch(text):
        return _rate(cell, rate)
    length = LENGTH_OF_TIME.fullmatch(text)
    if length and length[2] in IN_A_YEAR:
        return _rate_or_interval(cell, amount(cell, length[1]), length[2])
    raise _unreadable(cell)


def _in_plain_words(text: str) -> str:
    plain = " ".join(plain_text(text).split())
    for phrase, meaning in PHRASES.items():
        plain = re.sub(phrase, meaning, plain)
    return " ".join(plain.split())


def _rate(cell: Cell, rate: re.Match[str]) -> float:
    if rate["per"] and not (rate["count"] or rate["unit"]):
        raise _unreadable(cell)
    events = amount(cell, rate["events"])
    if rate["count"]:
        events = _divided(cell, events, count(cell, rate["count"]))
    if not rate["unit"]:
        return _in_headers_unit(cell, events, is_ratio=bool(rate["count"]))
    if rate["unit"] not in IN_A_YEAR:
        raise _unreadable(cell)
    return events * IN_A_YEAR[rate["unit"]]


def _in_headers_unit(cell: Cell, events: float, *, is_ratio: bool) -> float:
    multiplier, unit = split_multiplier(cell.unit)
    unit = _in_plain_words(unit) if len(unit) <= MAX_LENGTH else "?"
    events *= multiplier
    if not unit:
        return events
    if unit in IN_A_YEAR:
        return events * IN_A_YEAR[unit] if is_ratio else _rate_or_interval(cell, events, unit)
    interval = HEADER_INTERVAL.fullmatch(unit)
    if interval and interval[1] in IN_A_YEAR and not is_ratio:
        return _divided(cell, IN_A_YEAR[interval[1]], events)
    rate = HEADER_RATE.fullmatch(unit)
    if rate and rate["unit"] in IN_A_YEAR:
        periods = count(cell, rate["count"]) if rate["count"] else 1
        return _divided(cell, events * IN_A_YEAR[rate["unit"]], periods)
    question = f"Cannot tell for what length of time {cell.text!r} is, since the header says {cell.unit!r}."
    choices = {"year": "For each year", "month": "For each month", "day": "For each day", "hour": "For each hour"}
    return events * IN_A_YEAR[cell.ask("period", question, choices)]


def _rate_or_interval(cell: Cell, figure: float, unit: str) -> float:
    """The frequency for each year of a cell such as `10 years`, by the user's answer.

    `10 years` is most likely once in ten years, but people also leave out the `per`.
    """
    choices = {"interval": "It is the time between events", "rate": "It is the number of events in that time"}
    question = f"{cell.text!r} could mean once in {figure:g} {unit}, or {figure:g} per {unit.removesuffix('s')}."
    if cell.ask("frequency", question, choices) == "rate":
        return figure * IN_A_YEAR[unit]
    return _divided(cell, IN_A_YEAR[unit], figure)


def _divided(cell: Cell, top: float, bottom: float) -> float:
    if bottom == 0:
        raise _unreadable(cell)
    return top / bottom


def _unreadable(cell: Cell) -> InputError:
    return InputError(f"{cell.text!r} is not a frequency such as 0.1, 1E-1/yr or 1 per 10 years.")
