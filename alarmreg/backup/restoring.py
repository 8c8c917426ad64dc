"""Restoring a backup into an installation that has no data: all of it or nothing."""

from typing import IO
from zipfile import ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from alarmreg.backup import tables
from alarmreg.backup.archive import Manifest, digest_of, file_member, table_member, verified
from alarmreg.errors import InputError

# `migrate` fills these in a new database. The backup's rows replace them, since others refer to them by number.
FILLED_BY_DJANGO = ["auth_permission", "django_content_type"]


def restore(source: IO[bytes]) -> Manifest:
    with verified(source) as (archive, manifest):
        _check_no_data()
        _migrate_to(manifest)
        restore_files(archive, manifest)  # as ever, a file is there before a row names it
        try:
            _restore_tables(archive, manifest)
        except (DataError, IntegrityError) as error:
            raise InputError(f"This database refuses a row of the backup: {error}. Nothing was restored.") from error
    call_command("migrate", verbosity=0)
    return manifest


def _check_no_data() -> None:
    existing = tables.models_at(tables.applied_migrations())
    for name, model in existing.items():
        if name not in FILLED_BY_DJANGO and model._base_manager.exists():
            raise InputError(
                f"The database {connection.settings_dict['NAME']} already holds data, which a restore never replaces. "
                "Name a new folder in ALARMREG_HOME, or an empty database in DATABASE_URL."
            )


def _migrate_to(manifest: Manifest) -> None:
    """Give the tables the shape that they had. Later migrations then convert the data, as in an upgrade."""
    executor = MigrationExecutor(connection)
    if set(manifest.migrations) - executor.loader.graph.nodes.keys():
        raise InputError(f"The backup is from alarmreg {manifest.version}, whose tables this version does not know.")
    applied = set(tables.applied_migrations())
    if applied - set(manifest.migrations):
        raise InputError("The backup is from an earlier version, so it needs a database without any tables.")
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in manifest.migrations]
    executor.migrate(manifest.migrations, plan=plan)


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
    """In any order, since foreign keys are checked only at the end."""
    models = tables.models_at(manifest.migrations)
    for name in FILLED_BY_DJANGO:
        tables.clear(models[name])
    for name, table in manifest.tables.items():
        with archive.open(table_member(name)) as lines:
            tables.insert(models[name], table.columns, iter(lines))
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
