"""The summary of an import, as its job's result gives it."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import chain
from typing import Any

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.journal.console_routing import ConsoleRouting
from alarmreg.journal.coverage import union
from alarmreg.journal.grouped_warnings import group_warnings, of_files
from alarmreg.journal.reading import JournalFile

MAX_NAMES = 4
MAX_READINGS = 5


def summary(
    files: Sequence[JournalFile], routing: ConsoleRouting, *, dry_run: bool, new: Mapping[str, int] | None = None
) -> dict[str, Any]:
    """The summary of an import, ready to store as JSON.

    `rows` is the sum of `used`, `ignored` and `rejected`. Of the `events` that used rows gave, `ahead` are left out.
    `new` has, for each console, how many of its events the store does not have yet.
    """
    file_summaries = [file.summary for file in files]
    events = sum(one.events for one in file_summaries)
    routing_warnings = group_warnings(_split_file_name(text, files) for text in routing.warnings)
    rejected = 0
    for one in file_summaries:
        rejected += sum(rejection.rows for rejection in one.rejected)
    result: dict[str, Any] = {
        "headline": _headline(events - routing.ahead, sorted(routing.journals), dry_run),
        "dry_run": dry_run,
        "warnings": [*routing_warnings, *of_files(file_summaries)],
        "rows": sum(one.rows for one in file_summaries),
        "used": sum(sum(one.used.values()) for one in file_summaries),
        "ignored": sum(sum(one.ignored.values()) for one in file_summaries),
        "rejected": rejected,
        "events": events,
        "ahead": routing.ahead,
        "imported": events - routing.ahead,
        "consoles": [_console_summary(name, routing) for name in sorted(routing.journals)],
        "files": [one.model_dump(mode="json") for one in file_summaries],
        "reading": _columns_read(files),
    }
    if new is not None:
        result["new"] = sum(new.values())
        for console in result["consoles"]:
            console["new"] = new[console["name"]]
        if result["new"] < result["imported"]:
            result["headline"] += f", {result['new']:,} of them new" if result["new"] else ", none of them new"
    return dict(without_nul(result))


def _columns_read(files: Sequence[JournalFile]) -> list[dict[str, Any]]:
    """The columns of the first file with each header."""
    firsts: dict[tuple[str, ...], JournalFile] = {}
    for file in files:
        if file.columns:
            firsts.setdefault(tuple(column.header for column in file.columns), file)
    readings = []
    for file in list(firsts.values())[:MAX_READINGS]:
        columns = [column.model_dump() for column in file.columns]
        readings.append({"file": file.name, "columns": columns})
    return readings


def _split_file_name(warning: str, files: Sequence[JournalFile]) -> tuple[str, str]:
    """The file that a warning starts with, and the rest of it."""
    name = next((file.name for file in files if warning.startswith(f"{file.name}: ")), "")
    return name, warning.removeprefix(f"{name}: ")


def without_nul(value: Any) -> Any:
    """The value without NUL characters, which text quoted from a file may have and PostgreSQL does not store."""
    if isinstance(value, dict):
        return {without_nul(key): without_nul(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_nul(item) for item in value]
    return value.replace("\0", "") if isinstance(value, str) else value


def _headline(events: int, consoles: Sequence[str], dry_run: bool) -> str:
    if not consoles:
        return "Nothing to import"
    where = pluralize_count(len(consoles), "console")
    if len(consoles) <= MAX_NAMES:
        noun = "console" if len(consoles) == 1 else "consoles"
        where = f"{noun} {join_with_and(consoles)}"
    verb = "would be imported" if dry_run else "imported"
    return f"{pluralize_count(events, 'event')} {verb} for {where}"


def _console_summary(name: str, routing: ConsoleRouting) -> dict[str, Any]:
    journals = routing.journals[name]
    spans = union(chain.from_iterable(journal.coverage for journal in journals))
    return {
        "name": name,
        "is_new": name not in routing.known.values(),
        "events": sum(journal.events.height for journal in journals),
        "activations": sum(int((journal.events["kind"] == "alarm").sum()) for journal in journals),
        "from": spans[0].start.isoformat() if spans else None,
        "to": spans[-1].end.isoformat() if spans else None,
        "covered_days": sum((end - start for start, end in spans), timedelta()) / timedelta(days=1),
        "gaps": max(len(spans) - 1, 0),
    }
