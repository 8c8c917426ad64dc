"""The account of an import, as its job's result gives it."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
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
    """`rows` is the sum of `used`, `ignored` and `rejected`. Of the `events` that used rows gave, `ahead` are left out.

    `new` has, for each console, how many of its events the store does not have yet.
    """
    accounts = [file.summary for file in files]
    events = sum(account.events for account in accounts)
    whole: dict[str, Any] = {
        "headline": _headline(events - routing.ahead, sorted(routing.journals), dry_run),
        "dry_run": dry_run,
        "warnings": [*group_warnings(_placed(text, files) for text in routing.warnings), *of_files(accounts)],
        "rows": sum(account.rows for account in accounts),
        "used": sum(sum(account.used.values()) for account in accounts),
        "ignored": sum(sum(account.ignored.values()) for account in accounts),
        "rejected": sum(rejection.rows for account in accounts for rejection in account.rejected),
        "events": events,
        "ahead": routing.ahead,
        "imported": events - routing.ahead,
        "consoles": [_console(name, routing) for name in sorted(routing.journals)],
        "files": [account.model_dump(mode="json") for account in accounts],
        "reading": _reading(files),
    }
    if new is not None:
        whole["new"] = sum(new.values())
        for console in whole["consoles"]:
            console["new"] = new[console["name"]]
        if whole["new"] < whole["imported"]:
            whole["headline"] += f", {whole['new']:,} of them new" if whole["new"] else ", none of them new"
    return dict(without_nul(whole))


def _reading(files: Sequence[JournalFile]) -> list[dict[str, Any]]:
    """The columns of the first file with each header."""
    firsts: dict[tuple[str, ...], JournalFile] = {}
    for file in files:
        if file.columns:
            firsts.setdefault(tuple(column.header for column in file.columns), file)
    shown = list(firsts.values())[:MAX_READINGS]
    return [{"file": file.name, "columns": [column.model_dump() for column in file.columns]} for file in shown]


def _placed(warning: str, files: Sequence[JournalFile]) -> tuple[str, str]:
    """The file that a warning starts with, and the rest of it."""
    name = next((file.name for file in files if warning.startswith(f"{file.name}: ")), "")
    return name, warning.removeprefix(f"{name}: ")


def without_nul(value: Any) -> Any:
    """PostgreSQL keeps no text with a NUL in it, and what is quoted from a file may have one."""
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
        where = f"{'console' if len(consoles) == 1 else 'consoles'} {join_with_and(consoles)}"
    return f"{pluralize_count(events, 'event')} {'would be ' if dry_run else ''}imported for {where}"


def _console(name: str, routing: ConsoleRouting) -> dict[str, Any]:
    journals = routing.journals[name]
    spans = union(span for journal in journals for span in journal.coverage)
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
