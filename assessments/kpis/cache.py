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
    result: Any
    source: str
    before_batches: str
    made_at: datetime


_last_small: dict[int, tuple[str, CacheEntry]] = {}  # for each console, with its key in the cache


@dataclass(frozen=True)
class KpiCache:
    console: Console
    fingerprint: store.Fingerprint  # taken before anything was read from the store
    lag: timedelta = NO_LAG

    def recall(self, name: object, work: Callable[[], T], *, source: object = None, is_small: bool = False) -> T:
        """What `work` gives. `source` tells its events and covered time apart, and `name` all else that it rests on.

        A result takes the place of the last of its name, so that a busy console does not crowd out the others.
        One that `is_small` is also kept in this process, for a page that shows one of every console.
        """
        key = f"performance:{_digest((KPI_VERSION, self.console.pk, name))}"
        wanted = _digest(source or self.fingerprint.latest)
        now = timezone.now()
        kept: CacheEntry | None = self._small(key, wanted) if is_small else cache.get(key)
        if kept is None or not (kept.source == wanted or self._is_recent(kept, now)):
            kept = CacheEntry(work(), wanted, self.fingerprint.before_batches, now)
            # No batch brings an earlier fingerprint back, but a change of the log-only priorities can.
            if store.fingerprint(self.console).before_batches == kept.before_batches:
                cache.set(key, kept)
        result: T = kept.result
        return result

    def _small(self, key: str, source: str) -> CacheEntry | None:
        """From this process, if it has just what is wanted, and otherwise from the cache."""
        last_key, kept = _last_small.get(self.console.pk, ("", None))
        if kept is None or last_key != key or kept.source != source:
            kept = cache.get(key)
            if kept:
                _last_small[self.console.pk] = (key, kept)
        return kept

    def _is_recent(self, kept: CacheEntry, now: datetime) -> bool:
        only_batches = self.fingerprint.has_batches and kept.before_batches == self.fingerprint.before_batches
        return only_batches and now - self.lag < kept.made_at <= now


def _digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()
