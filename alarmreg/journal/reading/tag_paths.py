"""Tags that are given with more than the register knows, such as `[PLC1]TI-1258` or `Unit1/TI-1258`."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import polars as pl

from alarmreg.journal.reading.parse_rows import ParsedRows

PREFIX = re.compile(r"(?:::)?\[(?P<topic>[^\]]*)\](?P<tag>.+)|PROV:(?P<provider>.*?):/TAG:(?P<path>.+)")


def shorten_tags(drafts: Sequence[ParsedRows], earlier: Mapping[str, str] | None = None) -> None:
    """Shorten the tags, but only as far as no two of the import become one, or two alarms would count as one.

    `earlier` has the names that the same feed's tags were given before. They keep those, and no other tag gets one.
    """
    earlier = earlier or {}
    with_prefix = [parsed for parsed in drafts if parsed.layout.tag_has_prefix]
    with_path = [parsed for parsed in drafts if parsed.layout.tag_is_path]
    for parsed in [*with_prefix, *with_path]:
        parsed.short_tags = {tag: tag for tag in parsed.rows["tag"].unique()}
    rivals = {tag: tag for tag in earlier}
    _shorten(with_prefix, rivals, _without_prefixes)
    _shorten(with_path, rivals, last_parts)
    contested = {name for tag, name in earlier.items() if rivals[tag] != name}
    for parsed in drafts:
        if parsed.short_tags:
            _rename(parsed, earlier, contested)


def _shorten(
    parsed_tables: Sequence[ParsedRows], rivals: dict[str, str], shortened: Callable[[set[str]], dict[str, str]]
) -> None:
    if not parsed_tables:
        return
    mappings = [rivals, *(parsed.short_tags for parsed in parsed_tables)]
    names: set[str] = set()
    for mapping in mappings:
        names.update(mapping.values())
    short = shortened(names)
    for mapping in mappings:
        for tag, name in mapping.items():
            mapping[tag] = short.get(name, name)


def _rename(parsed: ParsedRows, earlier: Mapping[str, str], contested: set[str]) -> None:
    for tag, name in parsed.short_tags.items():
        if tag in earlier:
            parsed.short_tags[tag] = earlier[tag]
        elif taken := next(filter(name.endswith, contested), None):
            parsed.tally.warnings.append(
                f"{taken} is the short name of another of this feed's tags, so {name} stays long."
            )
    renamed = pl.col("tag").cast(pl.String).replace(parsed.short_tags)
    parsed.rows = parsed.rows.with_columns(renamed.cast(pl.Categorical))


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
