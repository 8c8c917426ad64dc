"""Tags that are given with more than the register knows, such as `[PLC1]TI-1258` or `Unit1/TI-1258`."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import polars as pl

from alarmreg.journal.reading.parse_rows import ParsedRows

PREFIX = re.compile(r"(?:::)?\[(?P<topic>[^\]]*)\](?P<tag>.+)|PROV:(?P<provider>.*?):/TAG:(?P<path>.+)")


def shorten_tags(drafts: Sequence[ParsedRows]) -> None:
    """As far as no two tags of the import become one, or two alarms would count as one."""
    _rename([draft for draft in drafts if draft.layout.tag_has_prefix], _without_prefixes)
    _rename([draft for draft in drafts if draft.layout.tag_is_path], _last_parts)


def _rename(drafts: Sequence[ParsedRows], shortened: Callable[[set[str]], dict[str, str]]) -> None:
    short = shortened({tag for draft in drafts for tag in draft.rows["tag"].unique()})
    for draft in drafts if short else ():
        draft.rows = draft.rows.with_columns(pl.col("tag").cast(pl.String).replace(short).cast(pl.Categorical))


def _without_prefixes(tags: set[str]) -> dict[str, str]:
    """A topic or provider that has to stay is written as `[NORTH]PUMP/FAULT`."""
    matches = list(filter(None, map(PREFIX.fullmatch, tags)))
    counts = Counter(match["tag"] or match["path"] for match in matches)
    short = {}
    for match in matches:
        tag = match["tag"] or match["path"]
        short[match.string] = tag if counts[tag] == 1 else f"[{match['topic'] or match['provider']}]{tag}"
    return short


def _last_parts(paths: set[str]) -> dict[str, str]:
    """Where the last part is an instrument's number. `Pump1/Fault` and `Pump2/Fault` stay whole."""
    endings = {path: path.rpartition("/")[2] for path in paths}
    counts = Counter(endings.values())
    return {path: ending for path, ending in endings.items() if counts[ending] == 1 and re.search(r"\d", ending)}
