"""A text journal that may still be written to, as whole lines at byte offsets."""

import codecs
import zlib
from io import BytesIO
from typing import IO

from alarmreg.common.errors import InputError
from alarmreg.tabular import Table, limits
from alarmreg.tabular.archives import GZIP, XLS, ZIP, Source
from alarmreg.tabular.delimited import HEAD_BYTES, text_table
from alarmreg.tabular.table import Recognise

BLOCK_BYTES = 2**20
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
PADDING = "\0\x1a"  # loggers reserve room with zeros, and DOS ends a file with Ctrl-Z


def is_packed(file: IO[bytes]) -> bool:
    """A workbook or an archive, which can be read only as a whole."""
    file.seek(0)
    return file.read(4).startswith((ZIP, GZIP, XLS))


def checksum(file: IO[bytes], length: int) -> int | None:
    """Of the file's first bytes. None if it is shorter."""
    file.seek(0)
    value = 0
    while length:
        block = file.read(min(length, BLOCK_BYTES))
        if not block:
            return None
        value = zlib.crc32(block, value)
        length -= len(block)
    return value


class TextFile:
    """Its text is decoded only to find lines and quotes, and encodes back to the very same bytes."""

    def __init__(self, file: IO[bytes], recognise: Recognise | None) -> None:
        self.file = file
        file.seek(0)
        self.encoding = _lossless_encoding(file.read(1024))
        self.unit = len("\n".encode(self.encoding))
        top = self.text(0, HEAD_BYTES)
        is_old_mac = top.count("\r") > 2 * top.count("\n") + 1
        self.newline = "\r" if is_old_mac else "\n"
        self.separator = ","
        self.header = ""  # with the title lines above it
        if table := self._table(self.whole_lines(top), recognise):
            self.separator = table.separator or ","
            self.header = self.newline.join([*top.split(self.newline)[: table.header_line], ""])
        self.header_length = len(self.encode(self.header))

    def text(self, start: int, most_bytes: int) -> str:
        self.file.seek(start)
        data = self.file.read(most_bytes)
        return data[: len(data) - len(data) % self.unit].decode(self.encoding, "surrogatepass")

    def encode(self, text: str) -> bytes:
        return text.encode(self.encoding, "surrogatepass")

    def whole_lines(self, text: str) -> str:
        return text[: text.rfind(self.newline) + 1]

    def has_every_cell(self, line: str) -> bool:
        header_row = self.header.rstrip().rpartition(self.newline)[2].rstrip(self.separator)
        return line.count(self.separator) >= header_row.count(self.separator)

    def without_open_quote(self, text: str) -> str:
        """Less a last row whose quoted cell goes on in lines that are not written yet."""
        if text.count('"') % 2 == 0:
            return text
        opening = text.replace('""', "  ").rfind('"')
        opens_a_cell = opening == 0 or text[opening - 1] in (self.separator, self.newline)
        if opens_a_cell and len(text) - opening < limits.CELL_CHARACTERS:
            return self.whole_lines(text[:opening])
        return text

    def _table(self, top: str, recognise: Recognise | None) -> Table | None:
        data = self.encode(top)
        try:
            return text_table(Source("", len(data), lambda: BytesIO(data)), recognise)
        except InputError:
            return None  # the site will say why


def _lossless_encoding(head: bytes) -> str:
    """Latin-1 stands for UTF-8 and every code page, in all of which a line ends with the same byte."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    head = head.rstrip(b"\0")
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "latin-1"
