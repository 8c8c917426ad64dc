"""The cells of a sheet as text, and which of its rows count."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

Line = tuple[int, list[str]]  # a row's number in the file, and its cells


@dataclass
class Grid:
    lines: list[Line]
    left_out: set[int] = field(default_factory=set)  # by line
    merged: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # cells filled from the one above
    blanked: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # cells that are struck through

    def counting(self) -> Iterator[Line]:
        return (line for line in self.lines if line[0] not in self.left_out)

    def column(self, at: int) -> list[str]:
        return [texts[at] for number, texts in self.lines if number not in self.left_out]

    def first_line(self, at: int) -> int:
        """Of a filled cell in this column, or 0 if there is none."""
        return next((number for number, texts in self.counting() if texts[at]), 0)

    def standing(self, key_at: int) -> Iterator[tuple[int, list[str], bool]]:
        """Each row that counts, and whether it is an orphan: one without a key, under a record that is left out."""
        written_key = ""
        standing_key = ""
        for number, texts in self.lines:
            written_key = texts[key_at] or written_key
            if number not in self.left_out:
                standing_key = texts[key_at] or standing_key
                yield number, texts, written_key != standing_key
