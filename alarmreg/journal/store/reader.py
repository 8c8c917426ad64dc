"""Reading the store."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

import polars as pl

from alarmreg.common.errors import InputError
from alarmreg.common.spans import Span
from alarmreg.core.models import Console, Site
from alarmreg.journal.events import DETAILS, SCHEMA, Journal, optional_columns
from alarmreg.journal.manifest import Manifest, month_of
from alarmreg.journal.models import Ledger, layouts_for
from alarmreg.journal.name_splits import apply_splits, split_names, split_versions
from alarmreg.journal.reading import Layout
from alarmreg.journal.reading.event_words import event_cell, word_key
from alarmreg.journal.store.month_summaries import MonthSummaries, MonthSummary, opening_rows
from alarmreg.register.models import Philosophy


class Fingerprint(NamedTuple):
    """The version of a console's journal. It is blank for a console without one."""

    latest: str = ""  # differs whenever the console's events or coverage do, on this database or any other
    before_batches: str = ""  # likewise, but a batch of events leaves it

    @property
    def has_batches(self) -> bool:
        return self.latest != self.before_batches


def fingerprint(console: Console) -> Fingerprint:
    return fingerprints([console])[console.pk]


def fingerprints(consoles: Sequence[Console]) -> defaultdict[int, Fingerprint]:
    """The fingerprints of consoles of one site, by their ids."""
    ledgers = list(Ledger.objects.filter(console__in=consoles).values_list("pk", "stamp", "stamp_before_batches"))
    log_only = _log_only_priorities(consoles[0]) if ledgers else []
    splits = split_versions(consoles[0].site_id) if ledgers else []
    found = defaultdict[int, Fingerprint](Fingerprint)
    for console_id, stamp, stamp_before_batches in ledgers:
        found[console_id] = Fingerprint(
            latest=" ".join([stamp.hex, *log_only, *splits]),
            before_batches=" ".join([stamp_before_batches.hex, *log_only, *splits]),
        )
    return found


def unknown_words(site: Site) -> list[str]:
    """The event words of stored rows that no saved layout maps, or that the layouts map in different ways."""
    stored: set[str] = set()
    for ledger in Ledger.objects.filter(console__site=site):
        stored.update(ledger.manifest.words)
    if not stored:
        return []
    meanings = defaultdict(set)
    for saved in site.layouts.all():
        for word, meaning in saved.layout.words.items():
            meanings[word_key(word)].add(meaning)
    unknown = []
    for word in sorted(stored):
        if len(meanings[word_key(event_cell(word))]) != 1:
            unknown.append(word)
    return unknown


def coverage(console: Console) -> tuple[Span, ...]:
    ledger = Ledger.objects.filter(console=console).only("spans").first()
    return ledger.coverage if ledger else ()


class TooManyEventsError(InputError):
    pass


def load(
    console: Console,
    within: Span,
    *,
    details: bool = False,
    most_events: int | None = None,
    log_only: Sequence[str] | None = None,
    draft_splits: bool = False,
) -> Journal:
    """Every event of the months in range, and enough of those around them to analyse it as if all were there.

    `details` adds each event's description and value; the rows from other months may lack them.
    Reading stops with the month that takes it past `most_events`.
    `log_only` takes the place of the log-only priorities in the site's philosophy.
    Rows under a name that has been split go to their own alarms; with `draft_splits`, even before that is approved.
    """
    if log_only is None:
        log_only = _log_only_priorities(console)
    names = split_names(console.site_id, drafts=draft_splits)
    with_details = details or bool(names)
    try:
        journal = _load(console, within, with_details, most_events, log_only)
    except FileNotFoundError:  # this reader was held up for so long that compaction's leavings were cleared
        journal = _load(console, within, with_details, most_events, log_only)
    if not names:
        return journal
    events = apply_splits(journal.events, names, keep_faults=not draft_splits)
    return Journal(events if details else events.drop(*DETAILS), journal.coverage)


def _load(console: Console, within: Span, details: bool, most_events: int | None, log_only: Sequence[str]) -> Journal:
    ledger = Ledger.objects.filter(console=console).first() or Ledger()
    first = month_of(within.start)
    last = month_of(max(within.start, within.end - timedelta(microseconds=1)))
    schema = pl.Schema({**SCHEMA, **(DETAILS if details else {})})
    frames = [schema.to_frame()]
    for frame in _frames(ledger.manifest, layouts_for(console, ledger.manifest), first, last, details):
        frames.append(frame)
        if most_events and sum(map(len, frames)) > most_events:
            raise TooManyEventsError(
                f"The months of this range hold more than the limit of {most_events:,} events. Choose a shorter range."
            )
    events = pl.concat(frames, how="diagonal")
    events = events.select(*schema, *optional_columns(events)).rechunk()
    return Journal(_with_log_only(events.set_sorted("time"), log_only), ledger.coverage)


def _frames(
    manifest: Manifest, layouts: Sequence[Layout], first: str, last: str, details: bool
) -> Iterator[pl.DataFrame]:
    summaries = MonthSummaries(manifest, layouts)
    yield summaries.before(first).carried
    for key, month in sorted(manifest.months.items()):
        if first <= key <= last:
            yield summaries.events(key, details=details)
        elif key > last:
            yield MonthSummary.read(month.outline).opening if month.outline else opening_rows(summaries.events(key))


def _log_only_priorities(console: Console) -> list[str]:
    # Not by a key lookup, in which Django keeps an exception and so every caller's data until the next collection.
    content = Philosophy.objects.filter(site=console.site_id).values_list("content", flat=True).first() or {}
    return list(content.get("log_only_priorities", ()))


def _with_log_only(events: pl.DataFrame, priorities: Sequence[str]) -> pl.DataFrame:
    """The events with those of these priorities marked as log-only.

    The site's own are applied on reading, so that a priority that it stops calling log-only counts again.
    """
    if not priorities:
        return events
    keys = set(map(word_key, priorities))
    logged = events["priority"].unique().drop_nulls()
    names = [name for name in logged if word_key(name) in keys]
    return events.with_columns(pl.col("log_only") | pl.col("priority").is_in(names).fill_null(False))
