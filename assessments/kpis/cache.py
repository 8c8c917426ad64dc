"""What has been worked out from a console's journal, kept in the cache until something that it rests on changes."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple, TypeVar

from django.core.cache import cache
from django.utils import timezone

from alarmreg.core.models import Console
from alarmreg.journal import store
from assessments.kpis.results import KPI_VERSION

T = TypeVar("T")

# How far a page may trail an export job's batches. Verdicts, reports and the API never do.
NO_LAG = timedelta()
PAGE_LAG = timedelta(minutes=1)
OVERVIEW_LAG = timedelta(minutes=10)  # for a page of many consoles


class CacheEntry(NamedTuple):
    """A cached result, with the state of the journal from which it was worked out."""

    result: Any
    source: str
    before_batches: str
    made_at: datetime


_in_process: dict[int, tuple[str, CacheEntry]] = {}  # for each console, with its key in the cache


@dataclass(frozen=True)
class KpiCache:
    """The cached results of one console, as its journal stood at one moment."""

    console: Console
    fingerprint: store.Fingerprint  # taken before anything was read from the store
    lag: timedelta = NO_LAG

    def recall(self, name: object, work: Callable[[], T], *, source: object = None, is_small: bool = False) -> T:
        """The cached result of `work`, which is called if there is none.

        `source` tells its events and covered time apart, and `name` all else that it rests on.
        A result takes the place of the last of its name, so that a busy console does not crowd out the others.
        One that `is_small` is also kept in this process, for a page that shows one of every console.
        """
        key = f"performance:{_digest((KPI_VERSION, self.console.pk, name))}"
        wanted = _digest(source or self.fingerprint.latest)
        now = timezone.now()
        entry: CacheEntry | None = self._get_small(key, wanted) if is_small else cache.get(key)
        if entry is None or not self._is_usable(entry, wanted, now):
            entry = CacheEntry(work(), wanted, self.fingerprint.before_batches, now)
            # No batch brings an earlier fingerprint back, but a change of the log-only priorities can.
            if store.fingerprint(self.console).before_batches == entry.before_batches:
                cache.set(key, entry)
        result: T = entry.result
        return result

    def _get_small(self, key: str, source: str) -> CacheEntry | None:
        """The entry from this process, if it has just what is wanted, and otherwise from the cache."""
        last_key, entry = _in_process.get(self.console.pk, ("", None))
        if entry is None or last_key != key or entry.source != source:
            entry = cache.get(key)
            if entry:
                _in_process[self.console.pk] = (key, entry)
        return entry

    def _is_usable(self, entry: CacheEntry, source: str, now: datetime) -> bool:
        return entry.source == source or self._is_within_lag(entry, now)

    def _is_within_lag(self, entry: CacheEntry, now: datetime) -> bool:
        """Whether only batches of events have come since the entry was made, and that was no longer ago than `lag`."""
        only_batches = self.fingerprint.has_batches and entry.before_batches == self.fingerprint.before_batches
        return only_batches and now - self.lag < entry.made_at <= now


def _digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()
