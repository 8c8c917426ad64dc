"""The invented site that is stored for each release: a row of every model, and each kind of file."""

from datetime import timedelta

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from time_machine import travel

from alarmreg.core.services.revisions import revise
from alarmreg.core.services.sites import save_console
from alarmreg.drills.models import Drill
from alarmreg.drills.services import record_drill
from alarmreg.imports.mappings import save_answers, save_mapping
from alarmreg.journal.models import FeedTags, Ledger
from alarmreg.journal.services import withdraw
from alarmreg.journal.store.compaction import compact, pack
from alarmreg.journal.store.orphans import delete_orphans
from alarmreg.register.near_matches import decide
from alarmreg.signon.models import Identity
from assessments.overview.site_summaries import take_tally
from assessments.reports.services import request_report
from tests.factories import approved, calm_journal, import_events, work
from tests.frozen import contents
from tests.methods.sheets import INPUTS, sheets
from tests.system.access.plant import build_plant

MADE_AT = "2026-07-10 12:00 +0000"


def build():
    plant = build_plant("works")
    site, console, tag = plant.site, plant.console, plant.alarm.tag
    facilitator, approver = plant.cast["facilitator"], plant.cast["approver"]
    save_console(facilitator, save_console(facilitator, name="Spare"), name="Standby")
    decide(approver, tag=f"{plant.other.tag}.DACA", registered_tag=plant.other.tag, is_same=True)
    save_mapping(facilitator, {"Tag nº 温度": "tag"})
    save_answers(facilitator, {"clock.pst": "hours"}, "register")
    record_drill(approver, Drill.objects.earliest("pk"), was_right=True, took_min=4.5)
    FeedTags.objects.create(site=site, feed="works", short_tags={f"PLC1/{tag}": tag})
    Identity.objects.create(user=approver.user, issuer="https://login.example", subject="1")
    site.digests.create(sent_at=timezone.now(), keys=["an earlier notice"])

    # One month packed and the other loose, a withdrawn import, and files that compaction has left behind.
    key, month = min(Ledger.objects.get(console=console).manifest.months.items())
    pack(console, key, month)
    import_events(facilitator, console, calm_journal((3, tag, "shelve"), (2, tag, "unshelve"), days=1, tag=tag))
    import_events(facilitator, console, calm_journal((1, tag, "alarm"), days=1, tag=tag))
    withdraw(approver, site.journal_imports.latest("pk"), reason="From another plant")
    compact(console)
    delete_orphans()

    # A second verdict, with every worksheet among its inputs.
    with travel(timezone.now() + timedelta(hours=1)):
        values = {"process_safety_time_min": 30, "worksheets": sheets(*INPUTS)}
        approved(approver, revise(facilitator, plant.claim, values=values, seen=plant.claim.latest.number))
        work()
        take_tally(site)
        request_report(facilitator, kind="dossier", claim=plant.claim)  # left queued, as by a worker that was stopped

    # A scheduled report that waits to be made and mailed.
    schedule = site.report_schedules.get()
    member = site.memberships.get(user=approver.user)
    schedule.recipients.add(member)
    job = request_report(facilitator, kind="audit")
    schedule.reports.create(period_start=site.today(), job=job).deliveries.create(member=member)


def untouched_models():
    return [model._meta.label for model in contents.own_models() if not model._base_manager.exists()]


def store_in(folder):
    """Run inside a new installation."""
    with travel(MADE_AT):
        call_command("migrate", verbosity=0)
        build()
        assert not untouched_models(), f"tests/frozen/plant.py must give these a row: {untouched_models()}"
        call_command("backup", str(folder / "backup.zip"))
    contents.write(folder / "contents.txt", contents.contents())
    (folder / "home").mkdir()
    settings.MEDIA_ROOT.rename(folder / "home" / "files")
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA page_size = 512")  # most tables and indexes fill less than a page
        cursor.execute("VACUUM INTO %s", [str(folder / "home" / settings.DATABASES["default"]["NAME"].name)])
