"""How many of an import's events the store does not have yet."""

from collections import defaultdict
from collections.abc import Sequence

import polars as pl

from alarmreg.core.models import Console
from alarmreg.journal.events import DETAILS, WORD_CONTEXT, Journal
from alarmreg.journal.manifest import MonthFiles
from alarmreg.journal.merge import merge
from alarmreg.journal.models import Ledger, layouts_for
from alarmreg.journal.reading import Layout
from alarmreg.journal.reading.remap_words import with_mapped_words
from alarmreg.journal.store.months import events_of
from alarmreg.journal.store.writer import by_month


def new_events(console: Console | None, journals: Sequence[Journal]) -> int:
    """The number of events in these journals that the console does not have yet.

    An event that several of the import's files have counts once. A console that is yet to be made is None.
    """
    manifest = (Ledger.objects.filter(console=console).first() or Ledger()).manifest
    layouts = layouts_for(console, manifest) if console else []
    months = defaultdict(list)
    for journal in journals:
        for key, events in by_month(journal.events.drop(DETAILS.names(), strict=False)):
            months[key].append(events)
    try:
        total = 0
        for key, frames in months.items():
            total += _count_new_in_month(manifest.months.get(key, MonthFiles()), frames, layouts)
        return total
    except FileNotFoundError:  # a lost file is for its readers to report, and must not stop an import that mends it
        return sum(merge(frames).height for frames in months.values())


def _count_new_in_month(month: MonthFiles, frames: list[pl.DataFrame], layouts: Sequence[Layout]) -> int:
    imported = merge(frames)
    first = imported["time"][0]
    last = imported["time"][-1]
    if not any(part.touches(first, last) for part in [*month.loose, *month.packs]):
        return imported.height
    stored = events_of(month, details=False).filter(pl.col("time").is_between(first, last))
    return _count(merge([stored, imported]), layouts) - _count(stored, layouts)


def _count(events: pl.DataFrame, layouts: Sequence[Layout]) -> int:
    return (with_mapped_words(events, layouts) if WORD_CONTEXT in events.columns else events).height
