"""A site's shifts. Each has a name and a start on the site's clock, and lasts until the next one starts."""

import re
from collections.abc import Iterable, Mapping
from datetime import time
from itertools import pairwise
from typing import NamedTuple

from django.core.exceptions import ValidationError

from alarmreg.names import fold

MAX_SHIFTS = 12
MAX_NAME_LENGTH = 40
MIN_LENGTH_MIN = 60
MINUTES_A_DAY = 24 * 60
TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])")


class Shift(NamedTuple):
    name: str
    start: time
    end: time

    @property
    def start_min(self) -> int:
        """Minutes from midnight to its start."""
        return self.start.hour * 60 + self.start.minute

    @property
    def length_min(self) -> int:
        """Its length on a day without a clock change."""
        return (self.end.hour * 60 + self.end.minute - self.start_min) % MINUTES_A_DAY


def read_shifts(entries: Iterable[Mapping[str, str]]) -> list[Shift]:
    """The shifts of a valid setting, in the order of their starts."""
    starts = []
    for entry in entries:
        starts.append((time.fromisoformat(entry["start"].zfill(5)), entry["name"]))
    starts.sort()
    shifts = []
    for (start, name), (end, _) in pairwise([*starts, *starts[:1]]):
        shifts.append(Shift(name, start, end))
    return shifts


def validate_shifts(entries: object) -> None:
    if not isinstance(entries, list):
        raise ValidationError("Give a list of shifts, each with a name and a start.")
    if len(entries) == 1 or len(entries) > MAX_SHIFTS:
        raise ValidationError(f"Give from 2 to {MAX_SHIFTS} shifts, or none. Each lasts until the next one starts.")
    names = set()
    for number, entry in enumerate(entries, 1):
        name = _validate_entry(number, entry)
        if fold(name) in names:
            raise ValidationError(f"Two shifts are called {name}.")
        names.add(fold(name))
    shifts = read_shifts(entries)
    for shift, following in pairwise([*shifts, *shifts[:1]]):
        if shift.length_min < MIN_LENGTH_MIN:
            raise ValidationError(
                f"{shift.name} starts at {shift.start:%H:%M} and {following.name} at {following.start:%H:%M}. "
                "A shift must last at least an hour."
            )


def _validate_entry(number: int, entry: object) -> str:
    """Check one shift alone, and give its name."""
    if not isinstance(entry, dict) or entry.keys() != {"name", "start"}:
        raise ValidationError(f"Shift {number} needs a name and a start, and nothing else.")
    name = entry["name"]
    start = entry["start"]
    is_one_line = isinstance(name, str) and name.splitlines() == [name]
    if not is_one_line or not name.strip() or len(name) > MAX_NAME_LENGTH:
        raise ValidationError(f"Shift {number} needs a name on one line, of at most {MAX_NAME_LENGTH} characters.")
    if not isinstance(start, str) or not TIME_OF_DAY.fullmatch(start):
        raise ValidationError(f"The start of {name} must be a time from 00:00 to 23:59, such as 06:00.")
    return str(name)
