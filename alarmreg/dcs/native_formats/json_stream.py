"""Walking the objects and arrays of a JSON file that may not fit in memory. Python's own decoder reads each value."""

import json
import re
from collections.abc import Iterator
from typing import Any

from alarmreg.common.errors import InputError
from alarmreg.dcs.native_formats.base import CHUNK_BYTES, MAX_ITEM_CHARACTERS
from alarmreg.tabular import encodings, limits
from alarmreg.tabular.archives import Source

SPACE = re.compile(r"\s*")
LONGEST_NUMBER = 400  # a value that ends nearer than this to the end of what is loaded may go on in the next chunk
DECODER = json.JSONDecoder(parse_int=float, strict=False)


class JsonStream:
    """A position in a JSON file. For each key or item that it yields, the caller must read the one value that follows."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self._chunks = encodings.text_chunks(source, CHUNK_BYTES)
        self._text = ""
        self._index = 0
        self._line = 1  # of `_text[_counted_to]`
        self._counted_to = 0

    @property
    def line(self) -> int:
        self._line += self._text.count("\n", self._counted_to, self._index)
        self._counted_to = self._index
        return self._line

    @property
    def place(self) -> str:
        return f"{self.name}, line {self.line}"

    def peek(self) -> str:
        """The next character that is no space. It is blank at the end of the file."""
        while True:
            if space := SPACE.match(self._text, self._index):
                self._index = space.end()
            if self._index < len(self._text) or not self._load():
                return self._text[self._index : self._index + 1]

    def value(self) -> Any:
        """The next value, whole."""
        self.peek()
        while True:
            try:
                value, end = DECODER.raw_decode(self._text, self._index)
            except RecursionError:
                raise InputError(f"{self.place}: a property is nested too deeply.") from None
            except json.JSONDecodeError as error:
                may_be_cut = error.msg.startswith("Unterminated") or len(self._text) - error.pos < LONGEST_NUMBER
                if not (may_be_cut and self._load()):
                    self._index = max(self._index, min(error.pos, len(self._text)))
                    raise self.damage(error.msg.removesuffix(" at").lower()) from error
            else:
                if len(self._text) - end >= LONGEST_NUMBER or not self._load():
                    self._index = end
                    return value

    def keys(self) -> Iterator[str]:
        """The keys of the object that comes next."""
        for _ in self._members("{", "}"):
            if self.peek() != '"':
                raise self.damage("expecting a property's name")
            key = self.value()
            self._take(":")
            yield key

    def items(self) -> Iterator[None]:
        """One turn for each item of the array that comes next."""
        return self._members("[", "]")

    def damage(self, cause: str) -> InputError:
        return InputError(f"{self.place}: the JSON is damaged or cut short ({cause}). Export it again.")

    def _members(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        if self.peek() != closing:
            yield
            while self.peek() == ",":
                self._index += 1
                yield
        self._take(closing)

    def _take(self, sign: str) -> None:
        if self.peek() != sign:
            raise self.damage(f"expecting {sign!r}")
        self._index += 1

    def _load(self) -> bool:
        """Add the next chunk to what is still unread. False at the end of the file."""
        chunk = next(self._chunks, None)
        if chunk is None:
            return False
        unread = self._text[self._index :]
        limits.check(len(unread), MAX_ITEM_CHARACTERS, "characters in one property", self.place)
        self._text = unread + chunk
        self._index = 0
        self._counted_to = 0
        return True
