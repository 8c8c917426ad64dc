"""The syntax of DeltaV's FHX: blocks such as `KIND NAME="x" { KEY=1 ... }`, inside one another."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from alarmreg.common.errors import InputError
from alarmreg.dcs.native_formats.base import CHUNK_BYTES, MAX_DEPTH, MAX_ITEM_CHARACTERS, MAX_ITEMS
from alarmreg.tabular import encodings, limits
from alarmreg.tabular.archives import Source

QUOTED = r'(?:[^"]++|"")*+'  # two quotes stand for one
TOKEN = re.compile(
    rf"""\s*+(?:
        (?P<key>\w++)[ \t]*+=(?:\s*+"(?P<text>{QUOTED})"|[ \t]*+(?P<bare>[^\s{{}}"]++))
      | (?P<brace>[{{}}])
      | (?P<ignored>/\*.*?\*/|"{QUOTED}"|\Z)
      | (?P<unfinished>/\*|"|\w++[ \t]*+=\s*+(?:"|\Z))
      | (?P<word>[^\s{{}}"]++)
    )""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(slots=True)
class Block:
    kind: str
    line: int = 0  # only of a block at the top level
    fields: dict[str, str] = field(default_factory=dict)  # those before its brace, and those directly inside it
    children: list["Block"] = field(default_factory=list)


def top_level_blocks(source: Source, inner_kinds: Collection[str]) -> Iterator[Block]:
    """Each block at the top level, as soon as it closes. Of the blocks inside it, only those of these kinds are kept."""
    parser = _Parser(source.name, inner_kinds)
    for lines in encodings.blocks(source, CHUNK_BYTES):
        yield from parser.feed(lines.decode())
    parser.finish()


class _Parser:
    """Takes whole lines, so that only a quoted text or a comment can run on from one piece into the next."""

    def __init__(self, name: str, inner_kinds: Collection[str]) -> None:
        self.name = name
        self.inner_kinds = inner_kinds
        self.open_blocks: list[Block] = []
        self.heading: Block | None = None  # a block whose opening brace has not come yet
        self.items = 0  # in the present top-level block
        self.text = ""
        self.line = 1  # of `text[counted_to]`
        self.counted_to = 0

    def feed(self, lines: str) -> Iterator[Block]:
        self.text += lines
        consumed = len(self.text)
        for token in TOKEN.finditer(self.text):
            kind = token.lastgroup
            if kind == "text":
                self._add_field(token["key"], token["text"].replace('""', '"'))
            elif kind == "bare":
                self._add_field(token["key"], token["bare"])
            elif kind == "word":
                self._start_heading(token)
            elif kind == "unfinished":
                consumed = token.start(kind)
                break
            elif token["brace"] == "{":
                self._open(token)
            elif token["brace"] == "}" and (block := self._close(token)):
                yield block
        self._keep_from(consumed)

    def finish(self) -> None:
        if self.text:
            raise InputError(f"{self._place()}: a quote or a comment is never closed. Export the file again.")
        if unclosed := self.open_blocks[0] if self.open_blocks else self.heading:
            cause = f"the file ends inside the {unclosed.kind[:40]} that starts here"
            raise InputError(f"{self.name}, line {unclosed.line}: {cause}. Export it again.")

    def _add_field(self, key: str, value: str) -> None:
        self.items += 1
        if self.heading:
            self.heading.fields[key] = value
        elif self.open_blocks:
            self.open_blocks[-1].fields[key] = value

    def _start_heading(self, token: re.Match[str]) -> None:
        self._drop_heading()
        line = 0 if self.open_blocks else self._line_at(token.end())
        self.heading = Block(token["word"], line)

    def _drop_heading(self) -> None:
        """A word that no brace follows heads nothing, so the fields after it are those of the block around it."""
        if self.heading and self.open_blocks:
            for key, value in self.heading.fields.items():
                self.open_blocks[-1].fields.setdefault(key, value)
        self.heading = None

    def _open(self, token: re.Match[str]) -> None:
        block = self.heading or Block("block", self.line)
        self.heading = None
        if self.open_blocks and block.kind in self.inner_kinds:
            self.open_blocks[-1].children.append(block)
            self.items += 1
        self.open_blocks.append(block)
        if len(self.open_blocks) > MAX_DEPTH:
            self._line_at(token.end())
            limits.check(len(self.open_blocks), MAX_DEPTH, "levels of braces", self._place())

    def _close(self, token: re.Match[str]) -> Block | None:
        """The block that the brace closes, if that is at the top level."""
        if not self.open_blocks:
            self._line_at(token.end())
            raise InputError(f"{self._place()}: a brace closes nothing. Export the file again.")
        self._drop_heading()
        block = self.open_blocks.pop()
        if self.open_blocks:
            return None
        self.items = 0
        return block

    def _keep_from(self, index: int) -> None:
        self._line_at(index)
        self.text = self.text[index:]
        self.counted_to = 0
        limits.check(len(self.text), MAX_ITEM_CHARACTERS, "characters in one text", self._place())
        limits.check(self.items, MAX_ITEMS, "values in one module", self._place())

    def _line_at(self, index: int) -> int:
        self.line += self.text.count("\n", self.counted_to, index)
        self.counted_to = index
        return self.line

    def _place(self) -> str:
        return f"{self.name}, line {self.line}"
