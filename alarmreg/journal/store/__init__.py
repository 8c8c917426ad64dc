"""The event store: Parquet files, split by console and month, and named by database rows. See docs/export-job.md."""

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
