"""Adding to the store and taking out of it. Files are written first, and count once a committed ledger names them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import polars as pl
from django.db import transaction

from alarmreg.common.spans import Span, union
from alarmreg.core.models import Console, Site
from alarmreg.journal.events import Journal
from alarmreg.journal.manifest import LoosePart, Part, month_of
from alarmreg.journal.models import JournalImport, Ledger, Share
from alarmreg.journal.store import files
from alarmreg.journal.store.months import without_empty_columns

WRITERS = 4


def write(
    site: Site, journals: Mapping[str, Sequence[Journal]], progress: Callable[[float], None]
) -> dict[str, list[Part]]:
    """Write a part for each journal and month, and return the parts by console name."""
    pieces = []
    for name, console_journals in journals.items():
        for journal in console_journals:
            for month, events in by_month(journal.events):
                pieces.append((name, month, events))
    parts = defaultdict(list)
    root = files.site_folder(site)
    with ThreadPoolExecutor(WRITERS) as pool:
        written = []
        for name, month, events in pieces:
            folder = files.folder(root, name, month)
            written.append((name, pool.submit(files.write_part, folder, without_empty_columns(events))))
        for done, (name, part) in enumerate(written, 1):
            parts[name].append(part.result())
            progress(done / len(written))
    return parts


def add(
    journal_import: JournalImport,
    console: Console,
    parts: Sequence[Part],
    coverage: Sequence[Span],
    words: Collection[str] = (),
) -> bool:
    """Enter an import's parts and coverage in the console's ledger.

    Returns whether the console's journal changed. Most empty batches fall in a period that is covered.
    """
    extents = list(coverage)
    events = 0
    for part in parts:
        extents.append(Span(part.first, part.last + timedelta(microseconds=1)))
        events += part.rows
    share = Share(journal_import=journal_import, console=console, events=events)
    share.start = min(span.start for span in extents)
    share.end = max(span.end for span in extents)
    share.coverage = coverage
    share.save()
    with locked_ledger(console) as ledger:
        for source, part in enumerate(parts):
            ledger.manifest.add(LoosePart(**dict(part), import_id=journal_import.pk, source=source))
        ledger.manifest.note_words(words)
        covered = union([*ledger.coverage, *coverage])
        if has_changed := bool(parts) or covered != ledger.coverage:
            ledger.coverage = covered
            ledger.restamp(by_batch=journal_import.is_batch)
    return has_changed


def remove_imports(console: Console, shares: Sequence[Share]) -> None:
    """Take imports that are marked as withdrawn out of the ledger. What other imports also brought stays."""
    first = min(share.start for share in shares)
    last = max(share.end for share in shares)
    others = Share.objects.filter(console=console, journal_import__withdrawn_at=None, end__gt=first, start__lt=last)
    with locked_ledger(console) as ledger:
        ledger.manifest.withdraw({share.journal_import_id for share in shares}, first, last)
        remaining = []
        for start, end in ledger.coverage:
            if start < first:
                remaining.append(Span(start, min(end, first)))
            if end > last:
                remaining.append(Span(max(start, last), end))
        covered_by_others: set[Span] = set()
        for other in others.only("spans").order_by().iterator():
            covered_by_others.update(other.coverage)
        ledger.coverage = union([*remaining, *covered_by_others])
        ledger.restamp()


def remap_stored_words(site: Site) -> list[Console]:
    """Note a change of the site's layouts, and return the consoles that have rows with an unknown word."""
    ledgers = Ledger.objects.filter(console__site=site).select_related("console")
    consoles = [ledger.console for ledger in ledgers if ledger.manifest.words]
    for console in consoles:
        with locked_ledger(console) as ledger:
            ledger.manifest.note_new_layouts()
            ledger.restamp()
    return consoles


@contextmanager
def locked_ledger(console: Console) -> Iterator[Ledger]:
    """The console's ledger, which nobody else changes until it is saved at the end of the block."""
    with transaction.atomic():
        ledger, _ = Ledger.objects.select_for_update().get_or_create(console=console)
        yield ledger
        ledger.save_manifest()


def by_month(events: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    while events.height:
        times = events["time"]
        end = times.search_sorted(times.head(1).dt.truncate("1mo").dt.offset_by("1mo")).item()
        yield month_of(times[0]), events.head(end)
        events = events.slice(end)
