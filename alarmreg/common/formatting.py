"""Numbers and values as pages, sentences and reports write them."""

import math
from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from functools import lru_cache

BLANK = "—"
# A reader's messages name the options as the commands spell them. The longer phrases come first.
FLAGS = {
    " with --date-order dmy, mdy or ymd": "",
    " (--date-order)": "",
    "--date-order": "date order",
    "--timezone": "the time zone",
    "another --layout": "another layout",
}


@lru_cache(maxsize=4096)  # the same limits come up in every verdict
def format_number(value: float | None, rounding: str = ROUND_HALF_EVEN) -> str:
    """A number with three significant digits, and every digit before the point."""
    if value is None:
        return BLANK
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    exact = Decimal(f"{value:.12g}")  # drops the noise of binary arithmetic before any rounding up
    rounded = exact.quantize(Decimal(1).scaleb(min(exact.adjusted() - 2, 0)), rounding) if abs(value) < 1e15 else exact
    if not 1e-4 <= abs(rounded) < 1e15:
        return f"{float(rounded):.3g}".replace("e-0", "e-")
    return f"{rounded.normalize():,f}"


def format_rounded_up(value: float | None) -> str:
    """A number rounded up, for a required time or a supported PFD, which must not look smaller than it is."""
    return format_number(value, ROUND_CEILING)


def format_rounded_down(value: float | None) -> str:
    """A number rounded down, for an available time or a risk reduction, which must not look larger than it is."""
    return format_number(value, ROUND_FLOOR)


class RoundsUp(float):
    """A number that `format_value` rounds up, for a column of mixed values."""


class RoundsDown(float):
    """A number that `format_value` rounds down, for a column of mixed values."""


def format_value(value: float | str | None) -> str:
    if isinstance(value, RoundsUp):
        return format_rounded_up(value)
    if isinstance(value, RoundsDown):
        return format_rounded_down(value)
    return format_number(value) if isinstance(value, int | float) else value or ""


def as_text(value: object) -> str:
    """A stored value in full, as the audit trail keeps it."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.15g}"
        case Mapping():
            return "; ".join(f"{key}={_nested(item)}" for key, item in value.items())
        case list() | tuple():
            return "; ".join(_nested(item) for item in value)
    return str(value)


def _nested(value: object) -> str:
    return f"({as_text(value)})" if isinstance(value, Mapping | list | tuple) else as_text(value)


def join_with_and(items: Iterable[str], joiner: str = "and") -> str:
    """A list in words: `a`, `a and b`, or `a, b and c`."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {joiner} {last}" if first else last


def pluralize_count(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def without_flags(message: str) -> str:
    """A message without its command-line flags, for a page, which has fields and buttons in their place."""
    for flag, words in FLAGS.items():
        message = message.replace(flag, words)
    return message
