"""Records that someone has chosen, each at the revision that they saw."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.core.models import Record, Site
from alarmreg.core.services.revisions import BATCH_SIZE, R

MAX_NAMED = 5
TICKET = re.compile(r"([a-z]+):(\d{1,18}):(\d{1,9})")


class SeenRevision(NamedTuple):
    """A record, and the number of the revision that the user saw."""

    kind: str
    id: int
    revision: int


def from_tickets(texts: Iterable[str]) -> list[SeenRevision]:
    """Read the tickets that a form sends back. One field may hold many, since a form has room for few fields."""
    selection = []
    for text in texts:
        for ticket in text.split():
            match = TICKET.fullmatch(ticket)
            if match is None:
                raise InputError("The selection cannot be read. Choose the records again.")
            selection.append(SeenRevision(match[1], int(match[2]), int(match[3])))
    return selection


def as_tickets(records: Iterable[Record]) -> str:
    return " ".join(record.ticket for record in records)


def load_selection(site: Site, models: Sequence[type[R]], selection: Sequence[SeenRevision]) -> list[R]:
    """The chosen records, in the order of `models`, provided that nobody has revised one meanwhile."""
    if not selection:
        raise InputError("Nothing is selected.")
    stored: dict[tuple[str, int], R] = {}
    for model in models:
        ids = list(dict.fromkeys(seen.id for seen in selection if seen.kind == model.kind()))
        for start in range(0, len(ids), BATCH_SIZE):
            found = model.in_full().filter(site=site, pk__in=ids[start : start + BATCH_SIZE])
            stored |= {(model.kind(), record.pk): record for record in found}
    absent = []
    revised = []
    for seen in selection:
        current = stored.get((seen.kind, seen.id))
        if current is None:
            absent.append(f"{seen.kind} {seen.id}")
        elif current.latest.number != seen.revision:
            revised.append(current)
    if absent:
        raise InputError(f"The site has no {abbreviated_list(absent)}.")
    if revised:
        raise ConflictError(
            f"Someone has revised {abbreviated_list(revised)} since you looked. Nothing was saved; look again."
        )
    for record in stored.values():
        record.site = site
    return list(stored.values())


def by_kind(records: Iterable[R]) -> Mapping[type[R], list[R]]:
    groups: dict[type[R], list[R]] = {}
    for record in records:
        groups.setdefault(type(record), []).append(record)
    return groups


def abbreviated_list(things: Sequence[object]) -> str:
    more = len(things) - MAX_NAMED
    return ", ".join(map(str, things[:MAX_NAMED])) + (f" and {more:,} more" if more > 0 else "")
