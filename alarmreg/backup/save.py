"""Making a backup while the site runs.

The rows come from one snapshot of the database, and the files are those that it names. A stored file never changes, and
one that compaction replaces stays for an hour, so the two agree.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO
from zipfile import ZipFile

from django.core.files.storage import default_storage
from django.db import connection, models, transaction
from django.utils import timezone

from alarmreg.backup import migration_state, tables
from alarmreg.backup.archive import FORMAT, MANIFEST, Manifest, Table, add_member, file_member, table_member
from alarmreg.common.errors import InputError
from alarmreg.common.format_version import release
from alarmreg.journal.store.orphans import referenced_files

EXCLUDED_TABLES = {"django_session"}  # or whoever had the backup could use the logins that were open


def back_up(target: IO[bytes], *, skip_missing: bool = False) -> Manifest:
    with ZipFile(target, "w") as archive:
        with consistent_read():
            migrations = migration_state.applied_migrations()
            if not migrations:
                raise InputError("There is no data to back up. ALARMREG_HOME and DATABASE_URL say where it is.")
            manifest = Manifest(format=FORMAT, release=release(), made_at=timezone.now(), migrations=migrations)
            included = migration_state.models_at(migrations)
            for name in EXCLUDED_TABLES:
                included.pop(name, None)
            # The events come first, being the only files that can go away.
            names = [*sorted(referenced_files()), *_files_named_in_rows(included.values())]
            for name, model in included.items():
                manifest.tables[name] = _add_table(archive, name, model)
        for name in dict.fromkeys(names):
            try:
                with default_storage.open(name) as file:
                    manifest.files[name] = add_member(archive, file_member(name), file.chunks(2**20))
            except FileNotFoundError as error:
                if not skip_missing:
                    advice = "Try again. If it is lost for good, --skip-missing backs up the rest."
                    raise InputError(f"The storage lacks {name}. {advice}") from error
                manifest.missing_files.append(name)
        add_member(archive, MANIFEST, [manifest.model_dump_json(indent=1).encode()])
    return manifest


@contextmanager
def consistent_read() -> Iterator[None]:
    """A transaction that sees the database as it was at its first read, and holds up no writer."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the lock for writing
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield


def _add_table(archive: ZipFile, name: str, model: tables.Model) -> Table:
    digest = add_member(archive, table_member(name), tables.lines_of(model))
    return Table(columns=list(tables.fields_of(model)), rows=model._base_manager.count(), sha256=digest)


def _files_named_in_rows(included: Iterable[tables.Model]) -> Iterator[str]:
    for model in included:
        for field in tables.fields_of(model).values():
            if isinstance(field, models.FileField):
                yield from filter(None, model._base_manager.values_list(field.name, flat=True))
