"""What a test does and looks at inside an installation. These run in a process that has its settings."""

import hashlib
import io
from datetime import UTC, datetime

from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import Permission, User
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection
from django.test import override_settings

from alarmreg.common.spans import Span
from alarmreg.core import jobs
from alarmreg.core.access import actor_on
from alarmreg.core.models import Job, Site, Upload
from alarmreg.core.services.sites import create_site, save_console
from alarmreg.core.services.tokens import create_token
from alarmreg.journal import store
from alarmreg.journal.models import JournalImport
from alarmreg.journal.services import import_journal
from alarmreg.journal.store.compaction import pack
from assessments.verdicts.judge import judge
from assessments.verdicts.models import Standing
from assessments.verdicts.snapshot_builder import SnapshotBuilder
from tests.factories import calm_journal, files, import_events, make_alarm, make_claim, work
from tests.live import eventually

EVER = Span(datetime(2000, 1, 1, tzinfo=UTC), datetime(2100, 1, 1, tzinfo=UTC))


def admin(slug):
    return actor_on(slug, User.objects.get_or_create(username="tester", is_superuser=True)[0])


def new_site(slug):
    """Two credited claims on a calm console. Gives a token and the ids of the claims."""
    create_site(
        User.objects.get_or_create(username="tester", is_superuser=True)[0], slug=slug, name=slug, self_approval=True
    )
    actor = admin(slug)
    console = save_console(actor, name="Tanks")
    alarms = [make_alarm(actor, console, f"LAH-{number}", approver=actor) for number in (1, 2)]
    claims = [make_claim(actor, alarm, f"{slug}-{number}", approver=actor).pk for number, alarm in enumerate(alarms, 1)]
    import_and_wait(slug, calm_journal())
    return create_token(actor, scope="write")[1], claims


def import_and_wait(slug, text):
    """Whether this process or a worker gets to it first."""
    job = import_journal(admin(slug), files(text), console="Tanks")
    eventually(lambda: jobs.run(job.pk).status == "done", "the import")


def deliver(job_id):
    jobs.run_job.delay(job_id)


def is_settled():
    sites = Site.objects.all()
    return not jobs.unfinished() and not any(Standing.objects.of(site).stale(site.today()).exists() for site in sites)


def attempts(job_id):
    return Job.objects.get(pk=job_id).attempts


def times_imported(job_id):
    entry = JournalImport.objects.filter(job=job_id).first()
    logged = entry and entry.site.audit_entries.filter(subject_type="journalimport", subject_id=entry.pk)
    return logged.count() if entry else 0


def events(slug):
    """The number in the store, by tag, of those that annunciate."""
    stored = store.load(Site.objects.get(slug=slug).consoles.get(name="Tanks"), EVER).events
    return dict(stored.filter(kind="alarm")["tag"].value_counts().rows())


def stored_and_fresh(slug):
    """Each claim's stored judgement, and one made now without the cache."""
    site = Site.objects.get(slug=slug)
    standings = list(Standing.objects.of(site))
    with override_settings(CACHES={"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}):
        return [one.judgement for one in standings], [
            judge(SnapshotBuilder(site).snapshot(one.claim)) for one in standings
        ]


def breaks_in_the_audit_trails():
    breaks = []
    for site in Site.objects.all():
        digest = ""
        for number, entry in enumerate(site.audit_entries.order_by("sequence"), 1):
            if (entry.sequence, entry.digest) != (number, digest := entry.digest_after(digest)):
                breaks.append(number)
    return breaks


def everything():
    """Every row but the logins, and the digest of every file that a row names."""
    models = [model for model in apps.get_models(include_auto_created=True) if model._meta.label != "sessions.Session"]
    rows = {model._meta.label: {row.pk: _columns(row) for row in model._base_manager.all()} for model in models}
    reports = apps.get_model("reports.Report").objects
    attached = apps.get_model("attachments.Attachment").objects.exclude(file="")
    names = {
        *store.referenced_files(),
        *attached.values_list("file", flat=True),
        *(name for kept in (Upload.objects, reports) for (name,) in kept.values_list("file")),
    }
    return rows, {name: _digest(name) for name in names}


def _columns(row):
    return {field.attname: vars(row)[field.attname] for field in row._meta.concrete_fields}


def _digest(name):
    with default_storage.open(name) as file:
        return hashlib.sha256(file.read()).hexdigest()


def give_a_permission():
    """The demo has something in nearly every table. A permission makes one refer to the rows that Django adds."""
    User.objects.get(username="auditor").user_permissions.add(Permission.objects.last())


def carry_on(slug):
    """Add a row to the busiest tables, as can be done only if their numbering goes on from the restored rows."""
    actor = admin(slug)
    console = save_console(actor, name="New ✓ 温度")
    claim = make_claim(actor, make_alarm(actor, console, "NEW-1"), "New")
    import_events(actor, console, calm_journal(tag="NEW-1"))
    work()
    return claim.verdicts.count()


def command(*arguments):
    call_command(*map(str, arguments), stdout=(printed := io.StringIO()))
    return printed.getvalue()


def is_untouched():
    return not connection.introspection.table_names() and not settings.MEDIA_ROOT.exists()


def compact_all(slug):
    """Gives the files that this has replaced."""
    before = store.referenced_files()
    for console in Site.objects.get(slug=slug).consoles.all():
        for key, month in console.ledger.manifest.months.items():
            pack(console, key, month)
    return before - store.referenced_files()
