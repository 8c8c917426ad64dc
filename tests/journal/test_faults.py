import pytest
from django.core.files.storage import FileSystemStorage, default_storage

from alarmreg.core import jobs
from alarmreg.core.models import Job
from alarmreg.core.signals import consoles_changed
from alarmreg.journal import store, tasks
from alarmreg.journal.services import import_journal
from alarmreg.journal.store import writer
from tests.factories import files
from tests.journal.storing import compact_everything, imported, named, native, stored, upload

TWO_MONTHS = native("2025-02-28T23:00Z,A,HI,alarm", "2025-03-01T01:00Z,A,HI,return")


@pytest.mark.parametrize("same_job", [True, False])
def test_of_two_workers_at_once_neither_undoes_the_other(same_job, facilitator, console, monkeypatch):
    job = import_journal(facilitator, files(TWO_MONTHS))
    rival = job if same_job else import_journal(facilitator, files(native("2025-03-01T00:30Z,B,HI,alarm")))
    write = writer.write

    def overtaken(*arguments):
        parts = write(*arguments)
        monkeypatch.setattr(writer, "write", write)
        jobs.KINDS["journal"].handler(facilitator, Job.objects.get(pk=rival.pk))
        return parts

    monkeypatch.setattr(writer, "write", overtaken)

    assert jobs.run(job.pk).status == "done"
    assert stored(console, "tag") == (["A", "A"] if same_job else ["A", "B", "A"])
    assert console.site.journal_imports.count() == (1 if same_job else 2)


def test_a_failed_write_leaves_nothing_and_is_tried_again(facilitator, site, monkeypatch):
    save = FileSystemStorage.save

    def full_disk(storage, name, content):
        if "2025-03" in name:
            raise OSError("No space left on device")
        return save(storage, name, content)

    with monkeypatch.context() as patch:
        patch.setattr(FileSystemStorage, "save", full_disk)
        job = upload(facilitator, TWO_MONTHS, console="Tanks")
    assert (job.status, site.consoles.count(), store.referenced_files()) == ("failed", 0, set())

    tasks.sweep_store()

    assert jobs.run(job.pk).status == "done"
    assert stored(named("Tanks"), "kind") == ["alarm", "return"]


def test_verdicts_are_marked_in_the_imports_own_transaction(facilitator, console):
    def broken(**signal):
        raise RuntimeError(signal["cause"])

    consoles_changed.connect(broken)
    try:
        job = upload(facilitator, TWO_MONTHS)
    finally:
        consoles_changed.disconnect(broken)

    assert (job.status, stored(console), console.site.journal_imports.count()) == ("failed", [], 0)


def test_one_bad_file_keeps_the_others_out(facilitator, console):
    job = jobs.run(import_journal(facilitator, [*files(TWO_MONTHS), *files("a,b,c\n1:00,2,3", "odd.csv")]).pk)

    assert job.error.startswith("odd.csv")
    assert stored(console) == []


def test_the_store_needs_no_local_disk(facilitator, console, settings):
    settings.STORAGES = {**settings.STORAGES, "default": {"BACKEND": "tests.journal.storing.Remote"}}
    imported(facilitator, TWO_MONTHS)
    compact_everything(console)

    assert stored(console, "kind") == ["alarm", "return"]
    with pytest.raises(NotImplementedError):
        default_storage.path("events")
