"""The time zone that a file names above its header, as in `Time zone: UTC`."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from alarmreg.journal.reading.skipped_rows import SkippedRows

STATEMENT = re.compile(
    r"(?:\btime[ _-]?zone(?: is)?|\btz|\bzeitzone|\b(?:all )?time(?:stamp)?s(?: are)?(?: shown| given)? in)\b"
    r"[\s:=]*(?P<zone>[^;|]+)",
    re.IGNORECASE,
)
OFFSET = re.compile(
    r"\(?(?:UTC|GMT)? ?(?P<sign>[+-])(?P<hours>0?\d|1[0-4])(?::?(?P<minutes>[0-5]\d))?\b\)?", re.IGNORECASE
)
UNIVERSAL = re.compile(r"\(?(UTC|GMT|Z|Coordinated Universal Time)\b(?! (Standard|Daylight|Summer))", re.IGNORECASE)
LOCAL = re.compile(r"(the )?(local|site|plant|server)\b", re.IGNORECASE)


def zone_of_file(title_lines: Sequence[str], otherwise: ZoneInfo, skipped: SkippedRows) -> tzinfo:
    """The zone that the title lines name, or else `otherwise`. Naming one that is not known gets a warning."""
    for line in title_lines:
        statement = STATEMENT.search(line)
        if not statement:
            continue
        text = statement["zone"].strip(" .'\"")
        if zone := _zone_named(text, otherwise):
            return zone
        skipped.warnings.append(
            f"A title line gives the time zone as {text[:60]!r}, which is not known, so times were taken to be in "
            f"{otherwise}. If that is wrong, name the zone with --timezone."
        )
    return otherwise


def _zone_named(text: str, usual: ZoneInfo) -> tzinfo | None:
    words = re.findall(r"[\w/+-]+", text)
    if LOCAL.match(text):
        return usual
    if words and _is_abbreviation_of(usual, words[0]) and not OFFSET.match(text):
        return usual
    for word in words:
        if "/" in word and word.lower() in _zones():
            return ZoneInfo(_zones()[word.lower()])
    if offset := OFFSET.match(text):
        return _of_offset(offset, text[offset.end() :])
    return UTC if UNIVERSAL.match(text) else None


def _of_offset(offset: re.Match[str], rest: str) -> tzinfo | None:
    """The zone of a statement that starts with an offset.

    Windows writes `(UTC+01:00) Amsterdam, Berlin` in summer too, so there the city decides.
    """
    if offset[0].startswith("(") and rest.strip():
        for city in rest.split(","):
            if name := _zones().get(city.strip().lower().replace(" ", "_")):
                return ZoneInfo(name)
        return None
    length = timedelta(hours=int(offset["hours"]), minutes=int(offset["minutes"] or 0))
    return timezone(-length if offset["sign"] == "-" else length)


def _is_abbreviation_of(zone: ZoneInfo, word: str) -> bool:
    """Whether the word names this zone. People write CET or EST all the year round, but GMT is meant strictly."""
    return word != "GMT" and word in _abbreviations(zone)


def _abbreviations(zone: ZoneInfo) -> set[str | None]:
    year = datetime.now(UTC).year
    return {datetime(year, month, 1, tzinfo=zone).tzname() for month in (1, 7)}


@cache
def _zones() -> dict[str, str]:
    """The names of the zones, by those names and by their cities in lower case."""
    names = sorted(name for name in available_timezones() if "/" in name)
    zones = {}
    for name in names:
        city = name.rpartition("/")[2]
        zones[city.lower()] = name
        zones[name.lower()] = name
    return zones
