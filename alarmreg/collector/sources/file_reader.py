"""What is new in one file of a folder.

A file is known by its content: if it still begins with the bytes that were taken from it, or from a file that has since
gone or changed, only the rest is new. Otherwise all of it is sent, which the site counts once.
"""

import os
import time
import zlib
from datetime import timedelta
from pathlib import Path, PurePosixPath
from typing import IO

from pydantic import BaseModel

from alarmreg.collector.config import FolderConfig
from alarmreg.collector.outbox import Piece
from alarmreg.collector.sources.base import WRITING_DELAY, Reading
from alarmreg.collector.sources.clock_changes import is_in_repeated_hour
from alarmreg.collector.sources.local_reading import read_piece
from alarmreg.collector.sources.text_file import PADDING, TextFile, checksum, is_packed
from alarmreg.common.errors import InputError
from alarmreg.tabular import limits
from alarmreg.tabular.archives import sources

PIECE_BYTES = 2**25
MAX_OVERLAP_BYTES = 2**22
FIRST_OVERLAP_LINES = 8
MIN_OVERLAP = timedelta(minutes=1)  # rows may stand a little out of order


class Taken(BaseModel):
    """How much of one file has been put in the outbox."""

    length: int = 0
    checksum: int = 0  # of that many bytes
    last_piece: str | None = None
    finished_as: tuple[int, int] | None = None  # its size and time of change, if nothing was left over


class FolderPosition(BaseModel):
    files: dict[str, Taken] = {}  # by their path in the folder
    displaced: list[Taken] = []  # of files that have gone or changed, and may turn up under another name


class FileReader:
    """Puts what is new in one open file into the outbox."""

    def __init__(
        self, config: FolderConfig, reading: Reading, position: FolderPosition, name: str, file: IO[bytes]
    ) -> None:
        self.config = config
        self.reading = reading
        self.position = position
        self.name = name
        self.file = file
        status = os.fstat(file.fileno())
        self.size = status.st_size
        self.signature = (status.st_size, status.st_mtime_ns)
        self.is_at_rest = time.time() - status.st_mtime > WRITING_DELAY.total_seconds()
        self.taken = self._taken_before()

    def read(self) -> None:
        is_finished = self._read_packed() if is_packed(self.file) else self._read_text()
        self.taken.finished_as = self.signature if is_finished else None
        self.position.files[self.name] = self.taken

    def _taken_before(self) -> Taken:
        """From this content, under whichever name."""
        own = self.position.files.get(self.name)
        likeliest = sorted(self.position.displaced, key=lambda one: (one.finished_as != self.signature, one != own))
        for candidate in likeliest:
            if 0 < candidate.length <= self.size and checksum(self.file, candidate.length) == candidate.checksum:
                return candidate.model_copy(update={"finished_as": None})
        return Taken()

    def _read_packed(self) -> bool:
        """Whether the file has been taken to its end."""
        if self.taken.length == self.size:
            return True
        limits.check(self.size, limits.WORKBOOK_BYTES, "bytes in a workbook or an archive", self.name)
        self.file.seek(0)
        data = self.file.read(self.size)
        if not self.is_at_rest and not _unpacks(Path(self.file.name)):
            return False
        self.taken = Taken()
        self._add(data, new=data)
        return True

    def _read_text(self) -> bool:
        """Whether the file has been taken to its end."""
        text = TextFile(self.file, lambda cells: bool(self.reading.site.layout_for(self.config, cells)))
        while True:
            start = max(self.taken.length, text.header_length)
            rest = text.text(start, min(PIECE_BYTES, max(self.size - start, 0))).rstrip(PADDING)
            is_the_end = start + PIECE_BYTES >= self.size
            lines = text.whole_lines(rest)
            if not (is_the_end and self.is_at_rest):
                lines = text.without_open_quote(lines)
            if not lines.strip():
                break
            new = text.encode(lines if self.taken.length else text.header + lines)
            self._add(text.encode(text.header + self._overlap(text, start) + lines), new=new)
        if not is_the_end and rest:
            raise InputError(f"a line is longer than {PIECE_BYTES // 2**20} MB")
        if rest.strip() and self.is_at_rest:
            self._read_last_line(text, start, rest)
        return self.is_at_rest  # until then, it could change without a new size or time

    def _read_last_line(self, text: TextFile, start: int, line: str) -> None:
        """It has no end. It does not count as taken, so that it is sent again if it is ever finished."""
        if not text.header and line.isprintable():
            return  # a header with no rows
        if text.has_every_cell(line):
            self._add(text.encode(text.header + self._overlap(text, start) + line), new=b"")
        else:
            self.reading.warn(f"{self.name} ends in the middle of a row, which is left out until it is finished.")

    def _overlap(self, text: TextFile, start: int) -> str:
        """The rows before `start` that must be sent again with those after it.

        Equal rows of one instant count twice only if they come in one piece. And in the hour that repeats in autumn, only
        the rows before show which pass it is.
        """
        earliest = max(text.header_length, start - MAX_OVERLAP_BYTES)
        lines = text.text(earliest, start - earliest).split(text.newline)[:-1]
        if earliest > text.header_length:
            del lines[:1]  # it may be the end of a line
        count = FIRST_OVERLAP_LINES
        readable = ""
        while lines:
            overlap = text.newline.join([*lines[-count:], ""])
            is_enough = self._reaches_back_enough(text.encode(text.header + overlap))
            if is_enough is not None:
                readable = overlap
            if is_enough or count >= len(lines):
                break
            count *= 4
        return readable

    def _reaches_back_enough(self, data: bytes) -> bool | None:
        """None if the rows cannot be read."""
        try:
            (journal,) = read_piece(self.name, data, self.config, self.reading.site)
        except InputError:
            return None
        first = journal.summary.first
        last = journal.summary.last
        if first is None or last is None:
            return None
        zone = journal.layout.timezone or self.reading.site.zone_for(self.config)
        return last - first >= MIN_OVERLAP and not is_in_repeated_hour(zone, first)

    def _add(self, data: bytes, *, new: bytes) -> None:
        """`new` is what now counts as taken. Nothing does if the outbox cannot be written."""
        piece = Piece(name=PurePosixPath(self.name).name, follows=self.taken.last_piece)
        length = self.taken.length + len(new)
        taken = Taken(length=length, checksum=zlib.crc32(new, self.taken.checksum), last_piece=piece.id)
        files = {**self.position.files, self.name: taken}
        self.reading.outbox.add(piece, data, self.position.model_copy(update={"files": files}))
        self.position.files = files
        self.taken = taken


def _unpacks(path: Path) -> bool:
    """A workbook or an archive that is still being written does not."""
    try:
        for source in sources(path, path.name):
            source.whole(limits.UNPACKED_BYTES)
    except InputError:
        return False
    return True
