from datetime import timedelta

import time_machine
from django.utils import timezone

from alarmreg.journal import store, tasks
from alarmreg.journal.services import withdraw
from alarmreg.journal.store import compaction, files
from alarmreg.journal.store.orphans import delete_orphans, listed_files
from tests.journal.storing import EVER, compact_everything, imported, manifest, native, post, span, stored, utc

START = utc("2025-03-01")


def minute(actor, console, number):
    start = START + timedelta(minutes=number)
    rows = [{"time": start.isoformat(), "tag": f"T{number}", "event": "alarm"}] if number % 15 < 5 else []
    return post(actor, rows, console=console.name, start=start, end=start + timedelta(minutes=1))


def one_alarm(actor, tag, hour=0):
    return imported(actor, native(f"2025-03-01T{hour:02}:00Z,{tag},HI,alarm"))


def test_minute_batches_add_up_to_unbroken_coverage_and_few_files(
    facilitator, console, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(tasks.compact_console, "delay", tasks.compact_console)
    for number in reversed(range(60)):
        with django_capture_on_commit_callbacks(execute=True):
            minute(facilitator, console, number)

    assert store.coverage(console) == (span("2025-03-01 00:00", "2025-03-01 01:00"),)
    assert stored(console, "tag") == [f"T{number}" for number in range(60) if number % 15 < 5]
    assert len(list(manifest(console).files())) == 4  # the merged month, one pack, and the last 2 of 20 batches


def test_a_large_file_over_packed_batches_is_not_left_for_readers_to_merge(facilitator, console):
    minute(facilitator, console, 0)
    compact_everything(console)
    imported(facilitator, native(*(f"2025-03-01T00:00Z,T{number},,alarm" for number in range(1001))))
    compaction.compact(console)

    assert (manifest(console).months["2025-03"].loose, len(stored(console))) == ([], 1001)


def test_the_fingerprint_follows_imports_and_withdrawals_but_not_compaction(approver, console):
    prints = [store.fingerprint(console)]
    entry = one_alarm(approver, "A")
    prints.append(store.fingerprint(console))
    compact_everything(console)
    assert store.fingerprint(console) == prints[-1]
    minute(approver, console, 70)
    prints.append(store.fingerprint(console))
    withdraw(approver, entry, reason="Wrong console")

    assert len({*prints, store.fingerprint(console)}) == 4


def test_an_import_that_comes_during_compaction_is_kept(facilitator, console):
    one_alarm(facilitator, "A")
    seen = manifest(console).months["2025-03"]
    one_alarm(facilitator, "B", 1)
    compaction.pack(console, "2025-03", seen)

    assert manifest(console).months["2025-03"].merged
    assert stored(console, "tag") == ["A", "B"]


def test_an_import_that_is_withdrawn_during_compaction_stays_out(approver, console):
    one_alarm(approver, "A")
    entry = one_alarm(approver, "B", 1)
    seen = manifest(console).months["2025-03"]
    withdraw(approver, entry, reason="Wrong console")
    compaction.pack(console, "2025-03", seen)

    assert stored(console, "tag") == ["A"]


def test_of_two_compactions_at_once_the_slower_changes_nothing(facilitator, console):
    one_alarm(facilitator, "A")
    seen = manifest(console).months["2025-03"]
    one_alarm(facilitator, "B", 1)
    compact_everything(console)
    compaction.pack(console, "2025-03", seen)

    assert stored(console, "tag") == ["A", "B"]


def test_replaced_files_are_cleared_only_after_an_hour(facilitator, console):
    one_alarm(facilitator, "A")
    replaced = store.referenced_files()
    compact_everything(console)
    delete_orphans()
    delete_orphans()
    assert replaced < listed_files()

    with time_machine.travel(timezone.now() + timedelta(minutes=61)):
        tasks.sweep_store()

    assert listed_files() == store.referenced_files()
    assert stored(console, "tag") == ["A"]


def test_the_files_of_another_databases_site_are_left_alone(facilitator, console):
    theirs = files.write("events/works-0a1b2c3d/tanks/2025-03", store.load(console, EVER).events)
    delete_orphans()
    with time_machine.travel(timezone.now() + timedelta(days=1)):
        delete_orphans()

    assert files.default_storage.exists(theirs)


def test_a_reader_whose_files_were_cleared_starts_again(facilitator, console, monkeypatch):
    one_alarm(facilitator, "A")
    read = files.read

    def held_up(name, **options):
        monkeypatch.setattr(files, "read", read)
        compact_everything(console)
        files.default_storage.delete(name)
        return read(name, **options)

    monkeypatch.setattr(files, "read", held_up)

    assert store.load(console, EVER).events["tag"].to_list() == ["A"]
