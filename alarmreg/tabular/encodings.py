"""Text in any encoding, read piece by piece."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import islice

from alarmreg.common.errors import InputError
from alarmreg.tabular import limits
from alarmreg.tabular.archives import Source

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"]
CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950"]
# Western text has an accent here and there. Other scripts come in runs, and Polish puts signs inside words.
NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[a-z][\xb3\xb9\xbf\x9f][a-z]")
WINDOWS_SIGN = re.compile(rb"\xc2([\x80-\x9f])")
STRAY_BYTE = re.compile("[\udc80-\udcff]")


def blocks(source: Source, size: int) -> Iterator[bytes]:
    """The file as UTF-8, in blocks of about this size. Each block ends with a line feed."""
    code_page = None
    for number, block in enumerate(_whole_lines(source, size)):
        if number == 0:
            block = block.removeprefix(codecs.BOM_UTF8)
        if not block.isascii() and not _is_utf8(block):
            code_page = code_page or _code_page(block)
            block = _from_code_page(block, code_page)
        yield block


def text_chunks(source: Source, size: int) -> Iterator[str]:
    """The file as text, in pieces that need not end where a line does, for formats that may be one long line.

    These formats are Unicode by rule. A byte that is not is taken to be from a Western editor.
    """
    decoder = codecs.getincrementaldecoder("utf-8-sig")(errors="surrogateescape")
    total = 0
    for chunk in _chunks(source, size):
        total += len(chunk)
        limits.check(total, limits.UNPACKED_BYTES, "bytes unpacked", source.name)
        text = decoder.decode(chunk)
        yield text if text.isascii() else _with_stray_bytes_as_western(text)


def guessed_code_page(source: Source, size: int) -> str | None:
    """What the top of the file was taken for, if that is a guess that short texts can get wrong."""
    top = next(_whole_lines(source, size), b"")
    code_page = None if _is_utf8(top) else _code_page(top)
    return None if code_page in ("cp1252", "utf-8") else code_page


def _whole_lines(source: Source, size: int) -> Iterator[bytes]:
    rest = b""
    total = 0
    line_end = None
    for chunk in _chunks(source, size):
        total += len(chunk)
        limits.check(total, limits.UNPACKED_BYTES, "bytes unpacked", source.name)
        line_end = line_end or _line_end(chunk)
        is_first = total == len(chunk)
        has_only_returns = is_first and b"\n" not in chunk and not chunk.endswith(b"\r")
        if line_end == b"\r" or has_only_returns:
            chunk = chunk.replace(b"\r", b"\n")
        if cut := chunk.rfind(b"\n") + 1:
            yield b"".join([rest, memoryview(chunk)[:cut]])
            rest = b""
        rest += chunk[cut:]
        limits.check(len(rest), limits.LINE_BYTES, "bytes in one line", source.name)
    if rest := rest.rstrip(b"\x00\x1a"):  # DOS ends a file with Ctrl-Z, and loggers pad it with zeros
        yield rest + b"\n"


def _line_end(chunk: bytes) -> bytes:
    returns = chunk.count(b"\r", 0, 2**16)
    feeds = chunk.count(b"\n", 0, 2**16)
    return b"\r" if returns > 2 * feeds + 1 else b"\n"


def _chunks(source: Source, size: int) -> Iterator[bytes]:
    wide = _wide_encoding(source.head(1024))
    decoder = codecs.getincrementaldecoder(wide)() if wide else None
    with source.open() as stream:
        try:
            while chunk := stream.read(size):
                yield decoder.decode(chunk).encode() if decoder else chunk
            if decoder:
                decoder.decode(b"", final=True)
        except UnicodeError as error:
            raise InputError(f"{source.name}: the {wide} text is damaged or cut short. Save it again.") from error


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _code_page(block: bytes) -> str:
    """The likeliest encoding. `utf-8` stands for a file that is mostly that, with some bytes from another editor."""
    not_ascii = (line for line in io.BytesIO(block) if not line.isascii())
    sample = b"".join(islice(not_ascii, 500))
    as_utf8 = sample.decode(errors="replace")
    if len(re.findall("[\x80-\ufffc]", as_utf8)) >= 2 * as_utf8.count("\ufffd"):
        return "utf-8"
    if not NOT_WESTERN.search(sample):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    match = from_bytes(sample, cp_isolation=CODE_PAGES).best()
    return match.encoding if match else "cp1252"


def _with_stray_bytes_as_western(text: str) -> str:
    return STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _from_code_page(block: bytes, code_page: str) -> bytes:
    if code_page == "utf-8":
        return _with_stray_bytes_as_western(block.decode(errors="surrogateescape")).encode()
    if code_page == "cp1252":  # Latin-1 but for 27 signs, and that decodes several times as fast
        latin = block.decode("latin-1").encode()
        return WINDOWS_SIGN.sub(lambda sign: sign[1].decode("cp1252", "replace").encode(), latin)
    return block.decode(code_page, errors="replace").encode()
