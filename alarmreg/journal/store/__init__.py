"""The event store: Parquet files, split by console and month, and named by database rows. See docs/export-job.md."""

from alarmreg.journal.store.loading import (
    Fingerprint,
    TooManyEventsError,
    coverage,
    fingerprint,
    fingerprints,
    load,
    unknown_words,
)
from alarmreg.journal.store.strays import named_files

__all__ = [
    "Fingerprint",
    "TooManyEventsError",
    "coverage",
    "fingerprint",
    "fingerprints",
    "load",
    "named_files",
    "unknown_words",
]
