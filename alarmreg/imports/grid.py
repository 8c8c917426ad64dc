"""The cells of a sheet as text, and which of its rows count."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

Line = tuple[int, list[str]]  # a row's number in the file, and its cells


@dataclass
class Grid:
    """The rows of a sheet as text, with what is left out, merged or struck through."""

    lines: list[Line]
    left_out: set[int] = field(default_factory=set)  # by line
    merged: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # cells filled from the one above
    blanked: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # cells that are struck through

    def included(self) -> Iterator[Line]:
        return (line for line in self.lines if line[0] not in self.left_out)

    def column(self, index: int) -> list[str]:
        left_out = self.left_out
        return [texts[index] for number, texts in self.lines if number not in left_out]

    def first_line(self, index: int) -> int:
        """The line of the first filled cell in this column, or 0 if there is none."""
        return next((number for number, texts in self.included() if texts[index]), 0)

    def rows_with_orphans(self, key_index: int) -> Iterator[tuple[int, list[str], bool]]:
        """Each row that counts, and whether it is an orphan: one without a key, under a record that is left out."""
        written_key = ""
        included_key = ""
        for number, texts in self.lines:
            written_key = texts[key_index] or written_key
            if number not in self.left_out:
                included_key = texts[key_index] or included_key
                yield number, texts, written_key != included_key
