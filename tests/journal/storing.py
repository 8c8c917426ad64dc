"""Getting events into the store and out again."""

from datetime import UTC, datetime

from django.core.files.base import ContentFile
from django.core.files.storage import Storage

from alarmreg.common.spans import Span
from alarmreg.core import jobs
from alarmreg.core.models import Console
from alarmreg.journal import store
from alarmreg.journal.models import Ledger
from alarmreg.journal.services import import_batch, import_journal
from alarmreg.journal.store.compaction import compact, pack
from tests.factories import files

EVER = Span(datetime(2000, 1, 1, tzinfo=UTC), datetime(2100, 1, 1, tzinfo=UTC))


class Remote(Storage):
    """Like an object store, it has no paths."""

    def __init__(self):
        self.objects = {}

    def _save(self, name, content):
        self.objects[name] = b"".join(content.chunks())
        return name

    def _open(self, name, mode):
        return ContentFile(self.objects[name], name)

    def exists(self, name):
        return name in self.objects


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def span(start, end):
    return Span(utc(start), utc(end))


def native(*rows, header="time,tag,condition,event"):
    return "\n".join([header, *rows])


def upload(actor, text, name="journal.csv", **options):
    """The finished job."""
    return jobs.run(import_journal(actor, files(text, name), **options).pk)


def imported(actor, text, **options):
    job = upload(actor, text, **options)
    assert job.status == "done", job.error
    return job.journal_import


def post(actor, rows, **options):
    return jobs.run(import_batch(actor, rows, **options).pk)


def named(name):
    return Console.objects.get(name=name)


def stored(console, *columns):
    events = store.load(console, EVER, details=True).events
    return events[columns[0]].to_list() if len(columns) == 1 else events.select(columns or events.columns).rows()


def manifest(console):
    return (Ledger.objects.filter(console=console).first() or Ledger()).manifest


def compact_everything(console):
    """Also the months that are not yet worth it."""
    for key, month in manifest(console).months.items():
        pack(console, key, month)
    compact(console)
