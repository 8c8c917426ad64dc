from pathlib import Path

import polars as pl
import pytest
from django.core.files.storage import default_storage

from alarmreg.journal import store, tasks
from alarmreg.journal.format_version import NewerFormatError
from alarmreg.journal.models import Ledger
from tests.journal.storing import compact_everything, imported, native, stored, upload

TWO_MONTHS = native("2025-02-28T23:00Z,A,HI,alarm", "2025-03-01T01:00Z,A,HI,return")


def restamp(metadata):
    for path in map(default_storage.path, store.referenced_files()):
        pl.read_parquet(Path(path).read_bytes()).write_parquet(path, metadata=metadata)


def test_every_file_and_ledger_says_its_format(facilitator, console):
    imported(facilitator, TWO_MONTHS)
    compact_everything(console)
    imported(facilitator, native("2025-03-02T00:00Z,A,HI,alarm"))

    stamps = [
        pl.read_parquet_metadata(default_storage.path(name))["alarmreg.format"] for name in store.referenced_files()
    ]
    assert stamps == ["2"] * 6  # two packs, two merged months, an outline and a loose part
    assert Ledger.objects.get().files["format"] == 2


def test_a_file_without_a_stamp_is_of_the_first_format(facilitator, console):
    imported(facilitator, TWO_MONTHS)
    restamp(None)

    assert stored(console, "kind") == ["alarm", "return"]


def test_a_newer_file_is_refused_by_name(facilitator, console):
    imported(facilitator, TWO_MONTHS)
    restamp({"alarmreg.format": "3"})

    with pytest.raises(NewerFormatError, match=r"2025-02/\w+\.parquet has format 3 .* Upgrade alarmreg"):
        stored(console)


def test_a_newer_ledger_is_neither_read_nor_changed_nor_swept(facilitator, console):
    imported(facilitator, TWO_MONTHS)
    newer = {"format": 3, "years": {}}
    Ledger.objects.update(files=newer)

    assert "has format 3" in upload(facilitator, TWO_MONTHS).error
    for attempt in (lambda: stored(console), tasks.sweep_store):
        with pytest.raises(NewerFormatError):
            attempt()
    assert Ledger.objects.get().files == newer
