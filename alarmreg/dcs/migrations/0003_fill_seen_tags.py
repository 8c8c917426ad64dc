"""Note the tags of the journals and DCS snapshots that are stored already, so that their near matches are found."""

from collections import defaultdict

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from alarmreg.names import fold
from alarmreg.register.tags import MAX_TAG_LENGTH, search_keys


def fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    SeenTag = apps.get_model("register", "SeenTag")
    for console in apps.get_model("core", "Console").objects.all():
        tags: dict[str, set[str]] = defaultdict(set)
        tags["journal"].update(apps.get_model("journal", "Heard").objects.filter(console=console).values_list("tag", flat=True))
        digests = apps.get_model("dcs", "DcsSnapshot").objects.filter(console=console).values("configuration")
        for configuration in apps.get_model("dcs", "Configuration").objects.filter(pk__in=digests).iterator(10):
            tags["snapshot"].update(fold(setting["tag"])[:MAX_TAG_LENGTH] for setting in configuration.settings)

        rows = []
        for source, names in tags.items():
            for tag in sorted(names):
                for key in search_keys(tag) or [tag]:
                    rows.append(SeenTag(site_id=console.site_id, console=console, source=source, tag=tag, key=key))
        SeenTag.objects.bulk_create(rows, batch_size=2000)


class Migration(migrations.Migration):
    dependencies = [("dcs", "0002_withdrawn_snapshots"), ("register", "0002_near_matches"), ("journal", "0001_initial")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
