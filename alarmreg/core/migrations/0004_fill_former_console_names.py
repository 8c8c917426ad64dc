"""The audit trail has every name that a console has had."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from alarmreg.names import fold


def fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    consoles = apps.get_model("core", "Console").objects
    former_names = apps.get_model("core", "FormerConsoleName").objects
    entries = apps.get_model("core", "AuditEntry").objects.filter(subject_type="console", action="changed")
    for entry in entries.order_by("site", "sequence"):
        if "name" not in entry.changes:
            continue
        name = entry.changes["name"][0]
        if not consoles.filter(site=entry.site_id, key=fold(name)).exists():
            values = {"console_id": int(entry.subject_id), "name": name}
            former_names.update_or_create(site_id=entry.site_id, key=fold(name), defaults=values)


class Migration(migrations.Migration):
    dependencies = [("core", "0003_former_console_names")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
