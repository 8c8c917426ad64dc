"""The summary of an import, as its job's result gives it."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from alarmreg.common.formatting import join_with_and, pluralize_count
from alarmreg.common.spans import Span, union
from alarmreg.journal.console_routing import ConsoleRouting
from alarmreg.journal.grouped_warnings import group_warnings, warnings_of_files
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
    rows = 0
    events = 0
    used = 0
    ignored = 0
    rejected = 0
    for file_summary in file_summaries:
        rows += file_summary.rows
        events += file_summary.events
        used += sum(file_summary.used.values())
        ignored += sum(file_summary.ignored.values())
        rejected += sum(rejection.rows for rejection in file_summary.rejected)
    routing_warnings = group_warnings(_split_file_name(text, files) for text in routing.warnings)
    result: dict[str, Any] = {
        "headline": _headline(events - routing.ahead, sorted(routing.journals), dry_run),
        "dry_run": dry_run,
        "warnings": [*routing_warnings, *warnings_of_files(file_summaries)],
        "rows": rows,
        "used": used,
        "ignored": ignored,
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
    name = ""
    for file in files:
        if warning.startswith(f"{file.name}: "):
            name = file.name
            break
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
    events = 0
    activations = 0
    coverage: list[Span] = []
    for journal in routing.journals[name]:
        events += journal.events.height
        activations += int((journal.events["kind"] == "alarm").sum())
        coverage += journal.coverage
    spans = union(coverage)
    covered = timedelta()
    for start, end in spans:
        covered += end - start
    shown: dict[str, Any] = {
        "name": name,
        "is_new": name not in routing.known.values(),
        "events": events,
        "activations": activations,
        "from": spans[0].start.isoformat() if spans else None,
        "to": spans[-1].end.isoformat() if spans else None,
        "covered_days": covered / timedelta(days=1),
        "gaps": max(len(spans) - 1, 0),
    }
    if routing.is_feed:
        stretches = routing.stretches[name]
        shown["stretches"] = [[start.isoformat(), end.isoformat()] for start, end in stretches]
    return shown
