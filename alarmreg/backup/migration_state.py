"""The tables as a given release had them, worked out from its migrations."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from alarmreg.backup.tables import Model

MigrationKey = tuple[str, str]  # an app, and the name of one of its migrations


def applied_migrations() -> list[MigrationKey]:
    loader = MigrationLoader(connection)
    return sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)


def unknown_migrations(migrations: Collection[MigrationKey]) -> list[MigrationKey]:
    return sorted(set(migrations) - _loader(migrations).graph.nodes.keys())


def models_at(migrations: Collection[MigrationKey]) -> dict[str, Model]:
    """The models as they were after these migrations, by table. They read and write an older release's data."""
    loader = _loader(migrations)
    found = loader.project_state(list(migrations)).apps.get_models(include_auto_created=True)
    by_table = {}
    for model in found:
        has_migrations = model._meta.app_label in loader.migrated_apps  # allauth's have none here, and so no tables
        if has_migrations and model._meta.managed and not model._meta.proxy:
            by_table[model._meta.db_table] = model
    return by_table


def recreate_tables(migrations: Collection[MigrationKey]) -> None:
    """Drop the tables, which must be empty, and make those of these migrations. Not every migration can be undone."""
    existing = models_at(applied_migrations()).values()
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in existing:
            if not model._meta.auto_created:  # the table of a many-to-many field goes with its model
                editor.delete_model(model)
        recorder.flush()
    executor = MigrationExecutor(connection)
    executor.loader = _loader(migrations)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    plan = []
    for migration, backwards in everything:
        if (migration.app_label, migration.name) in migrations:
            plan.append((migration, backwards))
    executor.migrate(list(migrations), plan)


def _loader(migrations: Collection[MigrationKey]) -> MigrationLoader:
    """A migration loader that knows these migrations.

    Where these migrations have since been squashed, it has them and not the squashed one, which may go further.
    """
    loader = MigrationLoader(None, replace_migrations=False)
    for key, squashed in loader.replacements.items():
        if any(each in migrations for each in squashed.replaces):
            loader.graph.remove_replacement_node(key, squashed.replaces)
        else:
            loader.graph.remove_replaced_nodes(key, squashed.replaces)
    return loader
