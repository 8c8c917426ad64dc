"""The event store: Parquet files, split by console and month, and named by database rows.

See docs/reference/event-store.md. An import writes its files first, and then changes the ledger, the audit trail and the
verdicts' stale marks in one transaction. A file that overlaps many packed batches is slow once: it is merged against each
of them, and readers do the same until a worker has compacted the month.
"""

from alarmreg.journal.store.orphans import referenced_files
from alarmreg.journal.store.reader import (
    Fingerprint,
    TooManyEventsError,
    coverage,
    fingerprint,
    fingerprints,
    load,
    unknown_words,
)

__all__ = [
    "Fingerprint",
    "TooManyEventsError",
    "coverage",
    "fingerprint",
    "fingerprints",
    "load",
    "referenced_files",
    "unknown_words",
]
