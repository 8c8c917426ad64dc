"""One cell's text as a value. Each parser raises InputError with the cause; the caller adds the place."""

import math
import re
import unicodedata

from alarmreg.common.errors import InputError
from alarmreg.tabular.dates import DateOrder, date_order, day

__all__ = [
    "DateOrder",
    "date_order",
    "day",
    "header_key",
    "in_unit",
    "is_empty",
    "is_unknown",
    "minutes",
    "normalize",
    "number",
    "probability",
    "seconds",
    "yes_no",
]

YES = {"y", "yes", "true", "t", "x", "1", "on", "✓", "✔", "☑", "ja", "j", "oui", "si", "sí", "sim", "wahr", "vrai"}
NO = {"n", "no", "false", "f", "0", "off", "☐", "nein", "nee", "non", "não", "falsch", "faux"}
UNIT_SECONDS = {
    **dict.fromkeys(["ms", "msec"], 0.001),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["m", "mn", "min", "mins", "minute", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600),
    **dict.fromkeys(["d", "day", "days"], 86400),
}
NOTHING = {"", "-", "–", "—", "n/a", "na", "none"}
UNKNOWN = re.compile(r"\?+|t\.?b\.?[acd]\.?|to be \w+ed|to ?do|unknown|not known|pending|hold", re.IGNORECASE)
BARE_NUMBER = re.compile(r"[-+]?[\d.,' ]+(e[-+]?\d+)?")
PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
GROUPED_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
AMOUNT = re.compile(r"(\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)\s*([a-z]+)\.?\s*")


def header_key(text: str) -> str:
    """A header without case, spaces or signs: `Tag Name`, `tag_name` and `TAGNAME` all give `tagname`."""
    return "".join(filter(str.isalnum, normalize(text)))


def is_empty(text: str) -> bool:
    """Whether it is blank, or what people type where there is no such thing."""
    return text.lower() in NOTHING


def is_unknown(text: str) -> bool:
    """Whether it is what people type where there is a value, but they lack it."""
    return bool(UNKNOWN.fullmatch(text))


def in_unit(text: str, unit: str) -> str:
    """A length of time with this unit put after it, if it has none. An odd unit is then refused with the cell."""
    return f"{text} {unit}" if unit and BARE_NUMBER.fullmatch(normalize(text)) else text


def number(text: str, *, decimal_comma: bool = False) -> float:
    """The number that the text is.

    `decimal_comma` is the file's habit. `1,234` is refused without it, and `1.234` with it.
    """
    plain = re.sub(r"\s*[x×*]\s*10\^?(?=[-+]\d)", "e", normalize(text))
    if either := EITHER_WAY.fullmatch(plain):
        if (either[1] == ",") != decimal_comma:
            whole = plain.replace(either[1], "")
            decimal = plain.replace(either[1], "," if decimal_comma else ".")
            raise InputError(f"{text!r} could mean {whole} or {decimal}. Write one of those.")
    elif grouped := GROUPED_NUMBER.fullmatch(plain):
        plain = plain.replace(grouped[1], "")
    plain = plain.replace(",", ".")
    if not PLAIN_NUMBER.fullmatch(plain) or not math.isfinite(value := float(plain)):
        raise InputError(f"{text!r} is not a number.")
    return value


def probability(text: str, *, decimal_comma: bool = False) -> float:
    """A probability: `0.1`, `1E-1`, `10%` or `1/10`."""
    plain = normalize(text)
    top, slash, bottom = plain.removesuffix("%").partition("/")
    divisor = 100.0 if plain.endswith("%") else 1.0
    if slash:
        divisor = number(bottom, decimal_comma=decimal_comma)
    value = number(top, decimal_comma=decimal_comma)
    if not 0 <= value <= divisor or divisor == 0:
        raise InputError(f"{text!r} is not a probability between 0 and 1.")
    return value / divisor


def minutes(text: str, *, decimal_comma: bool = False) -> float:
    """A length of time in minutes: `15`, `15 min`, `900 s`, `0:15:00` or `1 h 30 min`."""
    return _duration(text, 60, decimal_comma)


def seconds(text: str, *, decimal_comma: bool = False) -> float:
    """As `minutes`, but a bare number is seconds."""
    return _duration(text, 1, decimal_comma)


def yes_no(text: str) -> bool:
    word = normalize(text).removesuffix(".0").removesuffix(".")
    if word not in YES | NO:
        raise InputError(f"{text!r} is neither yes nor no.")
    return word in YES


def _duration(text: str, unit_s: int, decimal_comma: bool) -> float:
    plain = normalize(text)
    if clock := re.fullmatch(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", plain):
        return (int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))) / unit_s
    if re.fullmatch(r"\d+:\d\d", plain):
        raise InputError(
            f"{text!r} could be hours and minutes or minutes and seconds. Write it like 0:15:00 or 15 min."
        )
    if BARE_NUMBER.fullmatch(plain):
        if (value := number(text, decimal_comma=decimal_comma)) < 0:
            raise InputError(f"{text!r} is negative, which a length of time cannot be.")
        return value
    parts = AMOUNT.findall(plain) if len(plain) < 100 else []
    if not parts or AMOUNT.sub("", plain) or any(unit not in UNIT_SECONDS for _, unit in parts):
        raise InputError(f"{text!r} is not a length of time such as 15 min, 90 s or 0:15:00.")
    parts_s = []
    for amount, unit in parts:
        parts_s.append(number(amount, decimal_comma=decimal_comma) * UNIT_SECONDS[unit])
    return sum(parts_s) / unit_s


def normalize(text: str) -> str:
    """The text without case, full-width forms, odd spaces or the typographic minus."""
    # NFKC would flatten 10² into 102.
    text = re.sub(r"(?<=\d)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹])(?<![⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", text)
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("’", "'").strip().casefold()
