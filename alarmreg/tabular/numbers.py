"""The number in a cell, and the power of ten that its header may give."""

import re

from alarmreg.common.errors import InputError
from alarmreg.tabular import text_parsers
from alarmreg.tabular.cell import Cell

# One separator before three digits, as in 1,234 and 1.234.
EITHER_WAY = re.compile(r"(?<![\d.,'])(?<!\d )[1-9]\d{0,2}([.,])\d{3}(?![\d.,]|e[-+]?\d)")
ROUND_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])000")
POWER_OF_TEN = re.compile(r"10\s*(?:\^|\*\*)\s*\(?([-+]?\d{1,3})\)?")
TIMES_A_POWER = re.compile(r"(?<=\d) ?[x×*] ?10 ?\^ ?(?=[-+]?\d)")
MULTIPLIER = re.compile(
    r"(?:[x×*]\s*)?(?:10\s*\^\s*([-+]?\d\d?)|10(-\d|-1[0-2])|1?e([-+]?\d\d?))(?!\d)|[x×*]\s*(10+)\b"
)


def plain_text(text: str) -> str:
    """The text without case or typography. A superscript follows `^`, and `2 × 10³` is `2e3`."""
    plain = text_parsers.normalize(text.replace("⁻", "^-")).replace("^^", "^")
    return TIMES_A_POWER.sub("e", plain)


def amount(cell: Cell, text: str) -> float:
    """The number that is the whole of `text`, which is this cell's text or a part of it."""
    plain = plain_text(text)
    if power := POWER_OF_TEN.fullmatch(plain):
        plain = f"1e{power[1]}"
    try:
        return text_parsers.number(resolve_separators(cell, plain), decimal_comma=cell.decimal_comma)
    except InputError as error:
        if type(error) is not InputError:
            raise
        raise InputError(f"{cell.text!r} is not a number.") from error


def count(cell: Cell, text: str) -> float:
    """The 10,000 of `1 in 10,000`, where three zeros after the file's decimal mark would be an odd way to write 10."""
    thousands = ROUND_THOUSANDS.fullmatch(text.strip())
    if not thousands:
        return amount(cell, text)
    if thousands[1] == decimal_mark(cell):
        return amount(cell.but(decimal_comma=not cell.decimal_comma), text)  # which asks
    return float(thousands[0].replace(thousands[1], ""))


def decimal_mark(cell: Cell) -> str:
    return "," if cell.decimal_comma else "."


def resolve_separators(cell: Cell, text: str) -> str:
    """The text with each doubtful separator written as the user says that it is meant.

    `1,234` is a question where the file's decimal mark is the point, and `1.234` where it is the comma.
    """

    def settled(found: re.Match[str]) -> str:
        written = found[0]
        mark = found[1]
        if mark == decimal_mark(cell):
            return written
        whole = written.replace(mark, "")
        decimal = written.replace(mark, decimal_mark(cell))
        name = "comma" if mark == "," else "point"
        choices = {"thousands": f"The {name} separates thousands", "decimal": f"The {name} is a decimal mark"}
        answer = cell.ask(name, f"{written!r} could mean {whole} or {decimal}.", choices)
        return whole if answer == "thousands" else decimal

    return EITHER_WAY.sub(settled, text)


def split_multiplier(unit: str) -> tuple[float, str]:
    """A unit's power of ten and the rest of it: `x 10^-3 /yr` gives 0.001 and `/yr`. Most units give 1."""
    plain = plain_text(unit)
    found = MULTIPLIER.match(plain)
    if not found:
        return 1, plain
    exponent = found[1] or found[2] or found[3]
    multiplier = float(f"1e{exponent}") if exponent else float(found[4])
    return multiplier, plain[found.end() :].strip()
