"""The account of an import, as its job's result gives it."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from alarmreg.display import counted, listed
from alarmreg.journal.coverage import union
from alarmreg.journal.reading import JournalFile
from alarmreg.journal.routing import Routing

MOST_NAMES = 4


def summary(files: Sequence[JournalFile], routing: Routing, *, dry_run: bool) -> dict[str, Any]:
    """`rows` is the sum of `used`, `ignored` and `rejected`. Of the `events` that used rows gave, `ahead` are left out."""
    accounts = [file.summary for file in files]
    events = sum(account.events for account in accounts)
    warnings = [f"{one.name}: {text}" if len(files) > 1 else text for one in accounts for text in one.warnings]
    whole = {
        "headline": _headline(events - routing.ahead, sorted(routing.journals), dry_run),
        "dry_run": dry_run,
        "warnings": [*routing.warnings, *warnings],
        "rows": sum(account.rows for account in accounts),
        "used": sum(sum(account.used.values()) for account in accounts),
        "ignored": sum(sum(account.ignored.values()) for account in accounts),
        "rejected": sum(rejection.rows for account in accounts for rejection in account.rejected),
        "events": events,
        "ahead": routing.ahead,
        "imported": events - routing.ahead,
        "consoles": [_console(name, routing) for name in sorted(routing.journals)],
        "files": [account.model_dump(mode="json") for account in accounts],
    }
    return dict(without_nul(whole))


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
    where = counted(len(consoles), "console")
    if len(consoles) <= MOST_NAMES:
        where = f"{'console' if len(consoles) == 1 else 'consoles'} {listed(consoles)}"
    return f"{counted(events, 'event')} {'would be ' if dry_run else ''}imported for {where}"


def _console(name: str, routing: Routing) -> dict[str, Any]:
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
