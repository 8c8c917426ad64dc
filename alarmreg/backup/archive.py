"""The format of a backup: a zip of `tables/NAME.jsonl` with a row to a line, `files/NAME`, and `manifest.json`."""

import hashlib
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from django.core.exceptions import SuspiciousFileOperation
from django.core.files.utils import validate_file_name
from django.utils import timezone
from pydantic import BaseModel, ValidationError

from alarmreg.common.errors import InputError
from alarmreg.common.format_version import FormatHeader

FORMAT = 1  # of the archive. What the tables look like is told by the migrations that the manifest lists
MANIFEST = "manifest.json"


class Table(BaseModel):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(FormatHeader):
    """What a backup holds, with a digest of each table and file."""

    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table] = {}
    files: dict[str, str] = {}  # the SHA-256 of each
    missing_files: list[str] = []

    def __str__(self) -> str:
        rows = sum(table.rows for table in self.tables.values())
        lacking = "".join(f"\nIt lacks {name}." for name in self.missing_files)
        return f"{rows:,} rows and {len(self.files):,} files, as of {self.made_at:%Y-%m-%d %H:%M} UTC.{lacking}"

    def digests(self) -> dict[str, str]:
        tables = {table_member(name): table.sha256 for name, table in self.tables.items()}
        return tables | {file_member(name): digest for name, digest in self.files.items()}


def table_member(name: str) -> str:
    return f"tables/{name}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"


def add_member(archive: ZipFile, member: str, chunks: Iterable[bytes]) -> str:
    """Write a member, and give its digest."""
    entry = ZipInfo(member, timezone.now().timetuple()[:6])
    digest = hashlib.sha256()
    entry.compress_type = ZIP_STORED if member.endswith((".parquet", ".pdf", ".xlsx", ".gz", ".zip")) else ZIP_DEFLATED
    with archive.open(entry, "w", force_zip64=True) as target:
        for chunk in chunks:
            digest.update(chunk)
            target.write(chunk)
    return digest.hexdigest()


def digest_of(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(2**20):
        digest.update(chunk)
    return digest.hexdigest()


@contextmanager
def open_verified(source: IO[bytes]) -> Iterator[tuple[ZipFile, Manifest]]:
    """The archive, once every byte that its manifest lists has been checked."""
    try:
        archive = ZipFile(source)
        manifest = _read_manifest(archive)
        for member, digest in manifest.digests().items():
            validate_file_name(member, allow_relative_path=True)
            with archive.open(member) as file:
                if digest_of(file) != digest:
                    raise BadZipFile(f"{member} has changed since it was written")
    except InputError:
        raise
    except (
        BadZipFile,
        EOFError,
        KeyError,
        OSError,
        RuntimeError,
        SuspiciousFileOperation,
        ValueError,
        zlib.error,
    ) as error:
        raise InputError(f"The file is damaged, or is no backup ({error}). Nothing was restored.") from error
    with archive:
        yield archive, manifest


def _read_manifest(archive: ZipFile) -> Manifest:
    content = archive.read(MANIFEST)
    try:
        FormatHeader.model_validate_json(content).check_readable("The backup", newest=FORMAT)
        return Manifest.model_validate_json(content)
    except ValidationError as error:
        raise BadZipFile("its manifest cannot be read") from error
