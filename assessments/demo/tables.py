"""The tables of a new demo, made straight from the models. Migrating to the same result takes several seconds more."""

from importlib import import_module

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

AUDIT_TRAIL_TRIGGERS = "alarmreg.core.migrations.0002_append_only"  # the one thing that no model describes


def create_tables_if_new() -> None:
    """In an empty database, make today's tables and record every migration as applied. Any other is left alone."""
    if connection.introspection.table_names():
        return
    loader = MigrationLoader(connection=None)
    recorder = MigrationRecorder(connection)
    with connection.schema_editor() as editor:  # one transaction, so that an interrupted start leaves it empty
        editor.create_model(recorder.Migration)
        for model in apps.get_models():
            if model._meta.app_label in loader.migrated_apps:
                editor.create_model(model)

        for app_label, name in loader.disk_migrations:
            recorder.record_applied(app_label, name)
        import_module(AUDIT_TRAIL_TRIGGERS).guard(apps, editor)
