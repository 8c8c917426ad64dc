"""Starting and withdrawing imports, and keeping the site's own layouts."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import QuerySet
from django.utils import timezone as clock

from alarmreg.common.errors import ConflictError, InputError
from alarmreg.common.formatting import pluralize_count
from alarmreg.core import jobs
from alarmreg.core.access import Ability, Actor
from alarmreg.core.audit import AuditEvent, assign_fields, log, log_all, write_transaction
from alarmreg.core.models import Job, Upload
from alarmreg.core.services import uploads
from alarmreg.core.signals import consoles_changed
from alarmreg.journal.console_routing import ConsoleRouting
from alarmreg.journal.import_options import ImportOptions
from alarmreg.journal.import_summary import without_nul
from alarmreg.journal.models import JournalImport, SavedLayout, Share
from alarmreg.journal.reading import LAYOUTS, Layout
from alarmreg.journal.store import writer
from alarmreg.journal.tasks import compact_after_commit

MAX_BATCH_EVENTS = 50_000
MAX_WITHDRAWALS = 20_000
MAX_REREADINGS = 2_000
WORDS_LAYOUT = "site-words"
_WORDS_LAYOUT_ROLES = ("time", "utc_time", "tag", "event")


def import_journal(
    actor: Actor,
    files: "Iterable[File[Any]]",
    *,
    console: str = "",
    layout: str | Layout | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    dry_run: bool = False,
    feed: str = "",
) -> Job:
    """Queue an import of journal files. The job's result is an `import_summary.summary`."""
    actor.require(Ability.INGEST)
    import_options = _checked_options(
        actor,
        console=console,
        layout=layout,
        timezone=timezone,
        date_order=date_order,
        start=start,
        end=end,
        dry_run=dry_run,
        feed=feed,
    )
    return _submit(actor, import_options, uploads.save_upload(files))


def import_again(actor: Actor, earlier: Job, **changes: Any) -> Job:
    """Import an earlier job's files with some of `import_journal`'s options changed. No dry run unless it says so."""
    actor.require(Ability.EDIT)
    kept = list(earlier.uploads.all())
    if earlier.kind != "journal" or earlier.site != actor.site or not kept:
        raise InputError("Only the files of a journal import can be imported again.")
    return _submit(
        actor, _checked_options(actor, **{**earlier.options, "dry_run": False, "replaces": None, **changes}), kept
    )


def read_again(actor: Actor, imports: QuerySet[JournalImport]) -> list[Job]:
    """Read the kept files of these imports with today's layouts and reader. Batches and withdrawn imports are passed over.

    Each new import takes the old one's place as it is stored, and one that fails leaves it. What the old reading said
    can vanish, as by a withdrawal, so it takes an approver.
    """
    with write_transaction(actor, Ability.APPROVE):
        entries = rereadable(actor.site.journal_imports.filter(pk__in=imports.values("pk")))
        if not (count := entries.count()):
            raise ConflictError("There is no import in force whose files are kept.")
        if count > MAX_REREADINGS:
            raise InputError(f"At most {MAX_REREADINGS:,} imports can be read again at once. Choose a shorter time.")
        submitted = []
        for entry in entries.select_related("job").defer("summary", "job__result").order_by("pk"):
            import_options = ImportOptions.model_validate({**entry.job.options, "replaces": entry.pk})
            submitted.append(_submit(actor, import_options, list(entry.job.uploads.all())))
        return submitted


def rereadable(imports: QuerySet[JournalImport]) -> QuerySet[JournalImport]:
    return imports.filter(withdrawn_at=None).exclude(job__uploads=None)


def import_mapped(actor: Actor, earlier: Job, layout: Layout, *, dry_run: bool = False, replace: bool = False) -> Job:
    """Save a layout made for an earlier job's file, and import its files again. Each is recognised by its own header.

    With `replace`, the new import takes the place of the earlier job's, as in `read_again`.
    """
    with write_transaction(actor, Ability.APPROVE if replace else Ability.EDIT):
        save_layout(actor, layout)
        changes: dict[str, Any] = {"date_order": None} if layout.date_order else {}
        if replace:
            changes["replaces"] = (
                JournalImport.objects.filter(job=earlier, withdrawn_at=None).values_list("pk", flat=True).first()
            )
        return import_again(actor, earlier, layout=None, dry_run=dry_run, **changes)


def import_batch(actor: Actor, rows: Sequence[Any], **options: Any) -> Job:
    """Queue an import of a batch of events.

    Rows in the native layout, with `import_journal`'s options. No rows and a declared range say that all was quiet.
    """
    actor.require(Ability.INGEST)
    import_options = _checked_options(actor, **options)
    if len(rows) > MAX_BATCH_EVENTS:
        raise InputError(f"A batch holds at most {MAX_BATCH_EVENTS:,} events. Send it in parts, or as a file.")
    if not rows and not (import_options.start and import_options.end):
        raise InputError("A batch without events needs `from` and `to`, to say for what time there were none.")
    # Read here as well, since an unattended sender is likelier to notice a refusal than a job that failed.
    ConsoleRouting(actor.site, import_options.console, import_options.sent_at).add(
        import_options.read_batch(actor.site, rows)
    )
    stored = {**import_options.model_dump(mode="json"), "batch": json.dumps(rows)}
    return jobs.submit(actor, "journal", title=f"Batch of {pluralize_count(len(rows), 'event')}", options=stored)


def _checked_options(actor: Actor, **options: Any) -> ImportOptions:
    import_options = ImportOptions.model_validate({name: value for name, value in options.items() if value})
    import_options.console = import_options.console.strip()
    import_options.read_options(actor.site)  # refuses what cannot work before any file is kept
    return import_options


def _submit(actor: Actor, import_options: ImportOptions, kept: list[Upload]) -> Job:
    if import_options.dry_run:
        purpose = " preview"
    elif import_options.replaces:
        purpose = ", read again"
    else:
        purpose = ""
    title = f"Journal{purpose}: {uploads.job_title(kept)}"
    return jobs.submit(actor, "journal", title=title, options=import_options.model_dump(mode="json"), uploads=kept)


def withdraw(actor: Actor, entry: JournalImport, *, reason: str) -> JournalImport:
    """Leave the store as if this import had never come. That can win back a credit, so it takes an approver."""
    withdraw_all(actor, JournalImport.objects.filter(pk=entry.pk), seen=1, reason=reason)
    entry.refresh_from_db()
    return entry


def withdraw_all(actor: Actor, imports: QuerySet[JournalImport], *, seen: int, reason: str) -> None:
    """Withdraw many imports at once.

    As for a day of batches in the wrong zone. `seen` is how many of them the approver took to be in force.
    """
    with write_transaction(actor, Ability.APPROVE):
        if not (reason := without_nul(reason).strip()):
            raise ValidationError({"reason": "Say why the import is withdrawn."})
        in_force = actor.site.journal_imports.filter(pk__in=imports.values("pk"), withdrawn_at=None)
        _check_count(in_force.count(), seen)
        entries = list(in_force.select_related("job").defer("summary", "job__result").order_by("pk"))
        by_console = defaultdict(list)
        events = defaultdict[int, dict[str, int]](dict)
        for share in Share.objects.filter(journal_import__in=in_force).select_related("console"):
            by_console[share.console].append(share)
            events[share.journal_import_id][share.console.name] = share.events
        in_force.update(withdrawn_at=clock.now(), withdrawn_by=actor.user, withdrawal_reason=reason)
        for console, shares in by_console.items():
            writer.remove_imports(console, shares)
        audit_events = []
        for entry in entries:
            audit_events.append(AuditEvent("withdrew", entry, {"events": (events[entry.pk], None)}))
        log_all(actor, audit_events, reason=reason)
        cause = f"{entries[0]} was withdrawn" if seen == 1 else f"{seen:,} journal imports were withdrawn"
        consoles_changed.send(JournalImport, site=actor.site, consoles=list(by_console), cause=cause)
        compact_after_commit(by_console)


def _check_count(in_force: int, seen: int) -> None:
    if not in_force:
        raise ConflictError("That is withdrawn already.")
    if in_force > MAX_WITHDRAWALS:
        raise InputError(f"At most {MAX_WITHDRAWALS:,} imports can be withdrawn at once. Choose a shorter time.")
    if in_force != seen:
        raise ConflictError(
            f"This would withdraw {pluralize_count(in_force, 'import')}, not {seen:,}. Nothing was withdrawn."
        )


def save_layout(actor: Actor, layout: Layout) -> SavedLayout:
    """Save one of the site's own layouts.

    A layout of the same name is replaced. Stored rows stay as they were read, unless their word was unknown.
    """
    with write_transaction(actor, Ability.EDIT):
        if layout.name.lower() in LAYOUTS:
            raise ValidationError({"name": "A built-in layout has this name. Choose another."})
        saved = actor.site.layouts.filter(name=layout.name).first() or SavedLayout(site=actor.site)
        is_new = saved.pk is None
        before = saved.content or {}
        content = layout.model_dump(mode="json", exclude={"name"}, exclude_defaults=True)
        if content != without_nul(content):
            raise InputError("A layout cannot hold a NUL character.")
        assign_fields(saved, {"name": layout.name, "content": content, "saved_by": actor.user, "saved_at": clock.now()})
        saved.save()
        changes = {}
        for key in {**before, **content}:
            if before.get(key) != content.get(key):
                changes[key] = (before.get(key), content.get(key))
        if changes:
            log(actor, "created" if is_new else "changed", saved, changes)
            _remap_stored_words(actor, cause=f"{saved} was saved")
        return saved


def map_words(actor: Actor, meanings: Mapping[str, str]) -> SavedLayout:
    """Give stored words a meaning without a file at hand, in a layout that fits native files and batches."""
    with write_transaction(actor, Ability.EDIT):
        saved = actor.site.layouts.filter(name=WORDS_LAYOUT).first()
        native = LAYOUTS["native"].columns
        columns = {role: native[role] for role in native if role in _WORDS_LAYOUT_ROLES}
        layout = saved.layout if saved else Layout(name=WORDS_LAYOUT, columns=columns, required=["event"])
        return save_layout(actor, layout.with_words(meanings))


def remove_layout(actor: Actor, saved: SavedLayout) -> None:
    with write_transaction(actor, Ability.EDIT):
        log(actor, "removed", saved, {key: (value, None) for key, value in saved.content.items()})
        saved.delete()
        _remap_stored_words(actor, cause=f"{saved} was removed")


def _remap_stored_words(actor: Actor, *, cause: str) -> None:
    if consoles := writer.remap_stored_words(actor.site):
        consoles_changed.send(SavedLayout, site=actor.site, consoles=consoles, cause=cause)
        compact_after_commit(consoles)
