"""The event store: Parquet files, split by console and month, and named by database rows. See docs/export-job.md."""

from alarmreg.journal.store.loading import TooManyEventsError, coverage, fingerprint, load
from alarmreg.journal.store.strays import named_files

__all__ = ["TooManyEventsError", "coverage", "fingerprint", "load", "named_files"]
