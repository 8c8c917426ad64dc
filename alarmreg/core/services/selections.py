"""Records that someone has chosen, each at the revision that they saw."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from alarmreg.core.models import Record, Site
from alarmreg.core.services.revisions import BATCH, R
from alarmreg.errors import ConflictError, InputError

MOST_NAMED = 5
TICKET = re.compile(r"([a-z]+):(\d{1,18}):(\d{1,9})")


class Seen(NamedTuple):
    kind: str
    id: int
    revision: int


def from_tickets(texts: Iterable[str]) -> list[Seen]:
    """What a form sends back. One field may hold many tickets, since a form has room for few fields."""
    matches = [TICKET.fullmatch(ticket) for text in texts for ticket in text.split()]
    if not all(matches):
        raise InputError("The selection cannot be read. Choose the records again.")
    return [Seen(match[1], int(match[2]), int(match[3])) for match in matches if match]


def as_tickets(records: Iterable[Record]) -> str:
    return " ".join(record.ticket for record in records)


def load(site: Site, models: Sequence[type[R]], selection: Sequence[Seen]) -> list[R]:
    """The chosen records, in the order of `models`, provided that nobody has revised one meanwhile."""
    if not selection:
        raise InputError("Nothing is selected.")
    stored: dict[tuple[str, int], R] = {}
    for model in models:
        ids = list(dict.fromkeys(seen.id for seen in selection if seen.kind == model.kind()))
        for start in range(0, len(ids), BATCH):
            found = model.in_full().filter(site=site, pk__in=ids[start : start + BATCH])
            stored |= {(model.kind(), record.pk): record for record in found}
    if absent := [f"{seen.kind} {seen.id}" for seen in selection if seen[:2] not in stored]:
        raise InputError(f"The site has no {some_of(absent)}.")
    if moved := [stored[seen[:2]] for seen in selection if stored[seen[:2]].latest.number != seen.revision]:
        raise ConflictError(f"Someone has revised {some_of(moved)} since you looked. Nothing was saved; look again.")
    for record in stored.values():
        record.site = site
    return list(stored.values())


def by_kind(records: Iterable[R]) -> Mapping[type[R], list[R]]:
    groups: dict[type[R], list[R]] = {}
    for record in records:
        groups.setdefault(type(record), []).append(record)
    return groups


def some_of(things: Sequence[object]) -> str:
    more = len(things) - MOST_NAMED
    return ", ".join(map(str, things[:MOST_NAMED])) + (f" and {more:,} more" if more > 0 else "")
