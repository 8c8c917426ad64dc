"""Tags that are given with more than the register knows, such as `[PLC1]TI-1258` or `Unit1/TI-1258`."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import polars as pl

from alarmreg.journal.reading.parse_rows import ParsedRows

PREFIX = re.compile(r"(?:::)?\[(?P<topic>[^\]]*)\](?P<tag>.+)|PROV:(?P<provider>.*?):/TAG:(?P<path>.+)")


def shorten_tags(drafts: Sequence[ParsedRows]) -> None:
    """Shorten the tags, but only as far as no two of the import become one, or two alarms would count as one."""
    _rename([parsed for parsed in drafts if parsed.layout.tag_has_prefix], _without_prefixes)
    _rename([parsed for parsed in drafts if parsed.layout.tag_is_path], last_parts)


def _rename(parsed_tables: Sequence[ParsedRows], shortened: Callable[[set[str]], dict[str, str]]) -> None:
    tags: set[str] = set()
    for parsed in parsed_tables:
        tags.update(parsed.rows["tag"].unique())
    short = shortened(tags)
    if not short:
        return
    for parsed in parsed_tables:
        parsed.rows = parsed.rows.with_columns(pl.col("tag").cast(pl.String).replace(short).cast(pl.Categorical))


def _without_prefixes(tags: set[str]) -> dict[str, str]:
    """Each tag without its topic or provider. One that has to stay is written as `[NORTH]PUMP/FAULT`."""
    matches = list(filter(None, map(PREFIX.fullmatch, tags)))
    counts = Counter(match["tag"] or match["path"] for match in matches)
    short = {}
    for match in matches:
        tag = match["tag"] or match["path"]
        short[match.string] = tag if counts[tag] == 1 else f"[{match['topic'] or match['provider']}]{tag}"
    return short


def last_parts(paths: set[str]) -> dict[str, str]:
    """The last part of each path, where that is an instrument's number. `Pump1/Fault` and `Pump2/Fault` stay whole."""
    endings = {path: path.rpartition("/")[2] for path in paths}
    counts = Counter(endings.values())
    short = {}
    for path, ending in endings.items():
        if counts[ending] == 1 and re.search(r"\d", ending):
            short[path] = ending
    return short
