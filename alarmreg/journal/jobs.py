"""The import of journal files or of a batch of events, as a job."""

import json
import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain

import polars as pl
from django.utils import timezone

from alarmreg.common.errors import InputError
from alarmreg.common.spans import union
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import log
from alarmreg.core.jobs import JobError, Result, handles, report_progress, write_once
from alarmreg.core.models import Job
from alarmreg.core.services.sites import consoles_named
from alarmreg.core.services.uploads import local_paths
from alarmreg.core.signals import consoles_changed
from alarmreg.journal.console_routing import ConsoleRouting, UnknownConsoleError
from alarmreg.journal.events import HINTS, NOT_OF_AN_ALARM, STATE, WORD, Journal, hints_a_start, subject_columns
from alarmreg.journal.feed_tags import remember_short_tags
from alarmreg.journal.import_options import ImportOptions
from alarmreg.journal.import_summary import summary, without_nul
from alarmreg.journal.models import Heard, JournalImport, Share
from alarmreg.journal.reading import DateOrderError, JournalFile, UnknownLayoutError, UnknownWordsError
from alarmreg.journal.services import withdraw
from alarmreg.journal.shared_names import shared_name_warnings
from alarmreg.journal.store import writer
from alarmreg.journal.store.files import check_within_grace
from alarmreg.journal.store.new_event_count import new_events
from alarmreg.journal.tasks import compact_after_commit
from alarmreg.register.models import SeenTag
from alarmreg.register.tag_matching import record_seen_tags

logger = logging.getLogger(__name__)

READING_SHARE = 0.8
REPORT_EVERY_S = 0.3

# What settles a refusal, as the failed job's `result.remedy` names it.
REMEDIES: dict[type[InputError], str] = {
    UnknownLayoutError: "mapping",
    UnknownWordsError: "mapping",
    DateOrderError: "date_order",
    UnknownConsoleError: "console",
}


class ProgressReporter:
    """Tells the job's row how far the work has come, but not so often as to hold it up."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.told_at = time.monotonic()

    def reading(self, share: float, doing: str) -> None:
        self._report(READING_SHARE * share, doing)

    def storing(self, share: float) -> None:
        self._report(READING_SHARE + (1 - READING_SHARE) * share, "Storing events")

    def _report(self, share: float, doing: str) -> None:
        if time.monotonic() - self.told_at > REPORT_EVERY_S:
            report_progress(self.job, share, doing)
            self.told_at = time.monotonic()


@handles("journal", Ability.INGEST)
def import_journal(actor: Actor, job: Job) -> Result:
    options = ImportOptions.model_validate(job.options)
    progress = ProgressReporter(job)
    with _remedies():
        files = _read(job, options, progress)
        routing = ConsoleRouting(actor.site, options.console, options.sent_at, is_feed=bool(options.feed))
        if options.replaces:
            shares = Share.objects.filter(journal_import=options.replaces)
            routing.earlier = list(shares.values_list("console__name", flat=True))
        for file in files:
            routing.add(file)
        result = summary(files, routing, dry_run=options.dry_run, new=_new_events(routing))
        if "batch" not in job.options:
            result["warnings"] += without_nul(shared_name_warnings(actor.site, routing.journals))
        if routing.journals and not options.dry_run:
            return _store(actor, job, files, routing, result, progress)
        return result


def _new_events(routing: ConsoleRouting) -> dict[str, int]:
    consoles = {console.name: console for console in routing.site.consoles.all()}
    counts = {}
    for name, journals in routing.journals.items():
        counts[name] = new_events(consoles.get(name), journals)
    return counts


def _read(job: Job, options: ImportOptions, progress: ProgressReporter) -> Sequence[JournalFile]:
    if "batch" in job.options:
        return [options.read_batch(job.site, json.loads(job.options["batch"]))]
    with local_paths(job) as paths:
        names = [upload.name for upload in job.uploads.all()]
        return options.read_files(job.site, list(zip(paths, names, strict=True)), progress.reading)


def _tags_of(journals: Sequence[Journal]) -> set[str]:
    """The tags of the rows that say something of an alarm."""
    tags: set[str] = set()
    for journal in journals:
        events = journal.events
        is_about_an_alarm = [~pl.col("kind").is_in(NOT_OF_AN_ALARM), pl.col("hidden")]
        for name in (*subject_columns(events), STATE):
            if name in events.columns:
                is_about_an_alarm.append(pl.col(name).is_not_null())
        if HINTS in events.columns:
            is_about_an_alarm.append(hints_a_start())
        alarm_rows = events.lazy().filter(pl.any_horizontal(is_about_an_alarm))
        tags.update(alarm_rows.select(pl.col("tag").unique()).collect()["tag"])
    return {tag[:300] for tag in tags}


def _every_tag_of(journals: Sequence[Journal]) -> set[str]:
    """With those that have only changes and messages, from which a unit's mode may be derived."""
    tags: set[str] = set()
    for journal in journals:
        tags.update(journal.events["tag"].unique())
    return {without_nul(tag[:300]) for tag in tags if tag}


def _words_of(journals: Sequence[Journal]) -> set[str]:
    words: set[str] = set()
    for journal in journals:
        if WORD in journal.events.columns:
            words.update(map(without_nul, journal.events[WORD].unique().drop_nulls()))
    return words


def _store(
    actor: Actor,
    job: Job,
    files: Sequence[JournalFile],
    routing: ConsoleRouting,
    result: Result,
    progress: ProgressReporter,
) -> Result:
    """Write the event files, and then name them in the database in one transaction."""
    began = timezone.now()
    parts = writer.write(actor.site, routing.journals, progress.storing)
    tags = {name: _tags_of(journals) for name, journals in routing.journals.items()}
    every_tag = {name: _every_tag_of(journals) for name, journals in routing.journals.items()}

    def record_import() -> Result:
        check_within_grace(began)
        if replaced := job.options.get("replaces"):
            withdraw(actor, actor.site.journal_imports.get(pk=replaced), reason="Its files were read again.")
        is_batch = job.options.pop("batch", None) is not None
        job.save(update_fields=["options"])  # the store has the batch's rows from here on
        entry = JournalImport.objects.create(site=actor.site, job=job, is_batch=is_batch, summary=result)
        consoles = consoles_named(actor, sorted(routing.journals))
        changed = []
        for name, console in consoles.items():
            coverages = [journal.coverage for journal in routing.journals[name]]
            coverage = union(chain.from_iterable(coverages))
            if writer.add(entry, console, parts[name], coverage, _words_of(routing.journals[name])):
                changed.append(console)
            heard = [Heard(console=console, tag=tag) for tag in every_tag[name]]
            Heard.objects.bulk_create(heard, ignore_conflicts=True, batch_size=5000)
            record_seen_tags(actor.site, SeenTag.Source.JOURNAL, tags[name], console)
        if feed := job.options.get("feed"):
            remember_short_tags(actor.site, feed, files)
        log(
            actor,
            "imported",
            entry,
            {"events": (None, {stored["name"]: stored["events"] for stored in result["consoles"]})},
        )
        if changed:
            consoles_changed.send(JournalImport, site=actor.site, consoles=changed, cause=f"{entry} was imported")
            compact_after_commit(changed)
        return result

    return write_once(actor, job, record_import)


@contextmanager
def _remedies() -> Iterator[None]:
    """Turn a refusal into a JobError whose result names what would settle it."""
    try:
        yield
    except tuple(REMEDIES) as error:
        raise JobError(str(error), {"remedy": REMEDIES[type(error)]}) from error
    except OSError as error:
        logger.exception("The storage failed during an import")
        message = "The storage failed, so nothing was imported. The import will be tried again; see the log."
        raise JobError(message, {"remedy": "wait"}) from error
