"""A number as its Excel format shows it, except that nothing is rounded away and thousands are not grouped.

A format may say what the number means (`85%`, `90 s`) or be part of a name (`4.10`, `LT-007`), so it is applied.
It may also hide digits, as 0.00 does with a PFD of 0.004, so the digits that it would drop are kept.
"""

import operator
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from openpyxl.styles.numbers import is_date_format

TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[-+]0+|.', re.IGNORECASE | re.DOTALL)
CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
PLACEHOLDERS = ("0", "#", "?")
SECONDS_IN_A_DAY = 86_400
MAX_DURATION_DAYS = 61  # Excel's calendar is sound only from March 1900


def as_displayed(value: float, code: str, *, counts_from_1904: bool = False) -> str:
    if is_date_format(code) and not code.startswith(PLACEHOLDERS):  # programs write 0 s without its quotes
        return _date_or_duration(value, code, counts_from_1904)
    exact = Decimal(f"{abs(value):.15g}")  # Excel keeps 15 digits
    sign = "-" if value < 0 else ""
    tokens = _section(value, code)
    digits = []
    for at, token in enumerate(tokens):
        if _stands_for_digits(token):
            digits.append(at)
    if not digits:
        return _literals(tokens).strip() or f"{sign}{exact:f}"
    start = digits[0] - 1 if tokens[digits[0] - 1 : digits[0]] == (".",) else digits[0]
    end = digits[-1] + 1
    while tokens[end : end + 1] == (",",):  # a comma after the digits shows thousands, as in 0,"k"
        exact /= 1000
        end += 1
    exact *= 100 ** tokens.count("%")
    figure = _digits(exact.normalize(), tokens[start:end])
    return f"{_literals(tokens[:start])}{sign}{figure}{_literals(tokens[end:])}".strip()


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[str, ...]]:
    sections: list[list[str]] = [[]]
    for token in TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [tuple(section) for section in sections]


def _section(value: float, code: str) -> tuple[str, ...]:
    """The part of the format for this value. Brackets for a minus, or a dash for zero, would lose the number."""
    sections = _sections(code)
    if CONDITION.search(code):
        return next((section for section in sections if _applies(section, value)), ())
    if value < 0:
        at = 1
    elif value == 0:
        at = 2
    else:
        at = 0
    if at < len(sections) and not any(map(_stands_for_digits, sections[at])):
        is_word = any(map(str.isalpha, _literals(sections[at])))  # as in "Yes";;"No"
        if is_word:
            return sections[at]
    return sections[0]


def _applies(section: tuple[str, ...], value: float) -> bool:
    condition = CONDITION.search("".join(section))
    return not condition or bool(COMPARISONS[condition[1]](value, float(condition[2])))


def _stands_for_digits(token: str) -> bool:
    return token in PLACEHOLDERS or token.lower() in ("general", "@") or token.lower().startswith(("e+", "e-"))


def _literals(tokens: tuple[str, ...]) -> str:
    text = ""
    for token in tokens:
        if token.startswith(('"', "\\")):
            text += token[1:].removesuffix('"') if token.startswith('"') else token[1:]
        elif token.startswith("[$"):
            text += token[2:-1].partition("-")[0]
        elif len(token) == 1 and token != ".":
            text += token
    return text


def _digits(exact: Decimal, tokens: tuple[str, ...]) -> str:
    plain = f"{exact:f}"
    is_scientific_or_fraction = any(token == "/" or token.lower().startswith("e") for token in tokens)
    if is_scientific_or_fraction:
        return plain
    whole, _, decimals = plain.partition(".")
    point = tokens.index(".") if "." in tokens else len(tokens)
    decimals = decimals.ljust(tokens[point:].count("0"), "0")
    return _whole_part(whole, tokens[:point]) + (f".{decimals}" if decimals else "")


def _whole_part(digits: str, tokens: tuple[str, ...]) -> str:
    """The digits before the point, as the format shows them.

    Filled in from the right, since a format such as 00"-LT-"000 has text between its digits.
    """
    text = ""
    for token in reversed(tokens):
        if token in PLACEHOLDERS:
            text = (digits[-1:] or ("0" if token == "0" else "")) + text
            digits = digits[:-1]
        elif token != ",":
            text = _literals((token,)) + text
    return digits + text


def _date_or_duration(days: float, code: str, counts_from_1904: bool) -> str:
    """Dates as ISO 8601 and durations as h:mm:ss, which read only one way whatever the format shows."""
    letters = "".join(token for token in _sections(code)[0] if len(token) == 1).lower()
    has_date = "y" in letters or "d" in letters
    is_elapsed = bool(re.search(r"\[(h+|m+|s+)\]", code, re.IGNORECASE))
    shows_a_day = has_date and days >= 1
    if is_elapsed or (days < MAX_DURATION_DAYS and not shows_a_day):
        minutes, seconds = divmod(round(abs(days) * SECONDS_IN_A_DAY, 3), 60)
        hours, minutes = divmod(int(minutes), 60)
        sign = "-" if days < 0 else ""
        return f"{sign}{hours}:{minutes:02}:{seconds:06.3f}".removesuffix(".000")
    epoch = datetime.fromisoformat("1904-01-01" if counts_from_1904 else "1899-12-30")
    try:
        return str(epoch + timedelta(seconds=round(days * SECONDS_IN_A_DAY)))
    except OverflowError:
        return f"{days:.15g}"
