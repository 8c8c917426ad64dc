"""A cell's value. Each parser accounts for the whole cell and its header's unit, or asks, or raises InputError."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple, cast

from alarmreg.common.errors import InputError
from alarmreg.tabular import dates, text_parsers
from alarmreg.tabular.cell import Cell
from alarmreg.tabular.frequencies import per_year
from alarmreg.tabular.numbers import (
    ROUND_THOUSANDS,
    amount,
    count,
    decimal_mark,
    plain_text,
    resolve_separators,
    split_multiplier,
)
from alarmreg.tabular.units import is_engineering_unit

__all__ = [
    "Bound",
    "Measure",
    "NumberParser",
    "at_least",
    "at_most",
    "day",
    "measure",
    "minutes",
    "months",
    "number",
    "per_year",
    "plausible",
    "probability",
    "risk_reduction",
    "seconds",
    "yes_no",
]

NumberParser = Callable[[Cell], float]

DAYS_IN_A_MONTH = 30.4375
MONTHS_IN = {
    **dict.fromkeys(["y", "yr", "year"], 12.0),
    **dict.fromkeys(["", "mo", "mth", "month"], 1.0),
    **dict.fromkeys(["wk", "week"], 7 / DAYS_IN_A_MONTH),
    **dict.fromkeys(["d", "day"], 1 / DAYS_IN_A_MONTH),
    **dict.fromkeys(["h", "hr", "hour"], 1 / 24 / DAYS_IN_A_MONTH),
}
NAMED_INTERVALS = {"monthly": 1.0, "quarterly": 3.0, "annual": 12.0, "annually": 12.0, "yearly": 12.0}
SAME_UNITS = {"celsius": "c", "fahrenheit": "f", "percent": "%", "pct": "%"}
DAYS_FROM_1900_TO_1904 = 1462
RATIO = re.compile(r"(.+?)\s*(?:/|\bin\b|\bper\b|\bout of\b)\s*(.+)")
PER_SO_MANY = re.compile(r"(?:/|per)\s*(\d[\d.,' ]*)[a-z ]*")
# A unit has a digit only as a power, and one that touches the number is no letter that passes for a digit.
UNIT = r"(?:\*(?=[CF]$)|[^\W\d_]|[%°/\"'·()]|(?<=[mtnH])[23])+"
WITH_UNIT = re.compile(rf"([-+−–]?[\d.,' ]*\d(?:[eE][-+]?\d+)?)\s*(?!(?<=\d)[OoIlkeE]$)({UNIT}(?: {UNIT})?)")
BELOW = re.compile(r"(?:<=?|≤|less than|under|below|up to|within|max\.?)\s*(.+)")
ABOVE = re.compile(r"(?:>=?|≥|more than|greater than|over|above|at least)\s*(.+)|(.+?)\s*\+\s*([a-z]*)")
BETWEEN = re.compile(r"(\d[\d.,]*)\s*((?!e\b)[a-z]*?)\s*(?:-|\bto\b)\s*(\d[\d.,]*)\s*([a-z]*)\.?")
MAX_LENGTH = 60
UNUSUAL_HOURS = 5


class Measure(NamedTuple):
    """A number that was written with its unit."""

    amount: float
    unit: str

    def is_in(self, unit: str) -> bool:
        """Whether it is in this unit. `bar` leaves it open whether it is gauge or absolute, so it agrees with both."""
        shorter, longer = sorted([_bare_unit(self.unit), _bare_unit(unit)], key=len)
        return shorter == longer or (
            shorter.endswith(("bar", "pa", "psi")) and longer in (f"{shorter}g", f"{shorter}a")
        )


class Bound(float):
    """The cautious end of a band such as `10-30 min`."""


def _bare_unit(unit: str) -> str:
    bare = re.sub(r"[\s°*.()]|deg(?:rees?)?", "", text_parsers.normalize(unit.replace("º", "°")))
    return SAME_UNITS.get(bare, bare)


def number(cell: Cell) -> float:
    """A number: `1250`, `1 250`, `1.25E3` or `1.25 × 10³`.

    A decimal comma is read if the file uses it. The header may give a factor, as in `(x 10^-3)`.
    """
    multiplier, _ = split_multiplier(cell.unit)
    return amount(cell, cell.text) * multiplier


def measure(cell: Cell) -> float | Measure:
    """A setpoint or a deadband: `85`, or with the unit that the cell or its header gives."""
    found = WITH_UNIT.fullmatch(cell.text) if len(cell.text) < MAX_LENGTH else None
    if found:
        return Measure(amount(cell, found[1]), found[2])
    if is_engineering_unit(cell.unit):
        return Measure(amount(cell, cell.text), cell.unit)
    return number(cell)


def probability(cell: Cell) -> float:
    """A probability: `0.1`, `1E-1`, `10^-1`, `10%`, `1/10` or `1 in 10`.

    The header may say `(%)` or `(per 1000 demands)`.
    """
    text = plain_text(cell.text)
    ratio = RATIO.fullmatch(text) if len(text) < MAX_LENGTH else None
    if text.endswith("%"):
        top = amount(cell, text.removesuffix("%"))
        bottom = 100.0
    elif ratio:
        top = amount(cell, ratio[1])
        bottom = count(cell, ratio[2])
    else:
        top = number(cell)
        bottom = _whole_in_header(cell, top)
    if not 0 <= top <= bottom or bottom == 0:
        raise InputError(f"{cell.text!r} is not a probability between 0 and 1.")
    return top / bottom


def _whole_in_header(cell: Cell, figure: float) -> float:
    """What a bare figure is a part of: 100 under `(%)`, and 1000 under `(per 1000 demands)`."""
    unit = plain_text(cell.unit)
    if per := PER_SO_MANY.fullmatch(unit):
        return count(cell, per[1])
    if unit in ("‰", "ppm"):
        return 1e3 if unit == "‰" else 1e6
    if unit not in ("%", "percent", "in %", "pct"):
        return 1
    if cell.is_workbook and 0 < figure < 1:  # 9% is 0.09 once it is pasted without its format
        choices = {"share": "It is a share of 1", "percent": "It is a percentage"}
        if cell.ask("percent", f"{cell.text!r} could be a share or a percentage.", choices) == "share":
            return 1
    return 100


def risk_reduction(cell: Cell) -> float:
    """A risk reduction factor: `100`, `1,000` or `10^2`."""
    thousands = ROUND_THOUSANDS.fullmatch(cell.text)
    factor = count(cell, cell.text) if thousands and thousands[1] != decimal_mark(cell) else number(cell)
    if factor < 1:
        raise InputError("A risk reduction factor is at least 1.")
    return factor


def minutes(cell: Cell) -> float:
    """A length of time in minutes: `15`, `15 min`, `900 s`, `0:15:00` or `1 h 30 min`.

    The header may say `(s)`, `in hours` or `(mm:ss)`. A workbook's `15:00:00` is a question, from five hours up,
    because Excel makes that of a typed `15:00`.
    """
    return text_parsers.minutes(_length_of_time(cell), decimal_comma=cell.decimal_comma)


def seconds(cell: Cell) -> float:
    """As `minutes`, but a bare number under a header without a unit is seconds."""
    return text_parsers.seconds(_length_of_time(cell), decimal_comma=cell.decimal_comma)


def _length_of_time(cell: Cell) -> str:
    """The cell's text, written so that it reads only one way."""
    unit = plain_text(cell.unit)
    is_minutes_and_seconds = bool(re.fullmatch(r"(?:mm?|min):(?:ss?|sec)", unit))
    clock = re.fullmatch(r"(\d{1,4}):([0-5]\d)(:00)?", cell.text)
    if not clock:
        text = plain_text(cell.text) if "^" in text_parsers.normalize(cell.text) or "⁻" in cell.text else cell.text
        return text_parsers.in_unit(resolve_separators(cell, text), cell.unit)
    as_hours = f"{clock[1]} h {clock[2]} min"
    as_minutes = f"{clock[1]} min {clock[2]} s"
    if clock[3]:
        # Excel takes a typed 15:00 for fifteen hours.
        may_be_mistyped = cell.is_workbook and int(clock[1]) >= UNUSUAL_HOURS and not unit.startswith("h")
        if not (is_minutes_and_seconds or may_be_mistyped):
            return cell.text
    elif is_minutes_and_seconds:
        return as_minutes
    elif re.fullmatch(r"hh?:(?:mm?|min)", unit):
        return as_hours
    question = f"{cell.text!r} could be hours and minutes or minutes and seconds."
    choices = {"hours": "Hours and minutes", "minutes": "Minutes and seconds"}
    return as_hours if cell.ask("clock", question, choices) == "hours" else as_minutes


def months(cell: Cell) -> float:
    """An interval in months: `12`, `2 years`, `26 weeks`, `90 days` or `annually`.

    The header may say `(days)`.
    """
    text = plain_text(cell.text)
    if text in NAMED_INTERVALS:
        return NAMED_INTERVALS[text]
    figure = re.sub(r"(?<=[\d\s])[a-z]+$", "", text)
    unit = text.removeprefix(figure) or plain_text(cell.unit)
    if unit.removesuffix("s") not in MONTHS_IN or unit == "s":
        raise InputError(f"Give {cell.text!r} in days, weeks, months or years, not in {unit!r}.")
    return amount(cell, figure) * MONTHS_IN[unit.removesuffix("s")]


def day(cell: Cell) -> date:
    if cell.counts_from_1904 and re.fullmatch(r"\d{5}(\.\d+)?", cell.text):
        return dates.day(cell.text) + timedelta(days=DAYS_FROM_1900_TO_1904)
    orders = [] if cell.date_order else dates.open_orders(cell.text)
    if not orders:
        return dates.day(cell.text, order=cell.date_order)
    question = f"{cell.text!r} does not show whether day or month comes first. Choose the order (--date-order)."
    labels = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
    order = cell.ask("dates", question, labels, is_saved=False)
    return dates.day(cell.text, order=cast(dates.DateOrder, order))


def yes_no(cell: Cell) -> bool:
    """An answer: `Y`, `yes`, `TRUE`, `x` or `1`, and `N`, `no`, `FALSE` or `0`."""
    return text_parsers.yes_no(cell.text)


def at_least(parse: NumberParser) -> NumberParser:
    """A parser for a time that is available, where a band counts at its lower end. That of `<10` is 0."""

    def lower_end(cell: Cell) -> float:
        band = _band(cell, parse)
        return Bound(band[0]) if band else parse(cell)

    return lower_end


def at_most(parse: NumberParser) -> NumberParser:
    """A parser for a time that is needed or lost, where a band counts at its upper end. `>10` has none."""

    def upper_end(cell: Cell) -> float:
        band = _band(cell, parse)
        if not band:
            return parse(cell)
        if band[1] is None:
            raise InputError(f"{cell.text!r} has no upper end. Give the longest that it may be.")
        return Bound(band[1])

    return upper_end


def _band(cell: Cell, parse: NumberParser) -> tuple[float, float | None] | None:
    text = plain_text(cell.text) if len(cell.text) < MAX_LENGTH else ""
    if below := BELOW.fullmatch(text):
        return 0, parse(cell.but(text=below[1]))
    if above := ABOVE.fullmatch(text):
        return parse(cell.but(text=above[1] or f"{above[2]} {above[3]}".strip())), None
    if between := BETWEEN.fullmatch(text):
        low = parse(cell.but(text=f"{between[1]} {between[2] or between[4]}".strip()))
        high = parse(cell.but(text=f"{between[3]} {between[4] or between[2]}".strip()))
        if low > high:
            raise InputError(f"{cell.text!r} is not a band from less to more.")
        return low, high
    return None


def plausible(parse: NumberParser, low: float, high: float, what: str) -> NumberParser:
    """A parser that takes a value outside these bounds only once someone has confirmed it."""

    def confirmed(cell: Cell) -> float:
        value = parse(cell)
        if not low <= value <= high:
            question = f"{cell.text!r} reads as {value:g}, which is absurd for {what}. Correct the file, or confirm it."
            cell.ask("absurd", question, {"as-written": "It is meant as written"}, of_text=True, is_saved=False)
        return value

    return confirmed
