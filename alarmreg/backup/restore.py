"""Restoring a backup into an installation that has no data: all of it or nothing."""

from typing import IO
from zipfile import ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction

from alarmreg.backup import migration_state, tables
from alarmreg.backup.archive import Manifest, digest_of, file_member, open_verified, table_member
from alarmreg.common.errors import InputError

# `migrate` fills these in a new database. The backup's rows replace them, since others refer to them by number.
FILLED_BY_DJANGO = ["auth_permission", "django_content_type"]


def restore(source: IO[bytes]) -> Manifest:
    with open_verified(source) as (archive, manifest):
        _check_no_data()
        _shape_tables(manifest)
        restore_files(archive, manifest)  # as ever, a file is there before a row names it
        try:
            _restore_tables(archive, manifest)
        except (DataError, IntegrityError) as error:
            raise InputError(f"This database refuses a row of the backup: {error}. Nothing was restored.") from error
    call_command("migrate", verbosity=0)
    return manifest


def _check_no_data() -> None:
    existing = migration_state.models_at(migration_state.applied_migrations())
    for name, model in existing.items():
        if name not in FILLED_BY_DJANGO and model._base_manager.exists():
            raise InputError(
                f"The database {connection.settings_dict['NAME']} already holds data, which a restore never replaces. "
                "Name a new folder in ALARMREG_HOME, or an empty database in DATABASE_URL."
            )


def _shape_tables(manifest: Manifest) -> None:
    """Give the tables the shape that they had. Later migrations then convert the data, as in an upgrade."""
    if unknown := migration_state.unknown_migrations(manifest.migrations):
        raise InputError(
            f"The backup is from alarmreg {manifest.release}, whose tables this release does not know: it lacks the "
            f"migration {'.'.join(unknown[0])}. Upgrade, and restore it then."
        )
    if set(migration_state.applied_migrations()) != set(manifest.migrations):
        migration_state.recreate_tables(manifest.migrations)


def restore_files(archive: ZipFile, manifest: Manifest) -> None:
    for name, digest in manifest.files.items():
        if default_storage.exists(name):  # as when only the database is moving, or a restore was cut short
            with default_storage.open(name) as file:
                if digest_of(file) == digest:
                    continue
            default_storage.delete(name)
        with archive.open(file_member(name)) as content:
            default_storage.save(name, File(content, name))


@transaction.atomic
def _restore_tables(archive: ZipFile, manifest: Manifest) -> None:
    """Insert every table's rows. Any order will do, since foreign keys are checked only at the end."""
    models = migration_state.models_at(manifest.migrations)
    for name in FILLED_BY_DJANGO:
        tables.clear(models[name])
    for name, table in manifest.tables.items():
        with archive.open(table_member(name)) as lines:
            tables.insert(models[name], table.columns, iter(lines))
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
