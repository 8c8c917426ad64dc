"""What the tests do inside a copy of a stored site. These run in a process that has its settings."""

import importlib
import sys

from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.test import Client

from alarmreg.core.models import Job, Site
from assessments.reports.models import Report
from assessments.verdicts.models import Standing
from tests.factories import work
from tests.frozen.contents import contents  # noqa: F401 - called by name
from tests.system.operation.inside import command

LATER_MIGRATION = """
from django.db import migrations, models

def convert(apps, schema_editor):
    apps.get_model("imports", "MappedHeader").objects.update(shouted=models.functions.Upper("column"))

class Migration(migrations.Migration):
    dependencies = [{last!r}]
    operations = [
        migrations.AddField("MappedHeader", "shouted", models.TextField(null=True)),
        migrations.RunPython(convert),  # which cannot be undone
    ]
"""
SQUASHED_MIGRATION = """
from importlib import import_module
from django.db import migrations

parts = [import_module(f"later_migrations.{{name}}").Migration for _, name in {keys!r}]

class Migration(migrations.Migration):
    replaces = {keys!r}
    dependencies = [each for part in parts for each in part.dependencies if each[0] != "imports"]
    operations = [each for part in parts for each in part.operations]
"""


def verify_reports():
    return [command("verify", report.file.path) for report in Report.objects.all()]


def broken_pages():
    """Of the site, its claims and jobs, an alarm and a scenario."""
    site, client = Site.objects.get(), Client(headers={"Host": "localhost"}, raise_request_exception=False)
    client.force_login(User.objects.get(is_superuser=True), "django.contrib.auth.backends.ModelBackend")
    rows = [site, *site.claims.all(), site.alarms.earliest("pk"), site.scenarios.earliest("pk"), *site.jobs.all()]
    return [
        row.get_absolute_url() for row in rows if client.get(row.get_absolute_url(), follow=True).status_code != 200
    ]


def errors_in_catching_up():
    """Every claim is judged again, and the job that was left queued is done."""
    Standing.objects.mark("An upgrade")
    work()
    stale = Standing.objects.stale(Site.objects.get().today())
    return [*Job.objects.exclude(status="done"), *stale, *Standing.objects.exclude(error="")]


def become_a_later_release(folder, is_squashed):
    """One whose app `imports` has a migration more, which converts data, and may have been squashed with the rest."""
    package = folder / "later_migrations"
    package.mkdir()
    real = list(importlib.import_module("alarmreg.imports.migrations").__path__)
    (package / "__init__.py").write_text(f"__path__ += {real!r}")
    keys = sorted(key for key in MigrationLoader(None).graph.nodes if key[0] == "imports")
    (package / "9000_later.py").write_text(LATER_MIGRATION.format(last=keys[-1]))
    if is_squashed:
        (package / "0001_squashed.py").write_text(SQUASHED_MIGRATION.format(keys=[*keys, ("imports", "9000_later")]))
    sys.path.insert(0, str(folder))
    settings.MIGRATION_MODULES = {"imports": package.name}


def converted():
    with connection.cursor() as cursor:
        cursor.execute("SELECT shouted FROM imports_mappedheader")
        return [value for (value,) in cursor.fetchall()]
