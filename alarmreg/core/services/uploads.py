"""Keeping the files that users send, and handing them to jobs."""

import re
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage

from alarmreg.common.errors import InputError
from alarmreg.core.models import Job, Upload


def check_size(name: str, size: int) -> None:
    if size > settings.MAX_UPLOAD_BYTES:
        raise InputError(f"{name} is over the limit of {settings.MAX_UPLOAD_BYTES // 2**20:,} MB. Send it in parts.")


def save_upload(files: "Iterable[File[Any]]") -> list[Upload]:
    named = [(_base_name(file), file) for file in files]
    if not named:
        raise InputError("No file was sent.")
    for name, file in named:
        check_size(name, file.size)
        if not file.size:
            raise InputError(f"{name} is empty.")
    uploads = []
    for name, file in named:
        path = default_storage.save(_storage_path(name), file)
        uploads.append(Upload.objects.create(name=name, file=path))
    return uploads


def _base_name(file: "File[Any]") -> str:
    """The file's name without the folders that some browsers send."""
    return PureWindowsPath(file.name or "").name[-255:] or "upload"


def _storage_path(name: str) -> str:
    # The name is kept where any file system allows it, because the readers' messages quote it.
    plain = re.sub(r"[^\w.() -]", "_", name)[-60:].strip(". ") or "upload"
    return f"uploads/{uuid.uuid4().hex}/{plain}"


def job_title(uploads: list[Upload]) -> str:
    return uploads[0].name if len(uploads) == 1 else f"{uploads[0].name} and {len(uploads) - 1} more"


@contextmanager
def local_paths(job: Job) -> Iterator[list[Path]]:
    """The job's files on this machine's disk, copied there if the storage is elsewhere."""
    with TemporaryDirectory() as scratch:
        yield [_local_path(upload, Path(scratch)) for upload in job.uploads.all()]


def _local_path(upload: Upload, scratch: Path) -> Path:
    try:
        return Path(upload.file.path)
    except NotImplementedError:
        copy = scratch / str(upload.file.name)
        copy.parent.mkdir(parents=True)
        with upload.file.open("rb") as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        return copy
