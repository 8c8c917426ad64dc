"""Trying a layout on the top of an uploaded file, before it is saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.core.cache import cache

from alarmreg.common.errors import InputError
from alarmreg.core.models import Job
from alarmreg.core.services.uploads import local_paths
from alarmreg.journal.events import DETAILS, SCHEMA, EventKind
from alarmreg.journal.import_options import ImportOptions, matching_layout
from alarmreg.journal.reading import DateOrderError, Layout, Sample, guess_layout, read_rows, sample
from alarmreg.journal.reading.event_words import FLAG_ROLES, EventWords, word_key
from alarmreg.journal.reading.layout import ColumnRole, State
from alarmreg.journal.reading.mapping import columns_of, layout_objections

ASSUMED_DAY_FIRST = "These rows do not show whether day or month comes first. Unless the rest of the file does, choose."


@dataclass(frozen=True)
class LayoutPreview:
    events: list[dict[str, Any]]
    unmapped_words: dict[str, int]  # with their rows, in as much of the file as was searched
    warnings: list[str]
    questions: list[str] = field(default_factory=list)  # what speaks against the layout


def sample_of(job: Job) -> Sample:
    """A sample of the upload that the job was refused for, or else of its first."""
    uploads = list(job.uploads.all())
    if job.kind != "journal" or not uploads:
        raise InputError("Only the files of a journal import can be mapped.")
    upload = max(uploads, key=lambda one: len(one.name) * job.error.startswith(one.name))
    key = f"journal-sample-2:{upload.file.name}".replace(" ", "_")
    found: Sample | None = cache.get(key)
    if found is None:
        with local_paths(job) as paths:
            found = sample(paths[uploads.index(upload)], name=upload.name)
        cache.set(key, found)
    return found


def saved_layout_of_job(job: Job, seen: Sample) -> Layout | None:
    """The saved layout that the file was read with, if any."""
    saved = [row.layout for row in job.site.layouts.all()]
    for layout in saved:
        if layout.name == job.options.get("layout") and not layout.lacks(seen.headers):
            return layout
    return matching_layout(saved, seen.headers)


def proposed_layout(seen: Sample, saved: Layout | None, columns: Mapping[ColumnRole, str] | None = None) -> Layout:
    """The saved layout or else a guess, with these columns, and marked to be recognised by this header."""
    guess = guess_layout(seen, columns=columns or (columns_of(saved, seen) if saved else None))
    if saved:
        own = {"columns": guess.columns, "required": guess.required} if columns else {}
        guess = saved.model_copy(update={**own, "words": with_words(guess.words, saved.words)})
    return guess.model_copy(update={"signature": list(filter(None, seen.headers))})


def with_words(words: Mapping[str, EventKind | State], changes: Mapping[str, Any]) -> dict[str, EventKind | State]:
    """The event words with these changes made.

    A change replaces every spelling of its word, and a blank meaning takes the word out.
    """
    changed = set(map(word_key, changes))
    result = {}
    for word, meaning in words.items():
        if word_key(word) not in changed:
            result[word] = meaning
    for word, meaning in changes.items():
        if meaning:
            result[word] = meaning
    return result


def event_words(layout: Layout, seen: Sample) -> dict[str, int]:
    """The words that the layout needs a meaning for, commonest first. Those that its rules settle are left out."""
    ruled: set[str] = set()
    for rule in layout.rules:
        ruled.update(map(word_key, rule.when.get("event", ())))
    if layout.rules:
        ruled.add("")  # rows without a word are told apart by other columns
    spellings: dict[str, str] = {}
    counts: dict[str, int] = {}
    for word, rows in seen.words.get(columns_of(layout, seen).get("event", "\0"), {}).items():
        if word_key(word) not in ruled:
            spelling = spellings.setdefault(word_key(word), word)
            counts[spelling] = counts.get(spelling, 0) + rows
    return counts | _flag_cells(layout, seen)


def _flag_cells(layout: Layout, seen: Sample) -> dict[str, int]:
    """The flag cells that are neither yes nor no, such as `shelved = by night shift`."""
    vocabulary = EventWords(layout.model_copy(update={"words": {}, "rules": []}), seen.headers)
    found = {}
    for role, header in columns_of(layout, seen).items():
        if role not in FLAG_ROLES:
            continue
        for cell, rows in seen.words[header].items():
            if word := vocabulary.meaning({role: cell}).unknown:
                found[word] = rows
    return found


def _cells_by_header(headers: Sequence[str], row: Sequence[str]) -> dict[str, str]:
    """A row as a dictionary. Of two columns with one header, a layout reads the first."""
    cells = list(zip(headers, row, strict=True))
    return dict(reversed(cells))


def preview(job: Job, seen: Sample, layout: Layout) -> LayoutPreview:
    """The events and warnings that the layout gives for the sample."""
    known = set(map(word_key, layout.words))
    unmapped = {}
    for word, rows_with_word in event_words(layout, seen).items():
        if word_key(word) not in known:
            unmapped[word] = rows_with_word
    lenient = layout.model_copy(update={"words": with_words(layout.words, dict.fromkeys(unmapped, "other"))})
    import_options = ImportOptions.model_validate({**job.options, "layout": None, "start": None, "end": None})
    options = import_options.read_options(job.site, lenient)
    options = replace(options, date_order=layout.date_order or options.date_order)
    rows = [_cells_by_header(seen.headers, row) for row in seen.rows]
    warnings = []
    try:
        file = read_rows(rows, options, name=seen.name)
    except DateOrderError:
        file = read_rows(rows, replace(options, date_order="dmy"), name=seen.name)
        warnings = [ASSUMED_DAY_FIRST]
    for rejection in file.summary.rejected:
        warnings.append(f"Rejected: {rejection.cause}, as in {rejection.example!r}.")
    return LayoutPreview(
        file.events.select(*SCHEMA, "console", *DETAILS).to_dicts(),
        unmapped,
        warnings,
        layout_objections(seen, lenient),
    )
