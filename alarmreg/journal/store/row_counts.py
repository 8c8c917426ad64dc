"""How many rows a console logged in each period. This shows its character without every event being read again."""

from datetime import datetime

import polars as pl
from django.core.cache import cache

from alarmreg.core.models import Console
from alarmreg.journal.events import PERIOD, SCHEMA
from alarmreg.journal.manifest import month_of
from alarmreg.journal.models import Ledger
from alarmreg.journal.store.months import events_of

MAX_MONTHS = 13


def count_rows(events: pl.DataFrame) -> pl.DataFrame:
    """For each period that has any, oldest first: its `rows` of every kind, and the time of the `first` and `last`."""
    time = pl.col("time")
    periods = events.group_by(period=time.dt.truncate(PERIOD)).agg(rows=pl.len(), first=time.min(), last=time.max())
    return periods.sort("period").drop("period")


def row_counts(console: Console, until: datetime) -> pl.DataFrame:
    """The `count_rows` of the latest months before `until` that have rows. A month is cached until its files change."""
    ledger = Ledger.objects.filter(console=console).first() or Ledger()
    months = ledger.manifest.months
    wanted = sorted(key for key in months if key <= month_of(until))[-MAX_MONTHS:]

    cache_key = f"row-counts:{console.pk}"
    cached: dict[str, pl.DataFrame] = cache.get(cache_key, {})
    counts = {}
    for key in wanted:
        sources = repr(months[key].sources)
        if sources in cached:
            counts[sources] = cached[sources]
        else:
            counts[sources] = count_rows(events_of(months[key], details=False))
    if counts.keys() - cached.keys():
        cache.set(cache_key, counts)
    return pl.concat([count_rows(SCHEMA.to_frame()), *counts.values()]).filter(pl.col("first") < until)
