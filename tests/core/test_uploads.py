"""A year of daily files in one request."""

import io
import os
import random
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from alarmreg.core.services.uploads import save_upload
from tests.live import need


@pytest.fixture
def sent(settings, rf):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    return lambda contents: rf.post("/", {"file": [io.BytesIO(content) for content in contents]})


def open_files():
    need(Path("/dev/fd").is_dir(), "a list of open files")
    return len(list(Path("/dev/fd").iterdir()))


def test_365_files_hold_one_descriptor_until_the_request_ends(sent):
    request = sent(f"day {day}".encode() for day in range(365))
    before = open_files()
    assert len(request.FILES.getlist("file")) == 365
    during = open_files()
    assert during <= before + 1
    request.close()
    assert open_files() < during


def test_each_file_is_kept_as_it_was_sent(sent, db):
    contents = [random.Random(size).randbytes(size) for size in (1, 200_000, 65_536, 7)]
    request = sent(contents)
    kept = save_upload(request.FILES.getlist("file"))
    request.close()
    assert [Path(default_storage.path(upload.file.name)).read_bytes() for upload in kept] == contents


def test_a_file_is_read_without_regard_to_its_neighbours(sent):
    request = sent([b"first", b"", b"third"])
    first, empty, third = request.FILES.getlist("file")
    assert (third.read(2), first.read(), empty.read(), third.read()) == (b"th", b"first", b"", b"ird")
    first.seek(-2, os.SEEK_END)
    third.close()
    assert first.read(100) == b"st"
    request.close()
