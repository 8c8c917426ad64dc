"""No fault of the cache reaches whoever asked."""

import pytest
from django.core.cache import cache


@pytest.fixture
def folder(settings, tmp_path):
    settings.CACHES = {"default": {**settings.CACHES["default"], "LOCATION": tmp_path / "cache"}}
    return tmp_path / "cache"


@pytest.mark.parametrize("kept_bytes", [0, 5, 30, -1])
def test_a_half_written_entry_is_a_miss_until_it_is_set_again(folder, kept_bytes):
    cache.set("figures", list(range(100)))
    [entry] = folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:kept_bytes])
    assert cache.get("figures") is None
    assert cache.get_or_set("figures", "again") == "again"
    assert cache.get("figures") == "again"


def test_an_entry_that_cannot_be_opened_or_replaced_is_done_without(folder, monkeypatch):
    def locked(*arguments, **options):
        raise PermissionError("The file is being used by another process")

    cache.set("figures", 1)
    monkeypatch.setattr("django.core.cache.backends.filebased.open", locked, raising=False)
    cache.set("figures", 2)
    assert cache.get("figures", "missed") == "missed"


def test_so_is_a_folder_that_cannot_be_made(folder, caplog):
    folder.write_text("a file in its place")
    cache.set("figures", 1)
    assert cache.get("figures") is None
    assert "The cache could not be written" in caplog.text
