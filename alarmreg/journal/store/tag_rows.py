"""Every row that a console has logged for a few tags, over more than a year."""

import hashlib
from collections.abc import Collection
from datetime import datetime

import polars as pl
from django.core.cache import cache

from alarmreg.core.models import Console
from alarmreg.journal.events import DETAILS, SCHEMA
from alarmreg.journal.manifest import month_of
from alarmreg.journal.models import Ledger, layouts_for
from alarmreg.journal.store.month_summaries import MonthSummaries

MAX_MONTHS = 14
TEXT_COLUMNS = ["tag", "condition", "kind", *DETAILS]
COLUMNS = pl.Schema({"time": SCHEMA["time"], **dict.fromkeys(TEXT_COLUMNS, pl.String())})


def rows_of_tags(console: Console, tags: Collection[str], until: datetime) -> pl.DataFrame:
    """The COLUMNS of the folded tags' rows, oldest first, in the latest months before `until` that have events.

    A month is cached until its files change.
    """
    ledger = Ledger.objects.filter(console=console).first() or Ledger()
    manifest = ledger.manifest
    wanted = sorted(key for key in manifest.months if key <= month_of(until))[-MAX_MONTHS:]
    summaries = MonthSummaries(manifest, layouts_for(console, manifest))

    cache_key = f"tag-rows:{console.pk}:{_digest(sorted(tags))}"
    cached: dict[str, pl.DataFrame] = cache.get(cache_key, {})
    months = {}
    for key in wanted:
        sources = _digest(manifest.sources_until(key))
        if sources in cached:
            months[sources] = cached[sources]
        else:
            months[sources] = _select(summaries.events(key, details=True), tags)
    if months.keys() - cached.keys():
        cache.set(cache_key, months)
    return pl.concat([COLUMNS.to_frame(), *months.values()]).filter(pl.col("time") < until)


def _select(events: pl.DataFrame, tags: Collection[str]) -> pl.DataFrame:
    rows = events.filter(pl.col("tag").is_in(list(tags)))
    with_details = pl.concat([rows, DETAILS.to_frame()], how="diagonal")
    return with_details.select(COLUMNS.names()).cast(COLUMNS)


def _digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()
