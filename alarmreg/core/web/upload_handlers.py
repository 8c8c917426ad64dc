"""Receiving many files in one request.

Django holds each uploaded file open until the request ends, and a year of daily journals is more than a process may have
open. Here the files of a request lie one after another in a single temporary file.
"""

import io
from tempfile import TemporaryFile
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler


class Spool:
    """The temporary file. It is removed when its last section is closed, which Django does as the request ends."""

    def __init__(self) -> None:
        self.file = TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
        self.open_sections = 0


class Section(io.RawIOBase):
    """The part of a spool that holds one uploaded file. It starts empty, at the spool's end."""

    def __init__(self, spool: Spool) -> None:
        self.spool = spool
        self.start = spool.file.seek(0, io.SEEK_END)
        self.size = 0
        self.position = 0
        spool.open_sections += 1

    def append(self, data: bytes) -> None:
        self.size += self.spool.file.write(data)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        left = max(self.size - self.position, 0)
        self.spool.file.seek(self.start + self.position)
        count = self.spool.file.readinto(memoryview(buffer)[:left])
        self.position += count
        return count

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self.position, io.SEEK_END: self.size}
        self.position = max(origins[whence] + offset, 0)
        return self.position

    def close(self) -> None:
        if self.closed:
            return
        super().close()
        self.spool.open_sections -= 1
        if not self.spool.open_sections:
            self.spool.file.close()


class SpoolingUploadHandler(FileUploadHandler):
    spool: Spool | None = None

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        super().new_file(*args, **kwargs)
        self.spool = self.spool or Spool()
        self.section = Section(self.spool)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self.section.append(raw_data)

    def file_complete(self, file_size: int) -> "UploadedFile[bytes]":
        return UploadedFile(
            io.BufferedReader(self.section),
            name=self.file_name,
            content_type=self.content_type,
            size=file_size,
            charset=self.charset,
            content_type_extra=self.content_type_extra,
        )

    def upload_interrupted(self) -> None:
        if self.spool:
            self.section.close()
