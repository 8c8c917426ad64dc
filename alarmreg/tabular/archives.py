"""The files inside a file: zip and gzip are opened by their content, whatever they are called."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from alarmreg.common.errors import InputError
from alarmreg.tabular import limits

ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"
XLS = b"\xd0\xcf\x11\xe0"
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin"}
CLUTTER = {"__MACOSX", "Thumbs.db", "desktop.ini", ".DS_Store"}
DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError, UnicodeError)


@dataclass(frozen=True)
class Source:
    """Bytes that can be read any number of times."""

    name: str
    size: int  # for progress only: an archive may misstate it
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    is_workbook: bool = False

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except DAMAGE as error:
            raise InputError(f"{self.name}: the file is damaged or cut short ({error}). Save it again.") from error
        except OSError as error:
            raise InputError(f"{self.name}: cannot be read ({error.strerror or error}).") from error

    def head(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def whole(self, most_bytes: int) -> bytes:
        """All the bytes. They are read in pieces, since one read of all that is allowed would reserve that much."""
        data = io.BytesIO()
        with self.open() as stream:
            while data.write(stream.read(2**20)):
                limits.check(data.tell(), most_bytes, "bytes unpacked", self.name)
        return data.getvalue()


def sources(path: Path, name: str) -> Iterator[Source]:
    """The files that a path holds: itself, or those that are packed in it."""
    size = path.stat().st_size if path.is_file() else 0
    limits.check(size, limits.UNPACKED_BYTES, "bytes", name)
    return _unpack(Source(name, size, lambda: path.open("rb")), depth=0)


def _unpack(source: Source, depth: int) -> Iterator[Source]:
    limits.check(depth, limits.ARCHIVE_DEPTH, "archives inside one another", source.name)
    magic = source.head(4)
    if magic.startswith(GZIP):
        inner = Source(source.name, _gzip_size(source), partial(_open_gzip, source))
        yield from _unpack(inner, depth + 1)
    elif magic == XLS or (magic == ZIP and _is_workbook(source)):
        yield Source(source.name, source.size, source.opener, is_workbook=True)
    elif magic == ZIP:
        for member in _members(source):
            yield from _unpack(member, depth + 1)
    else:
        yield source


def _is_workbook(source: Source) -> bool:
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        return not WORKBOOK_PARTS.isdisjoint(archive.namelist())


def _members(source: Source) -> list[Source]:
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
    members = [member for member in members if not _is_clutter(member.filename)]
    limits.check(len(members), limits.ARCHIVE_FILES, "files in an archive", source.name)
    limits.check(sum(member.file_size for member in members), limits.UNPACKED_BYTES, "bytes unpacked", source.name)
    files = []
    for member in sorted(members, key=lambda member: member.filename):
        opener = partial(_open_member, source, member)
        files.append(Source(f"{source.name}/{member.filename}", member.file_size, opener))
    return files


def _is_clutter(filename: str) -> bool:
    """Whether it is a folder, or a file that an operating system or Office leaves behind."""
    if filename.endswith("/"):  # zipfile's own test fails on a name that damage has emptied
        return True
    parts = PurePosixPath(filename).parts
    return any(part in CLUTTER or part.startswith(("._", "~$")) for part in parts)


@contextmanager
def _open_member(source: Source, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with source.opener() as stream, zipfile.ZipFile(stream) as archive:
        try:
            inner = archive.open(member)
        except RuntimeError as error:  # also NotImplementedError, for a packing method that Python lacks
            cause = "has a password" if member.flag_bits & 1 else "is packed in an unusual way"
            raise InputError(f"{source.name}: {member.filename} {cause}. Unpack it first.") from error
        with inner:
            yield inner


@contextmanager
def _open_gzip(source: Source) -> Iterator[IO[bytes]]:
    with source.opener() as stream, gzip.GzipFile(fileobj=stream, mode="rb") as inner:
        yield cast("IO[bytes]", inner)


def _gzip_size(source: Source) -> int:
    with source.open() as stream:
        stream.seek(max(source.size - 4, 0), io.SEEK_SET)
        return max(int.from_bytes(stream.read(4), "little"), source.size)
