"""Dates as people write them, and whether day or month comes first."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal

from alarmreg.common.errors import InputError

DateOrder = Literal["dmy", "mdy", "ymd"]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

EXCEL_EPOCH = date(1899, 12, 30)
EXCEL_DAYS = range(20_000, 80_000)  # 1954 to 2119: any other number is not taken for a date

MONTH_NAMES = [
    "jan ene gen",
    "feb fév fev",
    "mar mär mrz mrt",
    "apr avr abr",
    "may mai mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aoû ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
]
CLOCK = re.compile(r"(?:T|,?\s+)\d{1,2}:\d\d.*$")
WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
NUMERIC = re.compile(r"(\d{1,4})\s*([-/.年 ])\s*(\d{1,2})\s*[-/.月 ]\s*(\d{1,4})[.日]?")
COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
DAY_THEN_NAME = re.compile(r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-./ ]*(?P<month>[^\W\d]{3,})[-./, ]*(?P<year>\d\d|\d{4})")
NAME_THEN_DAY = re.compile(r"(?P<month>[^\W\d]{3,})[-./ ]*(?P<day>\d\d?)(?:st|nd|rd|th)?[-./, ]+(?P<year>\d\d|\d{4})")
YEAR_THEN_NAME = re.compile(r"(?P<year>\d{4})[-./ ]*(?P<month>[^\W\d]{3,})[-./ ]*(?P<day>\d\d?)")


def day(text: str, *, order: DateOrder | None = None) -> date:
    """The date in a cell, without any time of day. `order` matters only where the text leaves it open."""
    found = readings(text)
    if order in found:
        return found[order]
    likely = set(_likely(text).values()) if order is None else set()
    if len(likely) > 1:
        raise InputError(f"{text!r} does not show whether day or month comes first. Write it as YYYY-MM-DD.")
    if not likely:
        in_order = f" in the order {order}" if found else ""
        raise InputError(f"{text!r} is not a date{in_order}. Write it as YYYY-MM-DD.")
    return likely.pop()


def open_orders(text: str) -> list[DateOrder]:
    """The orders that give different dates, if the text leaves it open which is meant."""
    likely = _likely(text)
    return list(likely) if len(set(likely.values())) > 1 else []


def date_order(texts: Iterable[str]) -> DateOrder | None:
    """The order shown by the dates that read only one way, or None if there are none or they disagree."""
    orders = shown_orders(texts)
    return orders.pop() if len(orders) == 1 else None


def shown_orders(texts: Iterable[str]) -> set[DateOrder]:
    """The orders that fit every date whose order is open to question; if none does, those that some date demands."""
    fits = []
    for text in set(texts):
        orders = set(_likely(text))
        if 0 < len(orders) < len(ORDERS):
            fits.append(orders)
    if not fits:
        return set()
    common = set.intersection(*fits)
    if common:
        return common if len(common) == 1 else set()
    return {min(orders) for orders in fits if len(orders) == 1}


def readings(text: str) -> dict[DateOrder, date]:
    """The date under each order that gives one. A text that states its own order gives the same under all."""
    text = WEEKDAY.sub("", CLOCK.sub("", text.strip()).lower())
    if match := NUMERIC.fullmatch(text):
        first, _, second, third = match.groups()
        if len(first) == 4:
            return _under_any_order(_date(first, second, third))
        found = [_date(third, second, first), _date(third, first, second), _date(first, second, third)]
        return {order: value for order, value in zip(ORDERS, found, strict=True) if value}
    if match := COMPACT.fullmatch(text):
        return _under_any_order(_date(*match.groups()))
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in EXCEL_DAYS:
        return _under_any_order(EXCEL_EPOCH + timedelta(days=int(text[:5])))
    if match := DAY_THEN_NAME.fullmatch(text) or NAME_THEN_DAY.fullmatch(text) or YEAR_THEN_NAME.fullmatch(text):
        return _under_any_order(_date(match["year"], str(_month_number(match["month"])), match["day"]))
    return {}


def _month_number(name: str) -> int:
    """From 1 to 12, or 0 if it is no month's name."""
    for number, beginnings in enumerate(MONTH_NAMES, 1):
        if name.startswith(tuple(beginnings.split())):
            return number
    return 0


def _likely(text: str) -> dict[DateOrder, date]:
    """The readings that are likely. A short year is taken to stand last, unless dashes hint at ISO 8601."""
    found = readings(text)
    states_its_order = len(found) == len(ORDERS) and len(set(found.values())) == 1
    if not states_its_order and "-" not in CLOCK.sub("", text):
        found.pop("ymd", None)
    return found


def _under_any_order(value: date | None) -> dict[DateOrder, date]:
    return dict.fromkeys(ORDERS, value) if value else {}


def _date(year: str, month: str, day_of_month: str) -> date | None:
    if len(year) in (2, 4) and len(day_of_month) <= 2:
        with suppress(ValueError):
            return date(_full_year(year), int(month), int(day_of_month))
    return None


def _full_year(year: str) -> int:
    if len(year) == 4:
        return int(year)
    return int(year) + (2000 if int(year) < 70 else 1900)
